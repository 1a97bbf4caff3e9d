package dev.weir.softswitch.internal.linux;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * Gives the nanoseconds since a switch started, and converts Linux's frame timestamps to that
 * scale.
 */
public final class WallClock {
  private static final long COMPARISON_GAP_NANOS = 100_000_000;

  /**
   * A comparison of the two clocks that takes longer than this was interrupted, and is inaccurate
   * by that much.
   */
  private static final long MAX_COMPARISON_NANOS = 20_000;

  private final long origin = System.nanoTime();
  private long originDateNanos = dateNanos();
  private long compareAtNanos;

  public long nowNanos() {
    return System.nanoTime() - origin;
  }

  public long fromDate(long nanosSince1970) {
    return nanosSince1970 - originDateNanos;
  }

  /** Follows changes to the system's date while the switch runs. */
  public void compareIfDue(long nowNanos) {
    if (nowNanos >= compareAtNanos) {
      compareAtNanos = nowNanos + COMPARISON_GAP_NANOS;
      long before = nowNanos();
      long date = dateNanos();
      if (nowNanos() - before < MAX_COMPARISON_NANOS) {
        originDateNanos = date - before;
      }
    }
  }

  private static long dateNanos() {
    return ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
  }
}
