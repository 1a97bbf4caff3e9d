package dev.weir.server;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Which revisions to keep: the newest {@code count}, and all that are younger than {@code age}. The
 * one in force is always kept. With neither, all are.
 */
public record Retention(OptionalLong count, Optional<Duration> age) {
  public static final Retention ALL = new Retention(OptionalLong.empty(), Optional.empty());

  public Retention {
    checkArgument(count.orElse(1) >= 1, "at least one revision must be kept");
    checkArgument(!age.orElse(Duration.ZERO).isNegative(), "the age must not be negative");
  }
}
