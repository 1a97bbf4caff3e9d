package dev.weir.policy.internal.marking;

import com.google.common.collect.ImmutableMap;
import dev.weir.policy.Bytes;
import dev.weir.policy.Marking;
import dev.weir.policy.Node;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.Sizes;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongUnaryOperator;

/**
 * Refines another scheme: no mark while the queue is falling, unless it is past K2.
 *
 * @param k2 empty for the paper's formula
 */
record Cedm(MarkingScheme base, Optional<Bytes> k2) implements MarkingScheme {
  static final String CEDM = "cedm";
  static final String K2 = "k2";

  static Optional<Marking.Cedm> read(Node node) {
    if (!node.get(CEDM).flag().orElse(false)) {
      if (node.get(K2).isPresent()) {
        node.get(K2).refuse("this is CEDM's second threshold; add cedm: true");
      }
      return Optional.empty();
    }
    if (MqEcn.hasRamp(node)) {
      node.get(CEDM)
          .refuse(
              "CEDM refines one threshold, and cannot be combined with min, max and probability");
    }
    return Optional.of(new Marking.Cedm(Sizes.positive(node.get(K2))));
  }

  @Override
  public Map<String, Object> parameters() {
    return ImmutableMap.<String, Object>builder()
        .putAll(base.parameters())
        .put(CEDM, true)
        .put(K2, k2)
        .buildOrThrow();
  }

  @Override
  public MarkingActions actions(MarkedQueue queue, int pool) {
    return MarkingActions.both(
        Scaling.withThresholds("weir_mark_by_slope", base, queue),
        Scaling.withThresholds("weir_withdraw", base, queue)
            .with("frame", queue.mtu().frameBytes()));
  }

  @Override
  public long threshold(MarkedQueue queue, Load load) {
    return base.threshold(queue, load);
  }

  @Override
  public Optional<Scaling> scaling(MarkedQueue queue) {
    return base.scaling(queue);
  }

  @Override
  public List<TargetLimit> tofinoLimits(Marking marking) {
    return base.tofinoLimits(marking);
  }

  /** The chip tests for "more than", and CEDM asks for "at least". */
  @Override
  public Action tofinoAction(MarkedQueue queue, LongUnaryOperator cells) {
    LongUnaryOperator justUnder =
        threshold -> Math.max(0, cells.applyAsLong(base.ownPart(queue, threshold)) - 1);
    return Action.named("weir_mark_by_slope")
        .with("low", justUnder.applyAsLong(queue.standard()))
        .with("high", justUnder.applyAsLong(queue.upper()));
  }
}
