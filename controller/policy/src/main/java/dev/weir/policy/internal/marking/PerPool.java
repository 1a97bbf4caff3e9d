package dev.weir.policy.internal.marking;

import dev.weir.policy.Marking;
import dev.weir.policy.Node;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongUnaryOperator;

/**
 * Every queue marks when the ports of its pool hold more than K.
 *
 * @param name empty for a pool that is named after the profile
 */
record PerPool(Optional<String> name) implements MarkingScheme {
  private static final String POOL = "pool";

  static Optional<String> readName(Node node) {
    return node.get(POOL).name();
  }

  @Override
  public Map<String, Object> parameters() {
    return Map.of(POOL, name);
  }

  @Override
  public MarkingActions actions(MarkedQueue queue, int pool) {
    return MarkingActions.both(
        above(queue.standard()).with(POOL, pool), Action.named("weir_leave_pool"));
  }

  @Override
  public Optional<String> pool(String profileName) {
    return Optional.of(name.orElse(profileName));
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
    return Action.named("weir_mark_by_pool").with("threshold", threshold);
  }
}
