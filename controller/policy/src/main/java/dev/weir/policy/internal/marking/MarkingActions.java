package dev.weir.policy.internal.marking;

import dev.weir.policy.internal.scheme.Action;
import java.util.Optional;

/**
 * What the v1model program does for a queue: in {@code weir_marking}, and in {@code
 * weir_remarking}.
 */
public record MarkingActions(Optional<Action> atEnqueue, Optional<Action> atDequeue) {
  static MarkingActions enqueue(Action action) {
    return new MarkingActions(Optional.of(action), Optional.empty());
  }

  static MarkingActions dequeue(Action action) {
    return new MarkingActions(Optional.empty(), Optional.of(action));
  }

  static MarkingActions both(Action enqueue, Action dequeue) {
    return new MarkingActions(Optional.of(enqueue), Optional.of(dequeue));
  }
}
