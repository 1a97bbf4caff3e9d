package dev.weir.softswitch.internal.clock;

import dev.weir.softswitch.EventLoop;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The timers that are too far off for the {@link TimerWheel}, in a binary heap. */
public final class TimerHeap {
  private EventLoop.Timer[] timers = new EventLoop.Timer[64];
  private long[] times = new long[timers.length];
  private int size;

  public TimerHeap() {
    times[0] = Long.MAX_VALUE;
  }

  /** The largest long if there is none. */
  public long firstNanos() {
    return times[0];
  }

  public EventLoop.@Nullable Timer first() {
    return size == 0 ? null : timers[0];
  }

  public void add(EventLoop.Timer timer) {
    if (size == timers.length) {
      timers = Arrays.copyOf(timers, 2 * size);
      times = Arrays.copyOf(times, 2 * size);
    }
    place(timer, size++);
  }

  public void remove(EventLoop.Timer timer) {
    if (timer.position < --size) {
      place(timers[size], timer.position);
    }
    times[size] = Long.MAX_VALUE;
  }

  /** Puts a timer into the hole in the heap, and moves it up or down to where it belongs. */
  private void place(EventLoop.Timer timer, int hole) {
    long time = timer.time;
    int at = hole;
    while (at > 0 && times[(at - 1) / 2] > time) {
      at = move((at - 1) / 2, at);
    }
    for (int child = 2 * at + 1; child < size; child = 2 * at + 1) {
      int earlier = child + 1 < size && times[child + 1] < times[child] ? child + 1 : child;
      if (times[earlier] >= time) {
        break;
      }
      at = move(earlier, at);
    }
    timers[at] = timer;
    times[at] = time;
    timer.position = at;
  }

  private int move(int from, int to) {
    timers[to] = timers[from];
    times[to] = times[from];
    timers[to].position = to;
    return from;
  }
}
