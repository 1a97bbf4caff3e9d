package dev.weir.pipeline.internal.tofino;

import dev.weir.pipeline.Entry;
import dev.weir.policy.Profile;
import java.util.ArrayList;
import java.util.List;

/** A profile's entries for Tofino's {@code dynaq.p4} and {@code admit.p4}. */
final class TofinoAdmission {
  private static final int NO_STEPS = 128;
  private static final int INDEX_BITS = 3;

  private TofinoAdmission() {}

  static List<Entry> of(ProfileAtRate atRate) {
    List<Entry> entries = new ArrayList<>();
    atRate
        .admission()
        .tofinoAlpha()
        .ifPresent(action -> entries.add(atRate.in("weir_alphas").run(action)));
    if (atRate.admission().borrows()) {
      entries.add(
          atRate
              .in("weir_margins")
              .withSigned("less", -atRate.step(), Integer.SIZE)
              .run("weir_look_ahead"));
      for (int queue = 0; queue < atRate.queues(); queue++) {
        addQueue(atRate, queue, entries);
      }
    }
    return entries;
  }

  private static void addQueue(ProfileAtRate atRate, int queue, List<Entry> entries) {
    long share = atRate.share(queue);
    long step = atRate.step();
    // A victim keeps at least this threshold, so that what its depth estimate gains between two
    // reports, plus one frame, stays clear of the limit.
    long floor = atRate.cells().of((double) atRate.reportGap()) + atRate.cells().frame() + step;
    for (long steps = -(share / step); steps < NO_STEPS; steps++) {
      long threshold = share + steps * step;
      entries.add(
          atRate
              .in("weir_thresholds")
              .match("queue", queue)
              .match("steps", NO_STEPS + steps)
              .with("cells", threshold)
              .run("weir_limit"));
      for (int backlogged = 0; backlogged <= 1; backlogged++) {
        if (steps > 0 || (backlogged == 0 && threshold - step >= floor)) {
          entries.add(
              atRate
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
