package dev.weir.server;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.concurrent.TimeUnit;

/** Tells those who wait that the intent, or a switch's status, may have changed. */
final class Signal {
  @GuardedBy("this")
  private long raised;

  synchronized void raise() {
    raised++;
    notifyAll();
  }

  /** Read this before looking at what may change, and then pass it to {@link #await}. */
  synchronized long mark() {
    return raised;
  }

  /** False if the deadline, by {@link System#nanoTime}, comes first. */
  synchronized boolean await(long mark, long deadlineNanos) throws InterruptedException {
    while (raised == mark && deadlineNanos - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadlineNanos - System.nanoTime());
    }
    return deadlineNanos - System.nanoTime() > 0;
  }
}
