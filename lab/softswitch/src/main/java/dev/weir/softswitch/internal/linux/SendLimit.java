package dev.weir.softswitch.internal.linux;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.function.IntConsumer;
import java.util.function.LongSupplier;

/**
 * Sizes a socket's send buffer to a few milliseconds of what its link really carries, as Linux's
 * byte queue limits do for a NIC's ring. What is in that buffer has passed the scheduler, so a
 * strict queue's frame must wait for all of it.
 */
public final class SendLimit {
  /** The least that Linux allows, and its default. Linux doubles what it is given. */
  static final int MIN_BYTES = 2304;

  static final int MAX_BYTES = 106_496;

  /** Roughly what Linux charges for a frame besides its length. */
  private static final int OVERHEAD_BYTES = 768;

  private static final long TARGET_NANOS = 2_000_000;
  private static final long WINDOW_NANOS = 10_000_000;

  /** A link that has not been full for this long has ceased to be the bottleneck. */
  private static final long MEMORY_NANOS = 1_000_000_000;

  private final LongSupplier clock;
  private final IntConsumer resize;
  private int limitBytes = MIN_BYTES;
  private long chargedBytes;
  private long windowBeganNanos;
  private long waitedBeforeWindowNanos;
  private long fullAtNanos;
  private boolean bottleneck;
  private boolean dropped;

  @GuardedBy("this")
  private boolean waiting;

  @GuardedBy("this")
  private long waitBeganNanos;

  @GuardedBy("this")
  private long waitedNanos;

  SendLimit(LongSupplier clock, IntConsumer resize) {
    this.clock = clock;
    this.resize = resize;
    windowBeganNanos = clock.getAsLong();
    resize.accept(limitBytes);
  }

  void onSent(int frames, long bytes) {
    chargedBytes += bytes + (long) frames * OVERHEAD_BYTES;
  }

  /** Called when the buffer has just become full. */
  void onFull() {
    fullAtNanos = clock.getAsLong();
    synchronized (this) {
      waiting = true;
      waitBeganNanos = fullAtNanos;
    }
    adjust(fullAtNanos);
  }

  /** Called when the buffer has room again. */
  synchronized void onRoom() {
    waitedNanos = waitedNanos();
    waiting = false;
  }

  /**
   * Called when the interface's own queue has overflowed, which shows that it is shorter than the
   * buffer.
   */
  void onDropped() {
    dropped = true;
    adjust(clock.getAsLong());
  }

  /** Whether the port spends most of its time waiting for the link. */
  public boolean isBottleneck() {
    bottleneck = bottleneck && clock.getAsLong() - fullAtNanos < MEMORY_NANOS;
    return bottleneck;
  }

  /**
   * The total time for which the buffer has been full. Only this method may be called from any
   * thread.
   */
  synchronized long waitedNanos() {
    return waitedNanos + (waiting ? clock.getAsLong() - waitBeganNanos : 0);
  }

  private void adjust(long nowNanos) {
    long elapsed = nowNanos - windowBeganNanos;
    if (elapsed < WINDOW_NANOS) {
      return;
    }
    long waited = waitedNanos();
    bottleneck = 2 * (waited - waitedBeforeWindowNanos) > elapsed;
    // The limit at most doubles, so that a shaper's burst is not mistaken for its rate.
    double wanted = Math.min((double) chargedBytes * TARGET_NANOS / elapsed, 2.0 * limitBytes);
    if (dropped) {
      wanted = limitBytes / 2.0;
    } else if (!bottleneck) {
      // The link may have been idle for lack of traffic, and so be faster than it has shown.
      wanted = Math.max(wanted, limitBytes);
    }
    int next = (int) Math.max(MIN_BYTES, Math.min(MAX_BYTES, wanted));
    if (next != limitBytes) {
      limitBytes = next;
      resize.accept(next);
    }
    windowBeganNanos = nowNanos;
    waitedBeforeWindowNanos = waited;
    chargedBytes = 0;
    dropped = false;
  }
}
