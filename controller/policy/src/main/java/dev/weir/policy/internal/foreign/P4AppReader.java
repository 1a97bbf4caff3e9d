package dev.weir.policy.internal.foreign;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Multiset;
import com.google.common.collect.SetMultimap;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Node;
import dev.weir.policy.Problem;
import dev.weir.policy.Topology;
import dev.weir.policy.internal.topology.TopologyReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Reads p4-utils' {@code p4app.json}, with the ports, ids and addresses that p4-utils would assign.
 * Its scripts and programs are left alone.
 */
public final class P4AppReader {
  private static final int FIRST_GRPC_PORT = 9559;
  private static final int LAST_TCP_PORT = 65535;

  /** A switch's {@code cpu_port} is a link to this bridge, which takes a port like any other. */
  private static final String CPU_BRIDGE = "sw-cpu";

  private static final ImmutableList<String> LINK_OPTIONS =
      ImmutableList.of("bw", "delay", "port1", "port2", "addr1", "addr2", "params1", "params2");

  /** A switch's options in p4-utils that would be taken for misspellings of those read here. */
  private static final ImmutableList<String> LOOKALIKES = ImmutableList.of("cli_port");

  private final Node root;
  private final Node topology;
  private final boolean running;
  private final ImportedTopology imported;
  private final Map<String, Node> hosts;
  private final Map<String, Node> switches = new TreeMap<>(ImportedTopology.NATURAL);

  private P4AppReader(Node root, boolean running) {
    this.root = root;
    this.running = running;
    topology = root.get("topology");
    TopologyReader.checkSize(topology, map -> map.named().size());
    imported = new ImportedTopology(root, running);
    hosts = topology.get("hosts").named();
    switches.putAll(topology.get("switches").named());
  }

  public static boolean recognises(Node root) {
    return !root.get("traffic").isPresent()
        && (TutorialReader.recognises(root.get("topology"))
            || root.get("topology").get("routers").isMap())
        && !root.get("version").isPresent();
  }

  public static Topology read(Node root, boolean running) {
    return new P4AppReader(root, running).read();
  }

  private Topology read() {
    // Stop here, or every link to a router would be reported as an error too.
    if (!topology.get("routers").named().isEmpty()) {
      throw topology
          .get("routers")
          .abandon("Weir has switches and hosts, and no routers; list these under \"switches\"");
    }
    // p4-utils ignores any other key, and its older releases read some, such as auto_gw_arp.
    topology
        .keys()
        .expect("assignment_strategy", "default", "hosts", "switches", "routers", "links");
    topology.get("default").keys().expect(LINK_OPTIONS.toArray(String[]::new));
    hosts.values().forEach(host -> host.keys().expect("ip", "mac"));
    switches
        .values()
        .forEach(at -> at.without(LOOKALIKES).keys().expect("device_id", "grpc_port", "cpu_port"));
    Map<String, Integer> deviceIds = numbers("device_id", 1);
    Map<String, Integer> grpcPorts = numbers("grpc_port", FIRST_GRPC_PORT);
    switches.forEach(
        (name, at) ->
            imported.addSwitch(
                at,
                name,
                requireNonNull(grpcPorts.get(name)),
                requireNonNull(deviceIds.get(name))));
    if (running && !switches.values().stream().allMatch(this::servesP4Runtime)) {
      root.warn(
          Problem.at(
              "",
              "Weir needs P4Runtime, which p4-utils serves only where \"switch_node\" is P4RuntimeSwitch"));
    }
    List<P4AppLink> links = links();
    Map<P4AppLink.End, String> ends = numberPorts(links);
    new P4AppAddresses(topology.get("assignment_strategy"), hosts, deviceIds)
        .assign(links, imported);
    links.stream()
        .filter(link -> !link.b().name().equals(CPU_BRIDGE))
        .forEach(link -> addLink(link, ends));
    return imported.read();
  }

  private boolean servesP4Runtime(Node device) {
    return device
        .get("switch_node")
        .get("object_name")
        .text()
        .or(root.get("switch_node").get("object_name")::text)
        .filter(kind -> !kind.equals("P4Switch"))
        .isPresent();
  }

