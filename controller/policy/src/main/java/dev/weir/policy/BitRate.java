package dev.weir.policy;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.math.LongMath;
import dev.weir.policy.internal.syntax.Quantity;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The rate of a port or a flow, counting frames as P4 sees them. */
public record BitRate(long bitsPerSecond) {
  private static final String FORMS = "a rate such as 50Mbps, 10Gbps, 10 Gb/s or 10G";
  private static final Pattern UNIT = Pattern.compile("([kmgt]?)(bps|(b|bits?)(/s(ec)?)?|be)?");

  /**
   * Units that mean bytes: a capital B, or a small b in a unit that is all lower case, as in {@code
   * 10mb}.
   */
  private static final Pattern BYTES = Pattern.compile(".?B(ps|(?i:/s(ec)?))?|[kmgt]?b");

  private static final long MIN_BPS = 8_000;
  private static final long MAX_BPS = 1_600_000_000_000L;

  public BitRate {
    checkArgument(
        bitsPerSecond >= MIN_BPS && bitsPerSecond <= MAX_BPS, "a rate must be 8Kbps to 1.6Tbps");
  }

  /** Reads text such as {@code 10Gbps}, or throws with a message that shows the accepted forms. */
  public static BitRate parse(String text) {
    Quantity quantity = Quantity.parse(text, FORMS);
    Matcher unit = UNIT.matcher(quantity.lowerCaseUnit());
    if (BYTES.matcher(quantity.unit()).matches()) {
      throw Quantity.refusal(text, "may mean bits or bytes", FORMS);
    } else if (!unit.matches()) {
      throw Quantity.refusal(text, "is not a rate", FORMS);
    }
    int thousands = unit.group(1).isEmpty() ? 0 : "kmgt".indexOf(unit.group(1)) + 1;
    return new BitRate(quantity.times(LongMath.pow(1000, thousands)));
  }

  /** This rate times the factor, rounded and kept within the supported range. */
  public BitRate times(double factor) {
    return new BitRate(Math.max(MIN_BPS, Math.min(MAX_BPS, Math.round(bitsPerSecond * factor))));
  }

  /** The bytes that this rate carries in the time. */
  public double bytesIn(Duration time) {
    return bitsPerSecond / 8e9 * time.toNanos();
  }

  /** The nanoseconds that this rate needs for the bytes. */
  public double nanosFor(double bytes) {
    return bytes * 8e9 / bitsPerSecond;
  }

  @Override
  public String toString() {
    return Quantity.format(bitsPerSecond, "bps", "Kbps", "Mbps", "Gbps", "Tbps");
  }
}
