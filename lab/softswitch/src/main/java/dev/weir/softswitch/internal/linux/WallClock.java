package dev.weir.softswitch.internal.linux;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** Nanoseconds since a switch started, and the same for the dates that Linux stamps on frames. */
public final class WallClock {
  private static final long COMPARISON_GAP_NANOS = 100_000_000;

  /** A comparison that takes longer was interrupted, and is off by as much. */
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

  /** Keeps up with a date that is set while the switch runs. */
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
