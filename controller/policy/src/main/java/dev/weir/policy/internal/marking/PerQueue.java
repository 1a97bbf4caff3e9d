package dev.weir.policy.internal.marking;

import dev.weir.policy.Marking;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** Each queue marks above K. */
record PerQueue() implements MarkingScheme {
  static Action above(long threshold) {
    return Action.named("weir_mark_by_queue").with("threshold", threshold);
  }

  @Override
  public MarkingActions actions(MarkedQueue queue, int pool) {
    return MarkingActions.enqueue(above(queue.standard()));
  }

  @Override
  public boolean takesCedm() {
    return true;
  }

  @Override
  public boolean isInSonic() {
    return true;
  }

  @Override
  public List<TargetLimit> tofinoLimits(Marking marking) {
    return List.of();
  }

  @Override
  public Action tofinoAction(MarkedQueue queue, LongUnaryOperator cells) {
    return above(cells.applyAsLong(queue.standard()));
  }
}
