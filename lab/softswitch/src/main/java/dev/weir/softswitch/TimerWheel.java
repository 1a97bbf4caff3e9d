package dev.weir.softswitch;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * The timers that are due soon, which are nearly all, in buckets of 8 ns. Adding one and finding
 * the first take the same time however many there are. Those with the same time stay in order.
 */
final class TimerWheel {
  private static final int BUCKET_BITS = 3;
  private static final int BUCKETS = Long.SIZE * Long.SIZE;

  /** A bucket short of a full turn, so that no bucket holds timers of two turns. */
  static final long REACH_NANOS = (BUCKETS - 1) << BUCKET_BITS;

  private final EventLoop.@Nullable Timer[] buckets = new EventLoop.Timer[BUCKETS];

  /** A bit for each bucket in use, and in {@link #words} one for each of these that is not 0. */
  private final long[] used = new long[Long.SIZE];

  private long words;

  void add(EventLoop.Timer timer) {
    int bucket = bucket(timer.time);
    EventLoop.Timer before = buckets[bucket];
    if (before == null || before.time > timer.time) {
      timer.next = before;
      buckets[bucket] = timer;
      used[bucket >> 6] |= 1L << bucket;
      words |= 1L << (bucket >> 6);
      return;
    }
    while (before.next != null && before.next.time <= timer.time) {
      before = before.next;
    }
    timer.next = before.next;
    before.next = timer;
  }

  void remove(EventLoop.Timer timer) {
    int bucket = bucket(timer.time);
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
      words &= ~((left == 0 ? 1L : 0) << (bucket >> 6));
    }
  }

  /** The earliest. None may be due before {@code nowNanos}. */
  EventLoop.@Nullable Timer first(long nowNanos) {
    int bucket = bucket(nowNanos);
    long later = used[bucket >> 6] >>> bucket;
    if (later != 0) {
      return buckets[bucket + Long.numberOfTrailingZeros(later)];
    } else if (words == 0) {
      return null;
    }
    int from = (bucket >> 6) + 1;
    int word = (from + Long.numberOfTrailingZeros(Long.rotateRight(words, from))) & (Long.SIZE - 1);
    return buckets[word << 6 | Long.numberOfTrailingZeros(used[word])];
  }

  private static int bucket(long nanos) {
    return (int) (nanos >> BUCKET_BITS) & (BUCKETS - 1);
  }
}
