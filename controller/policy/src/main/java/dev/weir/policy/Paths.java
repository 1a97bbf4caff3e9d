package dev.weir.policy;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import com.google.common.collect.ImmutableList;
import com.google.common.primitives.Ints;
import dev.weir.policy.internal.topology.ExplicitReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The shortest paths through a topology. */
public final class Paths {
  private static final short UNREACHED = -1;

  private final Map<Endpoint, Link> links;
  private final Set<String> hosts;
  private final Map<String, Integer> numbers = new HashMap<>();

  /**
   * Indexed by switch number: its ports that lead to switches, in ascending order, and those
   * switches' numbers.
   */
  private final int[][] trunks;

  private final int[][] neighbours;
  private final Map<Integer, short[]> distances = new HashMap<>();

  public Paths(Topology topology) {
    links = topology.linksByEnd();
    hosts = topology.hosts().stream().map(Host::name).collect(toSet());
    topology.switches().forEach(device -> numbers.put(device.name(), numbers.size()));
    List<SortedMap<Integer, Integer>> joined =
        Stream.<SortedMap<Integer, Integer>>generate(TreeMap::new).limit(numbers.size()).toList();
    links.forEach(
        (end, link) -> {
          Integer near = numbers.get(end.node());
          Integer far = numbers.get(link.opposite(end).node());
          if (near != null && far != null) {
            joined.get(near).put(end.port(), far);
          }
        });
    trunks = joined.stream().map(own -> Ints.toArray(own.keySet())).toArray(int[][]::new);
    neighbours = joined.stream().map(own -> Ints.toArray(own.values())).toArray(int[][]::new);
  }

  /** Reads {@code h1} or {@code s1:3}; throws IllegalArgumentException unless it is on a link. */
  public Endpoint parseLinkEnd(String text) {
    Endpoint end = ExplicitReader.endpoint(text, hosts, numbers.keySet());
    checkArgument(links.containsKey(end), "there is no link at %s", Words.quote(text));
    return end;
  }

  /** Whether a path leads from one host to the other. */
  public boolean joins(String from, String to) {
    return distancesTo(number(attachment(to).node()))[number(attachment(from).node())] != UNREACHED;
  }

  /** The switch port that a host is attached to. */
  public Endpoint attachment(String host) {
    return peer(new Endpoint(host, 0));
  }

  /** The ports of a switch that lead to switches, in ascending order. */
  public List<Integer> trunks(String switchName) {
    return List.copyOf(Ints.asList(trunks[number(switchName)]));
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
    short[] distance = distancesTo(number(last.node()));
    int own = number(from);
    ImmutableList.Builder<Integer> ports = ImmutableList.builder();
    for (int i = 0; i < trunks[own].length; i++) {
      if (distance[neighbours[own][i]] < distance[own]) {
        ports.add(trunks[own][i]);
      }
    }
    return ports.build();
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
    List<Link> path = links(from, to);
    return new Route(
        path.stream().map(Link::delay).reduce(Duration.ZERO, Duration::plus),
        new BitRate(
            path.stream().mapToLong(link -> link.rate().bitsPerSecond()).min().orElseThrow()));
  }

  /** The links of that path, in order. */
  public List<Link> links(String from, String to) {
    List<Link> path = new ArrayList<>();
    Endpoint end = new Endpoint(from, 0);
    while (true) {
      Link link = requireNonNull(links.get(end));
      path.add(link);
      String next = link.opposite(end).node();
      if (next.equals(to)) {
        return path;
      }
      end = new Endpoint(next, nextPorts(next, to).get(0));
    }
  }

  /** The links on the longest path between two hosts. */
  @Internal
  public int longest() {
    int[] edges =
        hosts.stream()
            .map(host -> new Endpoint(host, 0))
            .filter(links::containsKey)
            .map(end -> numbers.get(peer(end).node()))
            .filter(Objects::nonNull)
            .mapToInt(Integer::intValue)
            .distinct()
            .toArray();
    int maxHops = 0;
    for (int edge : edges) {
      short[] distance = distancesTo(edge);
      for (int other : edges) {
        maxHops = Math.max(maxHops, distance[other]);
      }
    }
    return maxHops + 2;
  }

  private int number(String switchName) {
    return requireNonNull(numbers.get(switchName), switchName);
  }

  private short[] distancesTo(int target) {
    return distances.computeIfAbsent(target, this::search);
  }

  private short[] search(int start) {
    short[] distance = new short[neighbours.length];
    Arrays.fill(distance, UNREACHED);
    distance[start] = 0;
    int[] reached = new int[neighbours.length];
    reached[0] = start;
    for (int done = 0, count = 1; done < count; done++) {
      for (int next : neighbours[reached[done]]) {
        if (distance[next] == UNREACHED) {
          distance[next] = (short) (distance[reached[done]] + 1);
          reached[count++] = next;
        }
      }
    }
    return distance;
  }
}
