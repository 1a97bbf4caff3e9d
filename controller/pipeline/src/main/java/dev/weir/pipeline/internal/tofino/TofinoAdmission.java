package dev.weir.pipeline.internal.tofino;

import dev.weir.pipeline.Entry;
import dev.weir.policy.Profile;
import java.util.ArrayList;
import java.util.List;

/** A shape's entries for {@code tofino/dynaq.p4} and {@code tofino/admit.p4}. */
final class TofinoAdmission {
  private static final int NO_STEPS = 128;
  private static final int INDEX_BITS = 3;

  private TofinoAdmission() {}

  static List<Entry> of(ProfileAtRate shape) {
    List<Entry> entries = new ArrayList<>();
    shape
        .admission()
        .tofinoAlpha()
        .ifPresent(action -> entries.add(shape.in("weir_alphas").run(action)));
    if (shape.admission().borrows()) {
      entries.add(
          shape
              .in("weir_margins")
              .withSigned("less", -shape.step(), Integer.SIZE)
              .run("weir_look_ahead"));
      for (int queue = 0; queue < shape.queues(); queue++) {
        addQueue(shape, queue, entries);
      }
    }
    return entries;
  }

  private static void addQueue(ProfileAtRate shape, int queue, List<Entry> entries) {
    long share = shape.share(queue);
    long step = shape.step();
    // Enough that what a belief keeps between reports, with one more frame, is not near the limit.
    long floor = shape.cells().of((double) shape.reportGap()) + shape.cells().frame() + step;
    for (long steps = -(share / step); steps < NO_STEPS; steps++) {
      long threshold = share + steps * step;
      entries.add(
          shape
              .in("weir_thresholds")
              .match("queue", queue)
              .match("steps", NO_STEPS + steps)
              .with("cells", threshold)
              .run("weir_limit"));
      for (int backlogged = 0; backlogged <= 1; backlogged++) {
        if (steps > 0 || (backlogged == 0 && threshold - step >= floor)) {
          entries.add(
              shape
                  .in("weir_bids" + queue)
                  .match("steps", NO_STEPS + steps)
                  .match("backlogged", backlogged)
                  .with("bid", (NO_STEPS + steps) << INDEX_BITS | (Profile.MAX_QUEUES - 1 - queue))
                  .run("weir_bid" + queue));
        }
      }
    }
  }
}