  /** Each switch's number under a key. A switch that gives none gets the lowest free number. */
  private Map<String, Integer> numbers(String key, int first) {
    Map<String, Integer> numbers = new HashMap<>();
    switches.forEach(
        (name, at) -> at.get(key).integer(0, LAST_TCP_PORT).ifPresent(n -> numbers.put(name, n)));
    Set<Integer> taken = new HashSet<>(numbers.values());
    switches.keySet().forEach(name -> numbers.computeIfAbsent(name, any -> takeFree(taken, first)));
    return numbers;
  }

  private List<P4AppLink> links() {
    List<P4AppLink> links = new ArrayList<>();
    topology
        .get("switches")
        .named()
        .forEach(
            (name, at) -> {
              if (at.get("cpu_port").flag().orElse(false)) {
                links.add(new P4AppLink(at, name, CPU_BRIDGE, at.get("cpu_port")));
              }
            });
    Multiset<String> ends = HashMultiset.create();
    for (Node link : topology.get("links").items()) {
      List<Node> parts = link.positions();
      List<String> names = parts.stream().limit(2).flatMap(part -> part.text().stream()).toList();
      if (names.size() < 2 || parts.size() > 3 || (parts.size() == 3 && !parts.get(2).isMap())) {
        link.refuse("a link is [a, b], and may go on with a map of options");
      } else if (names.stream().anyMatch(name -> ends.add(name, 1) > Endpoint.LAST_PORT)) {
        throw link.abandon("a switch has more than the limit of " + Endpoint.LAST_PORT + " ports");
      } else if (names.contains(CPU_BRIDGE)) {
        link.refuse(
            "p4-utils makes the links to " + CPU_BRIDGE + " itself; use \"cpu_port\": true");
      } else {
        parts.get(parts.size() - 1).keys().expect(LINK_OPTIONS.toArray(String[]::new));
        links.add(new P4AppLink(link, names.get(0), names.get(1), parts.get(parts.size() - 1)));
      }
    }
    return links;
  }

  /**
   * Ports that the file gives are kept. The rest are numbered in the order of the links' names, not
   * in the file's order.
   */
  private Map<P4AppLink.End, String> numberPorts(List<P4AppLink> links) {
    List<P4AppLink.End> onSwitches =
        links.stream()
            .sorted(P4AppLink.BY_NAMES)
            .flatMap(P4AppLink::ends)
            .filter(end -> switches.containsKey(end.name()))
            .toList();
    SetMultimap<String, Integer> taken = HashMultimap.create();
    onSwitches.forEach(end -> end.port().ifPresent(port -> taken.put(end.name(), port)));
    Map<P4AppLink.End, String> ends = new HashMap<>();
    for (P4AppLink.End end : onSwitches) {
      ends.put(
          end, end.name() + ":" + end.port().orElseGet(() -> takeFree(taken.get(end.name()), 1)));
    }
    return ends;
  }

  private void addLink(P4AppLink link, Map<P4AppLink.End, String> ends) {
    Function<String, Node> option =
        key ->
            (link.options().get(key).isPresent() ? link.options() : topology.get("default"))
                .get(key);
    if (option.apply("loss").text().filter(loss -> !loss.matches("0[.0]*")).isPresent()) {
      option
          .apply("loss")
          .warn(Problem.at("", "Weir's links lose no packets, so \"loss\" is left out"));
    }
    if (option.apply("max_queue_size").isPresent()) {
      option
          .apply("max_queue_size")
          .warn(Problem.at("", "the policy sets the buffers, so \"max_queue_size\" is left out"));
    }
    if (option.apply("weight").text().filter(weight -> !weight.equals("1")).isPresent()) {
      option
          .apply("weight")
          .warn(Problem.at("", "Weir routes by the fewest hops, so \"weight\" is left out"));
    }
    imported.addLink(
        link.at(),
        ends.getOrDefault(link.a(), link.a().name()),
        ends.getOrDefault(link.b(), link.b().name()),
        option.apply("delay").text(),
        option.apply("bw").text());
  }

  static int takeFree(Set<Integer> taken, int first) {
    int number = first;
    while (!taken.add(number)) {
      number++;
    }
    return number;
  }
}
