package dev.weir.softswitch;

import dev.weir.softswitch.internal.clock.TimerHeap;
import dev.weir.softswitch.internal.clock.TimerWheel;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A clock that moves from one timer to the next. Whoever drives it decides whether it runs as fast
 * as possible or in step with the wall clock. Everything that uses a loop is guarded by its lock.
 */
public final class EventLoop {
  private static final int IDLE = -1;
  private static final int IN_WHEEL = -2;

  private final ReentrantLock lock = new ReentrantLock(true);
  private final TimerWheel soon = new TimerWheel();
  private final TimerHeap later = new TimerHeap();
  private long now;
  private LongSupplier wall = () -> 0;
  private Runnable wake = () -> {};

  /**
   * A timer is set for at most one time, and reusing it allocates nothing. Classes on the packet
   * path extend it, which saves two objects on each packet's way.
   */
  public abstract static class Timer {
    private final EventLoop loop;
    @Internal public long time;

    /** Its position in the heap, or else {@code IDLE} or {@code IN_WHEEL}. */
    @Internal public int position = IDLE;

    /** The next timer in its bucket of the wheel. */
    @Internal public @Nullable Timer next;

    protected Timer(EventLoop loop) {
      this.loop = loop;
    }

    protected abstract void fire();

    public final boolean isSet() {
      return position != IDLE;
    }

    /** Sets or moves the timer. A time that has passed means now. */
    public final void fireAt(long nanos) {
      cancel();
      time = Math.max(nanos, loop.now);
      if (time - loop.now < TimerWheel.REACH_NANOS) {
        position = IN_WHEEL;
        loop.soon.add(this);
      } else {
        loop.later.add(this);
      }
    }

    public final void cancel() {
      if (position == IN_WHEEL) {
        loop.soon.remove(this);
      } else if (position != IDLE) {
        loop.later.remove(this);
      }
      position = IDLE;
    }
  }

  public long nowNanos() {
    return now;
  }

  public Timer timer(Runnable action) {
    return new Timer(this) {
      @Override
      protected void fire() {
        action.run();
      }
    };
  }

  /** When the next timer fires; the largest long if none is set. */
  long nextNanos() {
    Timer first = first();
    return first == null ? Long.MAX_VALUE : first.time;
  }

  /** Fires, in order, every timer that is due by then, and leaves the clock at that time. */
  public void runUntil(long nanos) {
    lock.lock();
    try {
      for (Timer timer = first(); timer != null && timer.time <= nanos; timer = first()) {
        now = timer.time;
        timer.cancel();
        timer.fire();
      }
      now = Math.max(now, nanos);
    } finally {
      lock.unlock();
    }
  }

  /** Runs something from any thread, between two timers. */
  public <T> T call(Supplier<T> work) {
    return callQuietly(
        () -> {
          long next = nextNanos();
          T result = work.get();
          if (nextNanos() < next) {
            wake.run();
          }
          return result;
        });
  }

  /**
   * Makes each call first bring the clock up to the wall clock, and wake the driver if it sets an
   * earlier timer.
   */
  void follow(LongSupplier wallNanos, Runnable wakeDriver) {
    wall = wallNanos;
    wake = wakeDriver;
  }

  /** As {@link #call}, for the thread that drives the loop and so needs no waking. */
  <T> T callQuietly(Supplier<T> work) {
    lock.lock();
    try {
      if (wall.getAsLong() > now) {
        runUntil(wall.getAsLong());
      }
      return work.get();
    } finally {
      lock.unlock();
    }
  }

  /** As {@link #call}, without a result. */
  public void run(Runnable work) {
    call(
        () -> {
          work.run();
          return true;
        });
  }

  private @Nullable Timer first() {
    Timer first = soon.first(now);
    return first != null && first.time < later.firstNanos() ? first : later.first();
  }
}
