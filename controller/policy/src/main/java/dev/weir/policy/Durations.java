package dev.weir.policy;

import static com.google.common.base.Preconditions.checkArgument;

import dev.weir.policy.internal.syntax.Quantity;
import java.time.Duration;

/** Reads and writes times such as {@code 500us}. */
public final class Durations {
  private static final String FORMS = "a time such as 500us, 200ms or 2s";

  private Durations() {}

  /** Reads a time, or throws with a message that shows the accepted forms. */
  public static Duration parse(String text) {
    Quantity quantity = Quantity.parse(text, FORMS);
    long nanos =
        switch (quantity.lowerCaseUnit()) {
          case "", "ns", "nsec", "nanosecond", "nanoseconds" -> 1;
          case "us", "μs", "usec", "μsec", "microsecond", "microseconds" -> 1_000;
          case "ms", "msec", "millisecond", "milliseconds" -> 1_000_000;
          case "s", "sec", "secs", "second", "seconds" -> 1_000_000_000;
          case "min", "mins", "minute", "minutes" -> 60_000_000_000L;
          case "h", "hour", "hours" -> 3_600_000_000_000L;
          case "d", "day", "days" -> 86_400_000_000_000L;
          case "m" -> throw Quantity.refusal(text, "may mean minutes or milliseconds", "min or ms");
          default -> throw Quantity.refusal(text, "is not a time", FORMS);
        };
    return Duration.ofNanos(quantity.times(nanos));
  }

  /** Reads a time that must be more than zero. */
  public static Duration parsePositive(String text) {
    Duration time = parse(text);
    checkArgument(!time.isZero(), "must be more than zero");
    return time;
  }

  static Duration dividedBy(Duration time, double factor) {
    return Duration.ofNanos(Math.round(time.toNanos() / factor));
  }

  /** Writes a time so that {@link #parse} reads it back exactly. */
  public static String format(Duration time) {
    return time.isZero() ? "0s" : Quantity.format(time.toNanos(), "ns", "us", "ms", "s");
  }
}
