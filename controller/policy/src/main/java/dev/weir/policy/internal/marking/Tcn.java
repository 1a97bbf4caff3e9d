package dev.weir.policy.internal.marking;

import dev.weir.policy.Marking;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** A packet is marked if it has waited for longer than the port needs to send K. */
record Tcn() implements MarkingScheme {
  @Override
  public MarkingActions actions(MarkedQueue queue, int pool) {
    return MarkingActions.dequeue(after(queue, 1000));
  }

  @Override
  public List<TargetLimit> tofinoLimits(Marking marking) {
    return List.of();
  }

  @Override
  public Action tofinoAction(MarkedQueue queue, LongUnaryOperator cells) {
    return after(queue, 1);
  }

  private static Action after(MarkedQueue queue, int tickNanos) {
    long ticks = (long) (queue.rate().nanosFor((double) queue.standard()) / tickNanos);
    return Action.named("weir_mark_by_sojourn").with("limit", Math.min(ticks, Integer.MAX_VALUE));
  }
}
