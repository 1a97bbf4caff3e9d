package dev.weir.pipeline;

import com.google.common.collect.ImmutableList;
import dev.weir.policy.Admission;
import dev.weir.policy.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** A shape's entries for {@code tofino/dynaq.p4} and {@code tofino/admit.p4}. */
final class TofinoAdmission {
  /** The actions for each alpha that the chip has, from the least, each twice the last. */
  private static final ImmutableList<String> ALPHAS =
      ImmutableList.of("sixteenth", "eighth", "quarter", "half", "one", "two", "four", "eight");

  private static final int NO_STEPS = 128;
  private static final int INDEX_BITS = 3;

  private TofinoAdmission() {}

  static Optional<String> alphaAction(double alpha) {
    return IntStream.range(0, ALPHAS.size())
        .filter(i -> Math.scalb(1.0, i - ALPHAS.indexOf("one")) == alpha)
        .mapToObj(i -> "weir_alpha_" + ALPHAS.get(i))
        .findFirst();
  }

  static List<Entry> of(Shape shape) {
    List<Entry> entries = new ArrayList<>();
    if (shape.admits(Admission.Scheme.DYNAMIC_THRESHOLD)) {
      alphaAction(shape.profile().admission().alpha())
          .ifPresent(action -> entries.add(shape.in("weir_alphas").run(action)));
    } else if (shape.admits(Admission.Scheme.DYNAQ)) {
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

  private static void addQueue(Shape shape, int queue, List<Entry> entries) {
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
                  .with("bid", (NO_STEPS + steps) << INDEX_BITS | (Profile.MOST_QUEUES - 1 - queue))
                  .run("weir_bid" + queue));
        }
      }
    }
  }
}
