package dev.weir.pipeline.internal.tofino;

import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import dev.weir.pipeline.Entry;
import dev.weir.policy.internal.marking.MarkedQueue;
import dev.weir.policy.internal.marking.MarkingScheme;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** A shape's entries for {@code tofino/mark.p4}. */
final class TofinoMarking {
  private static final Entry.Match.Prefix ANY_ROUND = new Entry.Match.Prefix(BigInteger.ZERO, 0);

  /** MQ-ECN's thresholds within one entry differ by this part, or by half a frame, at most. */
  private static final double COARSENESS = 1 / 12.0;

  private TofinoMarking() {}

  static List<Entry> of(ProfileAtRate shape) {
    List<Entry> entries = new ArrayList<>();
    for (int id = 0; id < shape.queues(); id++) {
      MarkedQueue queue = shape.port().marked(id);
      MarkingScheme.of(shape.profile(), id)
          .ifPresent(scheme -> entries.addAll(of(shape, scheme, queue)));
    }
    return entries;
  }

  private static List<Entry> of(ProfileAtRate shape, MarkingScheme scheme, MarkedQueue queue) {
    List<Steps.Step> scales =
        scheme.scaling(queue).isPresent()
            ? scales(shape, queue.id())
            : List.of(new Steps.Step(ANY_ROUND, 1));
    return Lists.transform(
        scales,
        step ->
            shape
                .in("weir_marking")
                .match("queue", queue.id())
                .match("round", step.prefix())
                .run(scheme.tofinoAction(queue, bytes -> shape.cells().of(step.value() * bytes))));
  }

  /** By how much a queue's thresholds are scaled, for each range of the round. */
  private static List<Steps.Step> scales(ProfileAtRate shape, int queue) {
    double halfFrame = Math.min(1, shape.frameBytes() / 2.0 / shape.port().standardThreshold());
    double span = (double) shape.span(queue);
    return Steps.natural(
        round -> Doubles.constrainToRange(span / round, halfFrame, 1),
        (high, low) ->
            high - low <= Math.max(halfFrame, COARSENESS * low) && high - low < 1 - halfFrame);
  }
}
