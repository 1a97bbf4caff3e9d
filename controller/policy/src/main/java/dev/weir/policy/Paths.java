package dev.weir.policy;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The shortest paths through a topology. */
public final class Paths {
  private final Map<Endpoint, Link> links;
  private final Set<String> edges = new LinkedHashSet<>();
  private final ListMultimap<String, Endpoint> trunks = ArrayListMultimap.create();
  private final Map<String, Map<String, Integer>> distances = new HashMap<>();

  public Paths(Topology topology) {
    links = topology.linksByEnd();
    Set<String> hosts = topology.hosts().stream().map(Host::name).collect(toSet());
    links.forEach(
        (end, link) -> {
          if (hosts.contains(end.node())) {
            edges.add(link.opposite(end).node());
          } else if (!hosts.contains(link.opposite(end).node())) {
            trunks.put(end.node(), end);
          }
        });
  }

  /** The switch port that a host hangs on. */
  public Endpoint attachment(String host) {
    return peer(new Endpoint(host, 0));
  }

  /** The far end of the link at an end point. */
  public Endpoint peer(Endpoint end) {
    return requireNonNull(links.get(end), end::toString).opposite(end);
  }

  /** The ports of a switch that lead to a host in the fewest hops; none if it cannot be reached. */
  public List<Integer> nextPorts(String from, String host) {
    Endpoint last = attachment(host);
    if (last.node().equals(from)) {
      return List.of(last.port());
    }
    Map<String, Integer> distance = distancesTo(last.node());
    int own = distance.getOrDefault(from, 0);
    return trunks.get(from).stream()
        .filter(end -> distance.getOrDefault(peer(end).node(), own) < own)
        .map(Endpoint::port)
        .sorted()
        .toList();
  }

  /**
   * The switch ports that traffic between two hosts may leave by, each with its part under ECMP.
   */
  public Map<Endpoint, Double> between(String from, String to) {
    Map<Endpoint, Double> parts = new LinkedHashMap<>();
    Map<String, Double> tier = Map.of(attachment(from).node(), 1.0);
    while (!tier.isEmpty() && !tier.containsKey(to)) {
      Map<String, Double> next = new LinkedHashMap<>();
      tier.forEach(
          (name, part) -> {
            List<Integer> ports = nextPorts(name, to);
            for (int port : ports) {
              parts.put(new Endpoint(name, port), part / ports.size());
              next.merge(peer(new Endpoint(name, port)).node(), part / ports.size(), Double::sum);
            }
          });
      tier = next;
    }
    return parts;
  }

  /** A path's delay one way, and the rate of its slowest link. */
  public record Route(Duration delay, BitRate rate) {}

  /** The first of the shortest paths between two hosts, which must have one. */
  public Route route(String from, String to) {
    Duration delay = Duration.ZERO;
    long slowest = Long.MAX_VALUE;
    Endpoint end = new Endpoint(from, 0);
    while (true) {
      Link link = requireNonNull(links.get(end));
      delay = delay.plus(link.delay());
      slowest = Math.min(slowest, link.rate().bitsPerSecond());
      String next = link.opposite(end).node();
      if (next.equals(to)) {
        return new Route(delay, new BitRate(slowest));
      }
      end = new Endpoint(next, nextPorts(next, to).get(0));
    }
  }

  /** The links on the longest path between two hosts. */
  int longest() {
    int most = 0;
    for (String edge : edges) {
      Map<String, Integer> distance = distancesTo(edge);
      for (String other : edges) {
        most = Math.max(most, distance.getOrDefault(other, 0));
      }
    }
    return most + 2;
  }

  private Map<String, Integer> distancesTo(String target) {
    return distances.computeIfAbsent(
        target,
        start -> {
          Map<String, Integer> distance = new HashMap<>(Map.of(start, 0));
          Deque<String> open = new ArrayDeque<>(List.of(start));
          while (!open.isEmpty()) {
            String at = open.remove();
            int next = distance.getOrDefault(at, 0) + 1;
            for (Endpoint end : trunks.get(at)) {
              if (distance.putIfAbsent(peer(end).node(), next) == null) {
                open.add(peer(end).node());
              }
            }
          }
          return distance;
        });
  }
}
