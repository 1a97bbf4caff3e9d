package dev.weir.simulator.internal.read;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import dev.weir.policy.Endpoint;
import dev.weir.policy.Host;
import dev.weir.policy.Link;
import dev.weir.policy.Mtu;
import dev.weir.policy.Paths;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.simulator.Traffic;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The hosts and ports of a topology, as an experiment names them. */
final class Sites {
  final Topology topology;
  final Paths paths;
  private final List<String> names;
  private final Map<String, Integer> positions = new HashMap<>();
  private final BitSet withoutIpv4 = new BitSet();
  private final Map<Endpoint, Link> links;

  /** Cached, so that the runs of a sweep share these sites, and with them the policy's review. */
  private final Map<Mtu, Sites> widened = new HashMap<>();

  Sites(Topology topology) {
    this.topology = topology;
    paths = new Paths(topology);
    names = topology.hosts().stream().map(Host::name).toList();
    for (Host host : topology.hosts()) {
      withoutIpv4.set(positions.size(), host.ipv4().isEmpty());
      positions.put(host.name(), positions.size());
    }
    links = topology.linksByEnd();
  }

  /**
   * These sites with the MTU that the traffic's largest frame needs, unless the topology gives one.
   */
  Sites carrying(List<Traffic> traffic) {
    Mtu needed = Mtu.forFrame(traffic.stream().mapToInt(Traffic::frameBytes).max().orElse(0));
    return topology.mtu().isPresent() || needed.equals(Mtu.DEFAULT)
        ? this
        : widened.computeIfAbsent(needed, mtu -> new Sites(topology.withMtu(mtu)));
  }

  /** A name, or {@code all}, or a range in the topology's order such as {@code h1-h8}. */
  List<String> parseHosts(String text) {
    if (!positions.containsKey(text) && text.equalsIgnoreCase("all")) {
      checkArgument(!names.isEmpty(), "the topology has no hosts");
      return range(0, names.size() - 1);
    }
    List<String> ends = Words.ends(text);
    boolean isRange = !positions.containsKey(text) && positions.keySet().containsAll(ends);
    int first = position(isRange ? ends.get(0) : text);
    int last = position(isRange ? ends.get(ends.size() - 1) : text);
    checkArgument(first <= last, "%s runs backwards", Words.quote(text));
    return range(first, last);
  }

  /** A host stands for the port that leads to it. */
  Endpoint parseSwitchPort(String text) {
    Endpoint end = paths.parseLinkEnd(text);
    return positions.containsKey(end.node()) ? paths.peer(end) : end;
  }

  /** The sum of these hosts' links, in bits a second. */
  double capacity(List<String> hosts) {
    return hosts.stream()
        .mapToDouble(
            name -> requireNonNull(links.get(new Endpoint(name, 0))).rate().bitsPerSecond())
        .sum();
  }

  private List<String> range(int first, int last) {
    int lacking = withoutIpv4.nextSetBit(first);
    if (lacking >= 0 && lacking <= last) {
      throw new IllegalArgumentException(
          "traffic is IPv4, and " + names.get(lacking) + " has no such address");
    }
    return names.subList(first, last + 1);
  }

  private int position(String name) {
    Integer position = positions.get(name);
    if (position == null) {
      throw new IllegalArgumentException(
          "there is no host " + Words.quote(name) + "; " + Words.advice(name, names));
    }
    return position;
  }
}
