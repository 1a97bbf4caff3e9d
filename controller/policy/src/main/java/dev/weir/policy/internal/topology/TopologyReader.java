package dev.weir.policy.internal.topology;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import dev.weir.policy.BitRate;
import dev.weir.policy.Durations;
import dev.weir.policy.Mtu;
import dev.weir.policy.Node;
import dev.weir.policy.Topology;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/** Reads Weir's own topology format: one of the shapes, or the explicit lists. */
public final class TopologyReader {
  static final int MAX_SWITCHES = 1024;
  static final int MAX_HOSTS = 8192;

  public static final ImmutableList<String> SHAPES =
      ImmutableList.of("star", "dumbbell", "leaf-spine", "parking-lot");

  private TopologyReader() {}

  public static Optional<Topology> read(Node node, boolean running) {
    if (!node.isDocument(Topology.KEYS.toArray(String[]::new))) {
      return Optional.empty();
    }
    Optional<Mtu> mtu = node.get("mtu").as(Mtu::parse);
    return network(node, running).map(topology -> mtu.map(topology::withMtu).orElse(topology));
  }

  private static Optional<Topology> network(Node node, boolean running) {
    Optional<BitRate> rate = node.get("rate").as(BitRate::parse);
    Optional<Duration> rtt = node.get("rtt").as(TopologyReader::delay);
    List<String> shapes = SHAPES.stream().filter(shape -> node.get(shape).isPresent()).toList();
    if (shapes.isEmpty()) {
      return Optional.of(new ExplicitReader(node, rate, running).read(rtt));
    }
    String shape = shapes.get(0);
    Stream.concat(shapes.stream().skip(1), Stream.of("switches", "hosts", "links"))
        .map(node::get)
        .filter(Node::isPresent)
        .forEach(other -> other.refuse("cannot be combined with " + shape));
    if (running) {
      node.get(shape).refuse("switches that already run must be listed, each with its address");
    }
    node.get("rate").required();
    return ShapeReader.read(shape, node.get(shape), rate, rtt);
  }

  /** Gives up on a topology that has too many switches or hosts, before any of them is read. */
  public static void checkSize(Node topology, ToIntFunction<Node> count) {
    ImmutableMap.of("switches", MAX_SWITCHES, "hosts", MAX_HOSTS)
        .forEach(
            (key, max) -> {
              int size = count.applyAsInt(topology.get(key));
              if (size > max) {
                throw topology.get(key).abandon(size + " is more than the limit of " + max);
              }
            });
  }

  static Duration delay(String text) {
    Duration time = Durations.parse(text);
    checkArgument(time.compareTo(Duration.ofSeconds(10)) <= 0, "must be at most 10s");
    return time;
  }
}
