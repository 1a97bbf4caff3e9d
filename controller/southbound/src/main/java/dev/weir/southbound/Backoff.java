package dev.weir.southbound;

import java.time.Duration;
import java.util.random.RandomGenerator;

/**
 * Exponential backoff with jitter. The maximum pause is short, so that a switch's restart is
 * noticed soon.
 */
public final class Backoff {
  private static final Duration FIRST = Duration.ofMillis(50);
  private static final Duration MAX_PAUSE = Duration.ofMillis(800);
  private static final double JITTER = 0.2;

  private final RandomGenerator random;
  private long nanos = FIRST.toNanos();

  public Backoff(RandomGenerator random) {
    this.random = random;
  }

  public Duration next() {
    Duration pause = Duration.ofNanos((long) (nanos * random.nextDouble(1 - JITTER, 1 + JITTER)));
    nanos = Math.min(2 * nanos, MAX_PAUSE.toNanos());
    return pause;
  }

  public void reset() {
    nanos = FIRST.toNanos();
  }
}
