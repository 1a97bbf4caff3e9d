package dev.weir.softswitch.internal.linux;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SendLimitTest {
  private static final int FRAME_BYTES = 1500;
  private static final long SECOND_NANOS = 1_000_000_000;

  private long nowNanos;
  private int limitBytes;
  private final SendLimit limit = new SendLimit(() -> nowNanos, bytes -> limitBytes = bytes);

  /** For a second, the port waits for a link of this rate before each frame. */
  private void saturate(long bitsPerSecond) {
    for (long end = nowNanos + SECOND_NANOS; nowNanos < end; ) {
      limit.onFull();
      nowNanos += 8 * FRAME_BYTES * SECOND_NANOS / bitsPerSecond;
      limit.onRoom();
      limit.onSent(1, FRAME_BYTES);
    }
  }

  @Test
  void bufferGrowsForAFastLinkAndShrinksWhenThatIsShaped() {
    saturate(1_000_000_000);
    assertThat(limitBytes).isEqualTo(SendLimit.MAX_BYTES);
    saturate(2_000_000);
    assertThat(limitBytes).isEqualTo(SendLimit.MIN_BYTES);
    assertThat(limit.isBottleneck()).isTrue();
    nowNanos += 2 * SECOND_NANOS;
    assertThat(limit.isBottleneck()).isFalse();
  }

  @Test
  void idleTimeDoesNotShrinkIt() {
    saturate(1_000_000_000);
    nowNanos += 10 * SECOND_NANOS;
    limit.onFull();
    assertThat(limitBytes).isEqualTo(SendLimit.MAX_BYTES);
  }

  @Test
  void shaperThatDropsFirstShrinksIt() {
    saturate(1_000_000_000);
    for (int millis = 0; millis < 100; millis++) {
      nowNanos += 1_000_000;
      limit.onDropped();
    }
    assertThat(limitBytes).isEqualTo(SendLimit.MIN_BYTES);
  }
}
