package dev.weir.policy.internal.marking;

import dev.weir.policy.Marking;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** As per port, but only a queue that is above its weight's part of K marks. */
record Pmsb() implements MarkingScheme {
  @Override
  public MarkingActions actions(MarkedQueue queue, int pool) {
    return MarkingActions.enqueue(action(queue, LongUnaryOperator.identity()));
  }

  @Override
  public long threshold(MarkedQueue queue, Load load) {
    return queue.byWeight(queue.standard());
  }

  @Override
  public List<TargetLimit> tofinoLimits(Marking marking) {
    return List.of();
  }

  @Override
  public Action tofinoAction(MarkedQueue queue, LongUnaryOperator cells) {
    return action(queue, cells);
  }

  private static Action action(MarkedQueue queue, LongUnaryOperator unit) {
    return Action.named("weir_mark_by_both")
        .with("threshold", unit.applyAsLong(queue.standard()))
        .with("own", unit.applyAsLong(queue.byWeight(queue.standard())));
  }
}
