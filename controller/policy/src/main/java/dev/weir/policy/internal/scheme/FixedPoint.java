package dev.weir.policy.internal.scheme;

import com.google.common.math.LongMath;
import dev.weir.policy.BitRate;
import java.math.RoundingMode;

/** The fixed-point formats of {@code types.p4}. P4 has neither fractions nor division. */
public final class FixedPoint {
  public static final int ROUND_BITS = 4;

  private static final int RATE_BITS = 16;
  private static final int FRACTION_BITS = 24;
  private static final int INVERSE_BITS = 32;

  private FixedPoint() {}

  /** From {@code round_t}. */
  public static double fromRound(int bits) {
    return Integer.toUnsignedLong(bits) / (double) (1 << ROUND_BITS);
  }

  /** As {@code rate_t}. */
  public static long rate(BitRate rate) {
    return Math.round(rate.bitsPerSecond() / 8e6 * (1 << RATE_BITS));
  }

  /** As {@code fraction_t}. */
  public static long fraction(double value) {
    return Math.round(value * (1 << FRACTION_BITS));
  }

  /** As {@code inverse_t}. */
  public static long inverse(long divisor) {
    return LongMath.divide(1L << INVERSE_BITS, divisor, RoundingMode.CEILING);
  }
}
