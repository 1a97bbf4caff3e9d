package dev.weir.pipeline.internal.tofino;

import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import dev.weir.pipeline.Entry;
import dev.weir.policy.internal.marking.MarkedQueue;
import dev.weir.policy.internal.marking.MarkingScheme;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** A profile's entries for Tofino's {@code mark_dequeue.p4}. */
final class TofinoMarking {
  private static final Entry.Match.Prefix ANY_ROUND = new Entry.Match.Prefix(BigInteger.ZERO, 0);

  /**
   * The MQ-ECN thresholds that share one entry differ by at most this fraction, or by half a frame.
   */
  private static final double COARSENESS = 1 / 12.0;

  private TofinoMarking() {}

  static List<Entry> of(ProfileAtRate atRate) {
    List<Entry> entries = new ArrayList<>();
    for (int id = 0; id < atRate.queues(); id++) {
      MarkedQueue queue = atRate.port().marked(id);
      MarkingScheme.of(atRate.profile(), id)
          .ifPresent(scheme -> entries.addAll(of(atRate, scheme, queue)));
    }
    return entries;
  }

  private static List<Entry> of(ProfileAtRate atRate, MarkingScheme scheme, MarkedQueue queue) {
    List<Steps.Step> scales =
        scheme.scaling(queue).isPresent()
            ? scales(atRate, queue.id())
            : List.of(new Steps.Step(ANY_ROUND, 1));
    return Lists.transform(
        scales,
        step ->
            atRate
                .in("weir_marking")
                .match("queue", queue.id())
                .match("round", step.prefix())
                .run(scheme.tofinoAction(queue, bytes -> atRate.cells().of(step.value() * bytes))));
  }

  /** By how much a queue's thresholds are scaled, for each range of the round. */
  private static List<Steps.Step> scales(ProfileAtRate atRate, int queue) {
    double halfFrame = Math.min(1, atRate.frameBytes() / 2.0 / atRate.port().standardThreshold());
    double span = (double) atRate.span(queue);
    return Steps.natural(
        round -> Doubles.constrainToRange(span / round, halfFrame, 1),
        (high, low) ->
            high - low <= Math.max(halfFrame, COARSENESS * low) && high - low < 1 - halfFrame);
  }
}
