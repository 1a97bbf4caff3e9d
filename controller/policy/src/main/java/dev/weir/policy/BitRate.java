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

  /** A capital B, or a small one where the letters' case shows nothing, as in {@code 10mb}. */
  private static final Pattern BYTES = Pattern.compile(".?B(ps|(?i:/s(ec)?))?|[kmgt]?b");

  private static final long SLOWEST = 8_000;
  private static final long FASTEST = 1_600_000_000_000L;

  public BitRate {
    checkArgument(
        bitsPerSecond >= SLOWEST && bitsPerSecond <= FASTEST, "a rate must be 8Kbps to 1.6Tbps");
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

  /** This rate scaled, to the nearest that can be had. */
  public BitRate times(double factor) {
    return new BitRate(Math.max(SLOWEST, Math.min(FASTEST, Math.round(bitsPerSecond * factor))));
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
