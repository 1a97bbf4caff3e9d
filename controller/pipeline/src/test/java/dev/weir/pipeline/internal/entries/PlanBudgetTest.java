package dev.weir.pipeline.internal.entries;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.policy.InvalidInputException;
import org.junit.jupiter.api.Test;

class PlanBudgetTest {
  @Test
  void planPastTheFixedLimitIsRefusedWhateverRoomThereIs() {
    PlanBudget budget = new PlanBudget(Long.MAX_VALUE);
    budget.addRoutes(8_000_000_000L / 28);
    assertThatThrownBy(() -> budget.addRoutes(1))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("limit of 8GB");
  }
}
