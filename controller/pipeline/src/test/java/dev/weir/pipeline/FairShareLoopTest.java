package dev.weir.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import org.junit.jupiter.api.Test;

class FairShareLoopTest {
  private final Tenancy tenancy =
      Plan.of(
              Node.parse(
                      "p",
                      "{version: 1, profiles: {p: {buffer: 150KB, queues: [{name: q}], notification: af-qcn}}}")
                  .decode(Policy::read),
              Node.parse("t", "{version: 1, star: {hosts: 3}, rate: 10Gbps}")
                  .decode(Topology::read))
          .get("s1")
          .tenancy();
  private final Tenancy.Metered port = tenancy.ports().get(3);
  private final FairShareLoop loop = new FairShareLoop(port, tenancy.tenants());

  private void report(int tenant, int millisecond, int total) {
    loop.onCount(port.firstCell() + tenant, 1000L * millisecond, total, 0, 0);
  }

  /** Equation 5 from M = 0, for 125 KB in each millisecond, which is 1 Gbit/s. */
  @Test
  void everySampleIsWeightedByBetaTheFirstToo() {
    report(1, 1, 0);
    for (int samples = 1; samples <= 5; samples++) {
      report(1, 1 + samples, 125_000 * samples);
      assertThat(loop.usages().get(0).arrivalBps())
          .isCloseTo(1e9 * (1 - Math.pow(0.875, samples)), withinPercentage(0.01));
    }
  }

  /** A mouse of 100 KB gives an M of 12.5 KB, which is under the paper's 20 KB. */
  @Test
  void mouseLeavesTheLongFlowItsWholeShare() {
    for (int millisecond = 1; millisecond <= 40; millisecond++) {
      if (millisecond == 37 || millisecond == 38) {
        report(2, millisecond, 100_000 * (millisecond - 37));
      }
      report(1, millisecond, 1_250_000 * millisecond);
      assertThat(loop.usages()).allMatch(usage -> usage.excess() < 0.01);
    }
    assertThat(loop.usages()).hasSize(2);
  }
}
