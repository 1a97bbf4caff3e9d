package dev.weir.server.internal.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.pipeline.internal.share.Standing;
import dev.weir.server.QueueCounters;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class StarvationMemoryTest {
  private static final long SECOND = 1_000_000_000;

  private final StarvationMemory memory = new StarvationMemory();
  private long now;

  private void second(int sent, int dropped, Standing standing) {
    QueueCounters recent = new QueueCounters(sent, 0, dropped, 0, 0);
    memory.observe(
        new PortUse.QueueUse(recent, recent, 0, 0, 0, 0, standing, Optional.empty()),
        now,
        now + SECOND);
    now += SECOND;
  }

  /** Linux tries again after 0.2 s, and then after twice as long each time, up to 120 s. */
  @Test
  void senderIsBackedOffThroughAllOfLinuxsTimeouts() {
    second(1000, 5, Standing.FAIR);
    double timeout = 0.2;
    for (double next = 1; now < 600 * SECOND; ) {
      int tries = 0;
      for (; next * SECOND < now + SECOND; tries++) {
        next += timeout;
        timeout = Math.min(120, 2 * timeout);
      }
      second(0, tries, tries > 0 ? Standing.STARVED : Standing.IDLE);
      assertThat(memory.isBackedOff(now)).as("after %d s", now / SECOND).isTrue();
    }
    assertThat(memory.isBackedOff(now + 131 * SECOND)).isFalse();
  }

  @Test
  void senderThatGetsThroughAgainIsNoLongerBackedOff() {
    second(0, 3, Standing.STARVED);
    second(60, 0, Standing.FAIR);
    assertThat(memory.isBackedOff(now)).isTrue();
    second(60, 0, Standing.FAIR);
    assertThat(memory.isBackedOff(now)).isFalse();
  }

  @Test
  void senderThatStopsWhileItIsServedIsSoonForgotten() {
    for (int i = 0; i < 100; i++) {
      second(1000, 500, Standing.FAIR);
    }
    assertThat(memory.isBackedOff(now)).isFalse();
    second(100, 50, Standing.STARVED);
    assertThat(memory.isBackedOff(now + 3 * SECOND)).isFalse();
  }
}
