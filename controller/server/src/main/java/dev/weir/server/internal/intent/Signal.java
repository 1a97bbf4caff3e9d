package dev.weir.server.internal.intent;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.concurrent.TimeUnit;

/** Tells those who wait that the intent, or a switch's status, may have changed. */
public final class Signal {
  @GuardedBy("this")
  private long raised;

  public synchronized void raise() {
    raised++;
    notifyAll();
  }

  /** Read this before looking at what may change, and then pass it to {@link #await}. */
  public synchronized long mark() {
    return raised;
  }

  /** False if the deadline, by {@link System#nanoTime}, comes first. */
  public synchronized boolean await(long mark, long deadlineNanos) throws InterruptedException {
    while (raised == mark && deadlineNanos - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadlineNanos - System.nanoTime());
    }
    return deadlineNanos - System.nanoTime() > 0;
  }
}
