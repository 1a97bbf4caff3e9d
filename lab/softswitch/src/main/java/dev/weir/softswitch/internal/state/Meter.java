package dev.weir.softswitch.internal.state;

/** A two-rate three-colour marker (RFC 2698), blind to colour. Both buckets begin full. */
public final class Meter {
  static final long GREEN = 0;
  private static final long YELLOW = 1;
  private static final long RED = 2;

  /** Tokens are kept in billionths, so that a nanosecond adds a whole number of them. */
  private static final double PARTS = 1e9;

  /** Rates are for a second. The unit is the meter's: bytes or packets. */
  public record Rates(long committed, long committedBurst, long peak, long peakBurst) {}

  public final Rates rates;
  private double committed;
  private double peak;
  private long filledAtNanos;

  public Meter(Rates rates) {
    this.rates = rates;
    committed = rates.committedBurst() * PARTS;
    peak = rates.peakBurst() * PARTS;
  }

  long mark(long nowNanos, int units) {
    double elapsed = (double) (nowNanos - filledAtNanos);
    filledAtNanos = nowNanos;
    committed = Math.min(rates.committedBurst() * PARTS, committed + elapsed * rates.committed());
    peak = Math.min(rates.peakBurst() * PARTS, peak + elapsed * rates.peak());
    double needed = units * PARTS;
    if (peak < needed) {
      return RED;
    }
    peak -= needed;
    if (committed < needed) {
      return YELLOW;
    }
    committed -= needed;
    return GREEN;
  }
}
