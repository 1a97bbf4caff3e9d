package dev.weir.policy.internal.scheme;

import static com.google.common.base.Preconditions.checkArgument;

import dev.weir.policy.Bytes;
import dev.weir.policy.Durations;
import dev.weir.policy.Node;
import java.time.Duration;
import java.util.Optional;

/** Reads buffers, thresholds and periods, within what the data plane can count. */
public final class Sizes {
  public static final long MAX_BYTES = 256_000_000;
  private static final Duration MIN_PERIOD = Duration.ofNanos(100_000);
  private static final Duration MAX_PERIOD = Duration.ofMinutes(1);

  private Sizes() {}

  public static Optional<Bytes> positive(Node node) {
    return between(node, 1, MAX_BYTES);
  }

  public static Optional<Bytes> atLeastAFrame(Node node) {
    return between(node, Bytes.FRAME, MAX_BYTES);
  }

  public static Optional<Bytes> between(Node node, long min, long max) {
    return node.as(
        text -> {
          Bytes size = Bytes.parse(text);
          checkArgument(
              size.count() >= min && size.count() <= max,
              "must be from %s to %s, not %s",
              new Bytes(min),
              new Bytes(max),
              size);
          return size;
        });
  }

  /** A time that the data plane's clock can measure. */
  public static Optional<Duration> period(Node node) {
    return node.as(
        text -> {
          Duration time = Durations.parse(text);
          checkArgument(
              time.compareTo(MIN_PERIOD) >= 0 && time.compareTo(MAX_PERIOD) <= 0,
              "must be from 100us to 60s");
          return time;
        });
  }
}
