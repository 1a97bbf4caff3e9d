package dev.weir.policy.internal.marking;

import dev.weir.policy.Marking;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.FixedPoint;
import java.util.Optional;

/**
 * A queue's share of the link, as the data plane finds it: {@code part} over the round's bytes, or
 * over the shares of the backlogged queues.
 */
public record Scaling(Marking.Form form, long part) {
  /** The values of {@code basis_t}. */
  private static final int UNSCALED = 0;

  private static final int BY_ROUNDS = 1;
  private static final int BY_WEIGHTS = 2;

  /** The action, with the arguments from which the v1model program works out both thresholds. */
  static Action withThresholds(String action, MarkingScheme scheme, MarkedQueue queue) {
    Optional<Scaling> scaling = scheme.scaling(queue);
    return Action.named(action)
        .with("low", scheme.ownPart(queue, queue.standard()))
        .with("high", scheme.ownPart(queue, queue.upper()))
        .with("part", scaling.map(by -> by.part << FixedPoint.ROUND_BITS).orElse(1L))
        .with(
            "basis", scaling.map(by -> by.isByRounds() ? BY_ROUNDS : BY_WEIGHTS).orElse(UNSCALED));
  }

  double share(MarkingScheme.Load load) {
    return Math.min(1, part / (isByRounds() ? load.roundBytes() : load.backloggedShares()));
  }

  private boolean isByRounds() {
    return form == Marking.Form.ROUNDS;
  }
}
