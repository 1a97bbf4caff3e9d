package dev.weir.policy.internal.marking;

import dev.weir.policy.Marking;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** Each queue marks above its weight's part of K. */
record PerQueueMin() implements MarkingScheme {
  @Override
  public MarkingActions actions(MarkedQueue queue, int pool) {
    return MarkingActions.enqueue(PerQueue.above(ownPart(queue, queue.standard())));
  }

  @Override
  public long ownPart(MarkedQueue queue, long threshold) {
    return queue.byWeight(threshold);
  }

  @Override
  public boolean takesCedm() {
    return true;
  }

  @Override
  public List<TargetLimit> tofinoLimits(Marking marking) {
    return List.of();
  }

  @Override
  public Action tofinoAction(MarkedQueue queue, LongUnaryOperator cells) {
    return PerQueue.above(cells.applyAsLong(ownPart(queue, queue.standard())));
  }
}
