package dev.weir.policy;

import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.weir.policy.internal.capability.PortSpeeds;
import dev.weir.policy.internal.foreign.P4AppReader;
import dev.weir.policy.internal.foreign.TutorialReader;
import dev.weir.policy.internal.topology.SwitchReader;
import dev.weir.policy.internal.topology.TopologyReader;
import dev.weir.policy.internal.write.TopologyWriter;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Switches, hosts and the links between them.
 *
 * @param rate for the ports that are on no link
 * @param rtt the base round-trip time of the longest path
 * @param mtu empty for the default
 */
public record Topology(
    List<Switch> switches,
    List<Host> hosts,
    List<Link> links,
    Optional<BitRate> rate,
    Optional<Duration> rtt,
    Optional<Mtu> mtu) {
  /** The keys of the format, by which a file can be told to be a topology. */
  public static final ImmutableList<String> KEYS =
      ImmutableList.<String>builder()
          .add("rate", "rtt", "mtu", "switches", "hosts", "links")
          .addAll(TopologyReader.SHAPES)
          .build();

  public Topology {
    switches = List.copyOf(switches);
    hosts = List.copyOf(hosts);
    links = List.copyOf(links);
  }

  /** A topology with the default MTU. */
  public Topology(
      List<Switch> switches,
      List<Host> hosts,
      List<Link> links,
      Optional<BitRate> rate,
      Optional<Duration> rtt) {
    this(switches, hosts, links, rate, rtt, Optional.empty());
  }

  /** Reads a topology, recording every problem on the node. */
  public static Optional<Topology> read(Node node) {
    return node.ifSound(root -> readAnyFormat(root, false));
  }

  /** As {@link #read}, for switches that already run, so that each must have an address. */
  public static Optional<Topology> readRunning(Node node) {
    return node.ifSound(root -> readAnyFormat(root, true));
  }

  /** Whether a file is meant as a topology: Weir's, the P4 tutorials' or p4-utils'. */
  public static boolean isMeant(Node root) {
    return P4AppReader.recognises(root)
        || root.keys().areOnly("version")
        || KEYS.stream().anyMatch(key -> root.get(key).isPresent());
  }

  /** The topology in its explicit form. */
  public ObjectNode toJson() {
    return TopologyWriter.write(this);
  }

  /** This topology with a running switch added, or replaced whole. Its links stay. */
  public Topology putSwitch(String name, Node node) {
    Switch device =
        node.decode(
            root -> {
              SwitchReader.hasKeys(root);
              if (root.get("name").text().filter(given -> !given.equals(name)).isPresent()) {
                root.get("name").refuse("the path says " + Words.quote(name));
              }
              return Optional.of(SwitchReader.read(root, name, true));
            });
    Map<String, Switch> all = new LinkedHashMap<>(Maps.uniqueIndex(switches, Switch::name));
    Map<Integer, PortMode> modes = new HashMap<>(device.modes());
    Switch old = all.get(name);
    if (old != null) {
      linkedPorts(name, links).forEach(port -> modes.putIfAbsent(port, old.mode(port)));
    }
    all.put(name, device.withModes(modes));
    Topology changed = withSwitches(List.copyOf(all.values()));
    try {
      return Node.parse("topology", changed.toJson().toString()).decode(Topology::read);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(
          e.problems().stream()
              .map(
                  p ->
                      Problem.at(
                          p.pointer().replaceFirst("^(/switches/\\d+|/.*)", ""), p.message()))
              .map(node::locate)
              .toList());
    }
  }

  /** This topology without a switch, its links, and the hosts on those. */
  public Topology withoutSwitch(String name) {
    List<Link> kept =
        links.stream()
            .filter(link -> !link.a().node().equals(name) && !link.b().node().equals(name))
            .toList();
    Set<String> linked =
        kept.stream().flatMap(link -> Stream.of(link.a().node(), link.b().node())).collect(toSet());
    return new Topology(
        switches.stream()
            .filter(device -> !device.name().equals(name))
            .map(device -> withoutModesOfLostPorts(device, kept))
            .toList(),
        hosts.stream().filter(host -> linked.contains(host.name())).toList(),
        kept,
        rate,
        rtt,
        mtu);
  }

  /** The link at each end point that has one. */
  public Map<Endpoint, Link> linksByEnd() {
    Map<Endpoint, Link> byEnd = new LinkedHashMap<>();
    for (Link link : links) {
      byEnd.put(link.a(), link);
      byEnd.put(link.b(), link);
    }
    return byEnd;
  }

  public Optional<Host> host(String name) {
    return hosts.stream().filter(host -> host.name().equals(name)).findFirst();
  }

  public Topology withSwitches(List<Switch> changed) {
    return new Topology(changed, hosts, links, rate, rtt, mtu);
  }

  public Mtu mtuOrDefault() {
    return mtu.orElse(Mtu.DEFAULT);
  }

  public Topology withMtu(Mtu changed) {
    return new Topology(switches, hosts, links, rate, rtt, Optional.of(changed));
  }

  /**
   * Multiplies rates by the factor and divides delays by it, which keeps every bandwidth-delay
   * product.
   */
  public Topology scaled(double factor) {
    List<Link> all =
        links.stream()
            .map(
                l ->
                    new Link(
                        l.a(),
                        l.b(),
                        l.rate().times(factor),
                        Durations.dividedBy(l.delay(), factor)))
            .toList();
    return new Topology(
        switches,
        hosts,
        all,
        rate.map(r -> r.times(factor)),
        rtt.map(t -> Durations.dividedBy(t, factor)),
        mtu);
  }

  /**
   * This topology with another rate for the link at an end point. Its speed and FEC stay.
   *
   * @throws InvalidInputException if the rate is above the link's speed, or its chip's
   */
  public Topology withRate(Endpoint end, BitRate changed) {
    List<Link> all =
        links.stream()
            .map(
                link ->
                    link.a().equals(end) || link.b().equals(end)
                        ? new Link(link.a(), link.b(), changed, link.delay())
                        : link)
            .toList();
    links.stream()
        .filter(link -> link.a().equals(end) || link.b().equals(end))
        .forEach(link -> List.of(link.a(), link.b()).forEach(side -> checkRate(side, changed)));
    return new Topology(switches, hosts, all, rate, rtt, mtu);
  }

  private static Optional<Topology> readAnyFormat(Node root, boolean running) {
    if (P4AppReader.recognises(root)) {
      return Optional.of(P4AppReader.read(root, running));
    } else if (TutorialReader.recognises(root)) {
      return Optional.of(TutorialReader.read(root, running));
    }
    return TopologyReader.read(root, running);
  }

  private void checkRate(Endpoint end, BitRate changed) {
    for (Switch device : switches) {
      if (device.name().equals(end.node())) {
        Set<Integer> ports = Sets.union(device.ports(), linkedPorts(device.name(), links));
        Optional<String> objection = PortSpeeds.objection(device, end.port(), changed, ports);
        if (objection.isPresent()) {
          throw new InvalidInputException(List.of(Problem.at("", objection.get())));
        }
      }
    }
  }

  private static Switch withoutModesOfLostPorts(Switch device, List<Link> kept) {
    if (device.modes().isEmpty()) {
      return device;
    }
    Set<Integer> ports = Sets.union(device.ports(), linkedPorts(device.name(), kept));
    return device.withModes(Maps.filterKeys(device.modes(), ports::contains));
  }

  private static Set<Integer> linkedPorts(String name, List<Link> links) {
    return links.stream()
        .flatMap(link -> Stream.of(link.a(), link.b()))
        .filter(end -> end.node().equals(name))
        .map(Endpoint::port)
        .collect(toSet());
  }
}
