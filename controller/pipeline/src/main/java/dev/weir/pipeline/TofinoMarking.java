package dev.weir.pipeline;

import com.google.common.primitives.Doubles;
import dev.weir.policy.Marking;
import dev.weir.policy.Thresholds;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** A shape's entries for {@code tofino/mark.p4}. */
final class TofinoMarking {
  private static final Entry.Match.Prefix ANY_ROUND = new Entry.Match.Prefix(BigInteger.ZERO, 0);

  /** MQ-ECN's thresholds within one entry differ by this part, or by half a frame, at most. */
  private static final double COARSENESS = 1 / 12.0;

  private TofinoMarking() {}

  static List<Entry> of(Shape shape) {
    List<Entry> entries = new ArrayList<>();
    shape
        .profile()
        .marking()
        .ifPresent(
            marking -> {
              for (int queue = 0; queue < shape.queues(); queue++) {
                for (Steps.Step step : scales(shape, marking, queue)) {
                  Entry.Builder entry =
                      shape.in("weir_marking").match("queue", queue).match("round", step.prefix());
                  entries.add(action(entry, shape, marking, queue, step.value()));
                }
              }
            });
    return entries;
  }

  /** By how much a queue's thresholds are scaled, for each range of the round. */
  private static List<Steps.Step> scales(Shape shape, Marking marking, int queue) {
    if (marking.scheme() != Marking.Scheme.MQ_ECN || shape.profile().queues().get(queue).strict()) {
      return List.of(new Steps.Step(ANY_ROUND, 1));
    }
    double halfFrame = Math.min(1, shape.frameBytes() / 2.0 / shape.port().standardThreshold());
    double span = (double) shape.span(queue);
    return Steps.natural(
        round -> Doubles.constrainToRange(span / round, halfFrame, 1),
        (high, low) ->
            high - low <= Math.max(halfFrame, COARSENESS * low) && high - low < 1 - halfFrame);
  }

  private static Entry action(
      Entry.Builder entry, Shape shape, Marking marking, int queue, double scale) {
    ManagedPort port = shape.port();
    Cells cells = shape.cells();
    long standard = port.standardThreshold();
    long own = cells.of(scale * port.queueThreshold(marking, queue, standard));
    if (marking.cedm().isPresent()) {
      long high = cells.of(scale * port.queueThreshold(marking, queue, port.upperThreshold()));
      // The chip tests for "more than", and CEDM asks for "at least".
      return entry
          .with("low", Math.max(0, own - 1))
          .with("high", Math.max(0, high - 1))
          .run("weir_mark_by_slope");
    }
    return switch (marking.scheme()) {
      case PER_QUEUE, PER_QUEUE_MIN, MQ_ECN ->
          entry.with("threshold", own).run("weir_mark_by_queue");
      case PER_PORT -> entry.with("threshold", own).run("weir_mark_by_port");
      case PER_POOL -> entry.with("threshold", own).run("weir_mark_by_pool");
      case PMSB ->
          entry
              .with("threshold", own)
              .with("own", cells.of((double) Thresholds.byWeight(port.profile(), queue, standard)))
              .run("weir_mark_by_both");
      case TCN ->
          entry
              .with(
                  "limit",
                  (long) Math.min(port.rate().nanosFor((double) standard), Integer.MAX_VALUE))
              .run("weir_mark_by_sojourn");
    };
  }
}
