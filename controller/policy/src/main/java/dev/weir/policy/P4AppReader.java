package dev.weir.policy;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.SetMultimap;
import com.google.common.net.InetAddresses;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads p4-utils' {@code p4app.json}, with the ports, ids and addresses that p4-utils would assign.
 * Its scripts and programs are left alone.
 */
final class P4AppReader {
  private static final int FIRST_GRPC_PORT = 9559;
  private static final int LAST_TCP_PORT = 65535;
  private static final Pattern NUMBERED = Pattern.compile("h(\\d{1,5})");

  private enum Strategy {
    L2,
    MIXED,
    L3,
    MANUAL
  }

  private final Node topology;
  private final Sketch sketch;
  private final Map<String, Node> hosts;
  private final Strategy strategy;
  private final Map<String, Integer> deviceIds = new HashMap<>();
  private final SetMultimap<String, Integer> ports = HashMultimap.create();

  /** The numbers from which hosts' addresses have been made. */
  private final Set<Integer> hostNumbers = new HashSet<>();

  private P4AppReader(Node root, boolean running) {
    topology = root.get("topology");
    sketch = new Sketch(root, running);
    hosts = topology.get("hosts").named();
    strategy = topology.get("assignment_strategy").choice(Strategy.class).orElse(Strategy.MANUAL);
    hosts.keySet().forEach(name -> ownNumber(name).ifPresent(hostNumbers::add));
  }

  static boolean recognises(Node root) {
    return !root.get("traffic").isPresent()
        && TutorialReader.recognises(root.get("topology"))
        && !root.get("version").isPresent();
  }

  static Topology read(Node root, boolean running) {
    return new P4AppReader(root, running).read();
  }

  private Topology read() {
    topology.hasKeys("assignment_strategy", "default", "hosts", "switches", "routers", "links");
    if (!topology.get("routers").named().isEmpty()) {
      topology.get("routers").refuse("Weir has switches and hosts, and no routers");
    }
    readSwitches(topology.get("switches").named());
    List<Node> links = topology.get("links").items();
    for (Node link : links) {
      List<Node> parts = link.positions();
      if (parts.size() < 2 || parts.size() > 3 || (parts.size() == 3 && !parts.get(2).isMap())) {
        link.refuse("a link is [a, b], and may go on with a map of options");
      } else {
        readLink(link, parts.get(0), parts.get(1), Iterables.getLast(parts));
      }
    }
    Set<String> placed = ports.keySet();
    hosts.forEach(
        (name, at) -> {
          if (!placed.contains(name)) {
            at.reject("host " + Words.quote(name) + " is on no link");
          }
        });
    return sketch.read();
  }

  private void readSwitches(Map<String, Node> switches) {
    List<String> sorted = switches.keySet().stream().sorted(Sketch.NATURAL).toList();
    // The strategies that make addresses from ids assign those first, in the file's order.
    boolean early = strategy == Strategy.MIXED || strategy == Strategy.L3;
    deviceIds.putAll(numbers(switches, early ? switches.keySet() : sorted, "device_id", 1));
    Map<String, Integer> grpcPorts = numbers(switches, sorted, "grpc_port", FIRST_GRPC_PORT);
    switches.forEach(
        (name, at) ->
            sketch.addSwitch(
                at,
                name,
                requireNonNull(grpcPorts.get(name)),
                requireNonNull(deviceIds.get(name))));
  }

  /** Each switch's own number under a key, or else the next that is free. */
  private static Map<String, Integer> numbers(
      Map<String, Node> switches, Collection<String> order, String key, int first) {
    Map<String, Integer> numbers = new HashMap<>();
    switches.forEach(
        (name, at) -> at.get(key).integer(0, LAST_TCP_PORT).ifPresent(n -> numbers.put(name, n)));
    Set<Integer> taken = new HashSet<>(numbers.values());
    order.forEach(name -> numbers.computeIfAbsent(name, any -> takeFree(taken, first)));
    return numbers;
  }

  private void readLink(Node link, Node first, Node second, Node options) {
    String a = first.required().text().orElse("");
    String b = second.required().text().orElse("");
    Function<String, Optional<String>> option =
        key -> options.get(key).text().or(() -> topology.get("default").get(key).text());
    if (option.apply("loss").filter(loss -> !loss.matches("0[.0]*")).isPresent()) {
      link.warn(Problem.at("", "Weir's links lose no packets, so \"loss\" is left out"));
    }
    sketch.addLink(
        link,
        end(a, b, options, 1),
        end(b, a, options, 2),
        option.apply("delay"),
        option.apply("bw"));
  }

  private String end(String name, String peer, Node options, int side) {
    Node host = hosts.get(name);
    if (host == null) {
      Set<Integer> used = ports.get(name);
      int port = options.get("port" + side).integer(0, Endpoint.LAST_PORT).orElse(used.size() + 1);
      used.add(port);
      return name + ":" + port;
    } else if (ports.put(name, 0)) {
      addHost(host, name, deviceIds.getOrDefault(peer, 0), options, side);
    }
    return name;
  }

  private void addHost(Node host, String name, int switchId, Node options, int side) {
    int number = ownNumber(name).orElseGet(() -> takeFree(hostNumbers, 1));
    int offset =
        switch (strategy) {
          case L2, MANUAL -> number;
          case MIXED -> switchId << 8 | number;
          case L3 -> switchId << 16 | number << 8 | 2;
        };
    int address = 10 << 24 | offset;
    String ip = InetAddresses.toAddrString(InetAddresses.fromInteger(address));
    if (strategy == Strategy.MANUAL) {
      Optional<String> given =
          options.get("params" + side).get("ip").text().or(host.get("ip")::text);
      sketch.addHost(host, name, given.orElse(ip + "/8"), options.get("addr" + side).text());
    } else {
      String prefix = strategy == Strategy.L2 ? "/16" : "/24";
      sketch.addHost(host, name, ip + prefix, Optional.of(Host.formatMac(address)));
    }
  }

  private static Optional<Integer> ownNumber(String host) {
    Matcher numbered = NUMBERED.matcher(host);
    return numbered.matches() ? Optional.of(Integer.valueOf(numbered.group(1))) : Optional.empty();
  }

  private static int takeFree(Set<Integer> taken, int first) {
    int number = first;
    while (!taken.add(number)) {
      number++;
    }
    return number;
  }
}
