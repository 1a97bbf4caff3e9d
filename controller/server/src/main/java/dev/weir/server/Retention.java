package dev.weir.server;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Which revisions to keep: the newest {@code count}, and all that are younger than {@code age}. The
 * one in force is always kept. With neither, all are.
 */
public record Retention(OptionalLong count, Optional<Duration> age) {
  public static final Retention ALL = new Retention(OptionalLong.empty(), Optional.empty());

  private static final int PAGE = 1000;

  public Retention {
    checkArgument(count.orElse(1) >= 1, "at least one revision must be kept");
    checkArgument(!age.orElse(Duration.ZERO).isNegative(), "the age must not be negative");
  }

  /** The number below which revisions may go. */
  long cutoff(Store store, long newest, Instant now) {
    long oldest = store.oldest();
    if (equals(ALL) || newest - oldest < count.orElse(1)) {
      return oldest;
    }
    long cutoff = newest;
    // The history may have gaps, so the newest are counted and not worked out.
    long left = count.orElse(1) - 1;
    while (left > 0 && cutoff > oldest) {
      List<Revision.Heading> page = store.history(cutoff, (int) Math.min(left, PAGE));
      cutoff = page.isEmpty() ? oldest : Iterables.getLast(page).number();
      left -= page.size();
    }
    return age.isEmpty() ? cutoff : firstSince(store, now.minus(age.get()), oldest, cutoff);
  }

  /** Goes up from the oldest, since members' clocks may put times out of order. */
  private static long firstSince(Store store, Instant time, long oldest, long limit) {
    for (long first = oldest; first < limit; first += PAGE) {
      for (Revision.Heading heading :
          Lists.reverse(store.history(Math.min(limit, first + PAGE), PAGE))) {
        if (heading.time().isAfter(time)) {
          return heading.number();
        }
      }
    }
    return limit;
  }
}
