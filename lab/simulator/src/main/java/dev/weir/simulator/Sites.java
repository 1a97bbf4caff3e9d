package dev.weir.simulator;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Host;
import dev.weir.policy.Link;
import dev.weir.policy.Paths;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

/** The hosts and ports of a topology, as an experiment names them. */
final class Sites {
  final Topology topology;
  final Paths paths;
  private final List<String> names;
  private final Map<String, Integer> positions = new HashMap<>();
  private final Map<Endpoint, Link> links;

  Sites(Topology topology) {
    this.topology = topology;
    paths = new Paths(topology);
    names = topology.hosts().stream().map(Host::name).toList();
    names.forEach(name -> positions.put(name, positions.size()));
    links = topology.linksByEnd();
  }

  /** A name, or {@code all}, or a range in the topology's order such as {@code h1-h8}. */
  List<String> parseHosts(String text) {
    List<String> ends = Splitter.on(CharMatcher.anyOf("-–")).trimResults().limit(2).splitToList(text);
    List<String> named = List.of(text);
    if (!positions.containsKey(text) && text.equalsIgnoreCase("all")) {
      checkArgument(!names.isEmpty(), "the topology has no hosts");
      named = names;
    } else if (!positions.containsKey(text) && positions.keySet().containsAll(ends)) {
      int first = position(ends.get(0));
      int last = position(Iterables.getLast(ends));
      checkArgument(first <= last, "%s runs backwards", Words.quote(text));
      named = names.subList(first, last + 1);
    }
    for (String name : named) {
      checkArgument(
          topology.hosts().get(position(name)).ipv4().isPresent(),
          "traffic is IPv4, and %s has no such address",
          name);
    }
    return named;
  }

  /** A host stands for the port that leads to it. */
  Endpoint parseSwitchPort(String text) {
    Endpoint end = paths.parseLinkEnd(text);
    return positions.containsKey(end.node()) ? paths.peer(end) : end;
  }

  /** The sum of these hosts' links, in bits a second. */
  double capacity(List<String> hosts) {
    return hosts.stream()
        .mapToDouble(name -> requireNonNull(links.get(new Endpoint(name, 0))).rate().bitsPerSecond())
        .sum();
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
