package dev.weir.pipeline;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ContiguousSet;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Internal;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Where a switch's ports are on its Tofino. Only the switch knows that, so it is asked before
 * anything is written; a plan that is made without it takes {@link #assumed}.
 *
 * @param places by the port's number in the topology
 */
public record Wiring(Map<Integer, Place> places) {
  /** The bits of a device port that number it within its pipe. */
  private static final int PIPE_SHIFT = 7;

  private static final int USABLE_PORTS_IN_PIPE = 64;

  /**
   * One port of the chip.
   *
   * @param group the traffic manager's group of ports, {@code pg_id}
   * @param queues the group's queue for each queue id, {@code pg_queue}
   */
  public record Place(int devicePort, int group, List<Integer> queues) {
    public Place {
      queues = List.copyOf(queues);
    }

    /** A device port with the chip's default queues. */
    public static Place usual(Chip chip, int devicePort) {
      int ports = chip == Chip.TOFINO1 ? 4 : 8;
      int queues = chip == Chip.TOFINO1 ? 8 : 16;
      int local = devicePort % (1 << PIPE_SHIFT);
      int first = local % ports * queues;
      return new Place(
          devicePort, local / ports, ContiguousSet.closedOpen(first, first + queues).asList());
    }

    public int pipe() {
      return devicePort >> PIPE_SHIFT;
    }
  }

  public Wiring {
    places = ImmutableSortedMap.copyOf(places);
  }

  /** A number is a device port. Front-panel ports take the first device ports that are free. */
  @Internal
  public static Wiring assumed(Chip chip, Set<Integer> ports) {
    int firstUsable = chip == Chip.TOFINO1 ? 0 : 8;
    PrimitiveIterator.OfInt free =
        IntStream.iterate(0, n -> n + 1)
            .map(
                n ->
                    ((n / USABLE_PORTS_IN_PIPE) << PIPE_SHIFT)
                        + n % USABLE_PORTS_IN_PIPE
                        + firstUsable)
            .filter(port -> !ports.contains(port))
            .iterator();
    return new Wiring(
        Maps.toMap(
            new TreeSet<>(ports),
            port -> Place.usual(chip, Endpoint.isFrontPanel(port) ? free.nextInt() : port)));
  }

  public Place of(int port) {
    return requireNonNull(places.get(port));
  }

  /** The pipes that the ports are in, in order. */
  public List<Integer> pipes() {
    return places.values().stream().map(Place::pipe).distinct().sorted().toList();
  }

  /**
   * The recirculation port of each of those pipes, in the order in which a sync message visits
   * them.
   */
  @Internal
  public List<Integer> recirculation(Chip chip) {
    return Lists.transform(pipes(), pipe -> (pipe << PIPE_SHIFT) + recirculationPort(chip));
  }

  @Internal
  public static boolean isRecirculation(Chip chip, int devicePort) {
    return devicePort % (1 << PIPE_SHIFT) == recirculationPort(chip);
  }

  private static int recirculationPort(Chip chip) {
    return chip == Chip.TOFINO1 ? 68 : 6;
  }
}
