package dev.weir.server.internal.time;

import java.time.Duration;
import java.util.SplittableRandom;

/** A clock, and a way to run jobs repeatedly by it. */
public interface Scheduler {
  /** Work that is done in turns, one at a time. A turn may wait for a peer, but never sleeps. */
  interface Job {
    /** Takes a turn, and gives the time until the next, unless it is woken sooner. */
    Duration run();

    /** Called after the last turn. */
    default void end() {}
  }

  /** A handle on a scheduled job. */
  interface Task {
    void start();

    /** Brings the next turn forward. Any thread may call it, also during a turn. */
    void wake();

    /** Does not wait for a turn that has begun. */
    void stop();

    void awaitStop();
  }

  /** As {@link System#nanoTime}. */
  long nanoTime();

  /** For jitter. A simulation gives the same numbers on each run. */
  SplittableRandom newRandom();

  Task newTask(String name, Job job);

  /** How long it is until a reading of {@link #nanoTime}; negative once that has passed. */
  default Duration until(long nanos) {
    return Duration.ofNanos(nanos - nanoTime());
  }

  /** What {@link #nanoTime} will read after this much time. */
  default long after(Duration time) {
    return nanoTime() + time.toNanos();
  }

  default boolean hasReached(long nanos) {
    return nanos - nanoTime() <= 0;
  }
}
