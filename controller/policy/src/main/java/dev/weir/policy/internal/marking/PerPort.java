package dev.weir.policy.internal.marking;

import dev.weir.policy.Marking;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** Every queue marks when the port holds more than K. */
record PerPort() implements MarkingScheme {
  @Override
  public MarkingActions actions(MarkedQueue queue, int pool) {
    return MarkingActions.enqueue(above(queue.standard()));
  }

  @Override
  public List<TargetLimit> tofinoLimits(Marking marking) {
    return List.of();
  }

  @Override
  public Action tofinoAction(MarkedQueue queue, LongUnaryOperator cells) {
    return above(cells.applyAsLong(queue.standard()));
  }

  private static Action above(long threshold) {
    return Action.named("weir_mark_by_port").with("threshold", threshold);
  }
}
