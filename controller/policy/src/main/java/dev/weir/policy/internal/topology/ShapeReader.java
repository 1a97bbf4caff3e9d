package dev.weir.policy.internal.topology;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Host;
import dev.weir.policy.Link;
import dev.weir.policy.Node;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Builds the regular topologies. Hosts are h1, h2 and so on, on the lowest ports of their switch.
 */
final class ShapeReader {
  private final List<Switch> switches = new ArrayList<>();
  private final List<Host> hosts = new ArrayList<>();
  private final List<Link> links = new ArrayList<>();
  private final Multiset<String> portsUsed = HashMultiset.create();
  private final BitRate rate;
  private final Duration delay;

  private ShapeReader(BitRate rate, Optional<Duration> rtt, int longestPath) {
    this.rate = rate;
    this.delay = rtt.orElse(Duration.ZERO).dividedBy(2L * longestPath);
  }

  static Optional<Topology> read(
      String shape, Node node, Optional<BitRate> rate, Optional<Duration> rtt) {
    // Without a rate the result is thrown away, but the shape is still built to find its errors.
    BitRate edge = rate.orElse(BitRate.parse("1Gbps"));
    Optional<ShapeReader> built =
        switch (shape) {
          case "star" -> star(node, edge, rtt);
          case "dumbbell" -> dumbbell(node, edge, rtt);
          case "leaf-spine" -> leafSpine(node, edge, rtt);
          case "parking-lot" -> parkingLot(node, edge, rtt);
          default -> throw new AssertionError(shape);
        };
    return built.map(b -> new Topology(b.switches, b.hosts, b.links, rate, rtt));
  }

  private static Optional<ShapeReader> star(Node node, BitRate rate, Optional<Duration> rtt) {
    if (!node.hasKeys("hosts")) {
      return Optional.empty();
    }
    ShapeReader star = new ShapeReader(rate, rtt, 2);
    star.addSwitch("s1", count(node.get("hosts"), 2, Endpoint.LAST_PORT));
    return Optional.of(star);
  }

  private static Optional<ShapeReader> dumbbell(Node node, BitRate rate, Optional<Duration> rtt) {
    if (!node.hasKeys("hosts", "left", "bottleneck")) {
      return Optional.empty();
    }
    int hosts = count(node.get("hosts"), 2, Endpoint.LAST_PORT);
    int left = node.get("left").integer(1, hosts - 1).orElse((hosts + 1) / 2);
    ShapeReader dumbbell = new ShapeReader(rate, rtt, 3);
    dumbbell.addSwitch("s1", left);
    dumbbell.addSwitch("s2", hosts - left);
    dumbbell.join("s1", "s2", node.get("bottleneck").as(BitRate::parse).orElse(rate));
    return Optional.of(dumbbell);
  }

  private static Optional<ShapeReader> leafSpine(Node node, BitRate rate, Optional<Duration> rtt) {
    if (!node.hasKeys("leaves", "spines", "hosts_per_leaf", "uplink")) {
      return Optional.empty();
    }
    int leaves = count(node.get("leaves"), 2, Endpoint.LAST_PORT);
    int spines = count(node.get("spines"), 1, Endpoint.LAST_PORT - 1);
    int each =
        count(
            node.get("hosts_per_leaf"),
            1,
            Math.min(Endpoint.LAST_PORT - spines, TopologyReader.MAX_HOSTS / leaves));
    BitRate uplink = node.get("uplink").as(BitRate::parse).orElse(rate);
    ShapeReader fabric = new ShapeReader(rate, rtt, 4);
    IntStream.rangeClosed(1, leaves).forEach(leaf -> fabric.addSwitch("leaf" + leaf, each));
    for (int spine = 1; spine <= spines; spine++) {
      fabric.addSwitch("spine" + spine, 0);
      for (int leaf = 1; leaf <= leaves; leaf++) {
        fabric.join("leaf" + leaf, "spine" + spine, uplink);
      }
    }
    return Optional.of(fabric);
  }

  private static Optional<ShapeReader> parkingLot(Node node, BitRate rate, Optional<Duration> rtt) {
    if (!node.hasKeys("switches", "hosts_per_switch", "bottleneck")) {
      return Optional.empty();
    }
    int switches = node.get("switches").integer(2, TopologyReader.MAX_SWITCHES).orElse(4);
    int max = Math.min(Endpoint.LAST_PORT - 2, TopologyReader.MAX_HOSTS / switches);
    int each = node.get("hosts_per_switch").integer(1, max).orElse(3);
    BitRate trunk = node.get("bottleneck").as(BitRate::parse).orElse(rate);
    ShapeReader row = new ShapeReader(rate, rtt, switches + 1);
    IntStream.rangeClosed(1, switches).forEach(number -> row.addSwitch("s" + number, each));
    IntStream.range(1, switches)
        .forEach(number -> row.join("s" + number, "s" + (number + 1), trunk));
    return Optional.of(row);
  }

  private void join(String a, String b, BitRate trunk) {
    links.add(new Link(nextPort(a), nextPort(b), trunk, delay));
  }

  private static int count(Node node, int min, int max) {
    return node.required().integer(min, max).orElse(min);
  }

  private void addSwitch(String name, int hostCount) {
    switches.add(
        new Switch(
            name,
            Switch.Target.EMBEDDED,
            Optional.empty(),
            switches.size() + 1L,
            new Switch.Scheduling.Native(),
            Set.of()));
    for (int i = 0; i < hostCount; i++) {
      Host host = Host.numbered(hosts.size() + 1);
      hosts.add(host);
      links.add(new Link(new Endpoint(host.name(), 0), nextPort(name), rate, delay));
    }
  }

  private Endpoint nextPort(String name) {
    return new Endpoint(name, portsUsed.add(name, 1) + 1);
  }
}
