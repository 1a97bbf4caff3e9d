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

/** The entries by which Tofino's {@code depth_estimate.p4} drains its estimates. */
final class TofinoBridge {
  /** Each time slice lets one frame in unchecked, so it must drain more than one frame. */
  private static final double MIN_FRAMES_IN_SLICE = 1.5;

  private static final int MAX_SLICES_IN_BUFFER = 96;

  /**
   * A longer silence sets the estimate to zero. At the queue's slowest rate, this is the time to
   * drain two buffers.
   */
  private static final int MAX_SLICES = 2 * MAX_SLICES_IN_BUFFER;

  /** The cells that a queue drains in each time slice. */
  private record Pace(long sliceNanos, double cells) {}

  private TofinoBridge() {}

  /**
   * The time between two drains of a queue's estimate. It is a power of two, because the chip masks
   * its clock.
   */
  static long sliceNanos(ProfileAtRate atRate, int queue) {
    double bytes =
        Math.max(
            MIN_FRAMES_IN_SLICE * atRate.frameBytes(),
            (double) atRate.profile().buffer().count() / MAX_SLICES_IN_BUFFER);
    int weighted = 0;
    for (int other = 0; other < atRate.queues(); other++) {
      weighted |= atRate.profile().queues().get(other).strict() ? 0 : 1 << other;
    }
    double nanos = atRate.port().rate().nanosFor(bytes) / part(atRate, queue, weighted);
    return LongMath.ceilingPowerOfTwo(Longs.constrainToRange((long) nanos, 1, 1 << 24));
  }

  static List<Entry> of(List<ProfileAtRate> profilesAtRate) {
    Map<Pace, Integer> ids = new LinkedHashMap<>();
    List<Entry> entries = new ArrayList<>();
    for (ProfileAtRate atRate :
        Iterables.filter(profilesAtRate, s -> s.uses(Profile.DepthSource.BRIDGE))) {
      for (int queue = 0; queue < atRate.queues(); queue++) {
        long slice = sliceNanos(atRate, queue);
        double line = atRate.cells().exactly(atRate.port().rate().bytesIn(Duration.ofNanos(slice)));
        for (int backlogged = 0; backlogged < 1 << atRate.queues(); backlogged++) {
          Pace pace = new Pace(slice, line * part(atRate, queue, backlogged));
          ids.putIfAbsent(pace, ids.size());
          entries.add(
              atRate
                  .in("weir_paces")
                  .match("queue", queue)
                  .match("backlogged", backlogged)
                  .with("pace", requireNonNull(ids.get(pace)))
                  .withSigned("less", -Math.round(pace.cells() / 2), Integer.SIZE)
                  .run("weir_pace"));
        }
      }
    }
    long maxCells = 2 * profilesAtRate.stream().mapToLong(ProfileAtRate::buffer).max().orElse(0);
    ids.forEach(
        (pace, id) -> {
          for (int slices = 1;
              slices <= MAX_SLICES && slices * pace.cells() <= maxCells;
              slices++) {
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

  /** The fraction of the line that a queue gets while the given queues are backlogged. */
  private static double part(ProfileAtRate atRate, int queue, int backlogged) {
    if (atRate.estimatesWholePort()) {
      return 1;
    }
    List<Queue> queues = atRate.profile().queues();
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
