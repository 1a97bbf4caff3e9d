package dev.weir.softswitch.internal.clock;

import static java.util.Objects.requireNonNull;

import dev.weir.softswitch.EventLoop;
import org.jspecify.annotations.Nullable;

/**
 * The timers that are due soon, which is nearly all of them, in a bucket for each nanosecond.
 * Nothing is sorted, because in a fabric the other timers are seldom in the CPU's cache.
 */
public final class TimerWheel {
  /**
   * How far ahead a timer may be. Each bit of {@link #groups} stands for one long of {@link #used}.
   */
  public static final int REACH_NANOS = 8 * Long.SIZE * Long.SIZE;

  private final EventLoop.@Nullable Timer[] buckets = new EventLoop.Timer[REACH_NANOS];
  private final long[] used = new long[REACH_NANOS / Long.SIZE];
  private final long[] groups = new long[used.length / Long.SIZE];

  public void add(EventLoop.Timer timer) {
    int bucket = (int) timer.time & (REACH_NANOS - 1);
    timer.next = null;
    EventLoop.Timer last = buckets[bucket];
    if (last != null) {
      while (last.next != null) {
        last = last.next;
      }
      last.next = timer;
      return;
    }
    buckets[bucket] = timer;
    used[bucket >> 6] |= 1L << bucket;
    groups[bucket >> 12] |= 1L << (bucket >> 6);
  }

  public void remove(EventLoop.Timer timer) {
    int bucket = (int) timer.time & (REACH_NANOS - 1);
    EventLoop.Timer before = buckets[bucket];
    if (before != timer) {
      while (requireNonNull(before).next != timer) {
        before = before.next;
      }
      before.next = timer.next;
      return;
    }
    buckets[bucket] = timer.next;
    if (timer.next == null) {
      long left = used[bucket >> 6] &= ~(1L << bucket);
      groups[bucket >> 12] &= ~((left == 0 ? 1L : 0) << (bucket >> 6));
    }
  }

  /** The earliest. None may be due before {@code nowNanos}. */
  public EventLoop.@Nullable Timer first(long nowNanos) {
    int bucket = (int) nowNanos & (REACH_NANOS - 1);
    long later = used[bucket >> 6] >>> bucket;
    if (later != 0) {
      return buckets[bucket + Long.numberOfTrailingZeros(later)];
    }
    int group = bucket >> 12;
    long words = groups[group] & -2L << (bucket >> 6);
    for (int turn = 0; words == 0; turn++) {
      if (turn == groups.length) {
        return null;
      }
      group = (group + 1) & (groups.length - 1);
      words = groups[group];
    }
    int word = group << 6 | Long.numberOfTrailingZeros(words);
    return buckets[word << 6 | Long.numberOfTrailingZeros(used[word])];
  }
}
