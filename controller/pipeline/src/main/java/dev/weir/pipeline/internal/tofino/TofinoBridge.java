package dev.weir.pipeline.internal.tofino;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.math.LongMath;
import com.google.common.primitives.Longs;
import dev.weir.pipeline.Entry;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The entries by which {@code tofino/believe.p4} drains its beliefs. */
final class TofinoBridge {
  /** A slice lets one frame in unchecked, and so must drain more than that. */
  private static final double MIN_FRAMES_IN_SLICE = 1.5;

  private static final int MAX_SLICES_IN_BUFFER = 96;

  /** Longer silence empties the belief. At the queue's slowest, this is time for two buffers. */
  private static final int MAX_SLICES = 2 * MAX_SLICES_IN_BUFFER;

  /** A queue's service, in each slice of its clock. */
  private record Pace(long sliceNanos, double cells) {}

  private TofinoBridge() {}

  /**
   * The time between two drains of a queue's belief. A power of two, for the chip masks its clock.
   */
  static long sliceNanos(ProfileAtRate shape, int queue) {
    double bytes =
        Math.max(
            MIN_FRAMES_IN_SLICE * shape.frameBytes(),
            (double) shape.profile().buffer().count() / MAX_SLICES_IN_BUFFER);
    int weighted = 0;
    for (int other = 0; other < shape.queues(); other++) {
      weighted |= shape.profile().queues().get(other).strict() ? 0 : 1 << other;
    }
    double nanos = shape.port().rate().nanosFor(bytes) / part(shape, queue, weighted);
    return LongMath.ceilingPowerOfTwo(Longs.constrainToRange((long) nanos, 1, 1 << 24));
  }

  static List<Entry> of(List<ProfileAtRate> shapes) {
    Map<Pace, Integer> ids = new LinkedHashMap<>();
    List<Entry> entries = new ArrayList<>();
    for (ProfileAtRate shape : Iterables.filter(shapes, s -> s.uses(Profile.DepthSource.BRIDGE))) {
      for (int queue = 0; queue < shape.queues(); queue++) {
        long slice = sliceNanos(shape, queue);
        double line = shape.cells().exactly(shape.port().rate().bytesIn(Duration.ofNanos(slice)));
        for (int backlogged = 0; backlogged < 1 << shape.queues(); backlogged++) {
          Pace pace = new Pace(slice, line * part(shape, queue, backlogged));
          ids.putIfAbsent(pace, ids.size());
          entries.add(
              shape
                  .in("weir_paces")
                  .match("queue", queue)
                  .match("backlogged", backlogged)
                  .with("pace", requireNonNull(ids.get(pace)))
                  .withSigned("less", -Math.round(pace.cells() / 2), Integer.SIZE)
                  .run("weir_pace"));
        }
      }
    }
    long most = 2 * shapes.stream().mapToLong(ProfileAtRate::buffer).max().orElse(0);
    ids.forEach(
        (pace, id) -> {
          for (int slices = 1; slices <= MAX_SLICES && slices * pace.cells() <= most; slices++) {
            entries.add(
                Entry.in("weir_drains")
                    .match("pace", id)
                    .match("elapsed", slices * pace.sliceNanos())
                    .withSigned("change", -Math.round(slices * pace.cells()), Integer.SIZE)
                    .run("weir_drain"));
          }
        });
    return entries;
  }

  /** The part of the line that a queue gets beside the backlogged ones. */
  private static double part(ProfileAtRate shape, int queue, int backlogged) {
    if (shape.believesPort()) {
      return 1;
    }
    List<Queue> queues = shape.profile().queues();
    boolean strict = queues.get(queue).strict();
    int weights = queues.get(queue).weight();
    for (int other = 0; other < queues.size(); other++) {
      if (other == queue || (backlogged >> other & 1) == 0) {
        continue;
      }
      if (!queues.get(other).strict()) {
        weights += queues.get(other).weight();
      } else if (!strict || other < queue) {
        return 0;
      }
    }
    return strict ? 1 : (double) queues.get(queue).weight() / weights;
  }
}
