package dev.weir.simulator.internal.transport;

import dev.weir.softswitch.EventLoop;
import java.time.Duration;

/** RFC 6298's timer, with a floor. */
final class RetransmitTimer {

  private static final int MAX_DOUBLINGS = 6;
  private static final long STOPPED = Long.MAX_VALUE;

  private final EventLoop loop;
  private final EventLoop.Timer timer;
  private final Runnable onTimeout;
  private final double minTimeoutNanos;
  private double smoothed;
  private double variation;
  private boolean sampled;
  private int doublings;
  private long deadline = STOPPED;
  private long setFor = STOPPED;

  /** There is no handshake to take a first sample from, so the caller estimates one. */
  RetransmitTimer(EventLoop loop, long estimateNanos, Duration minTimeout, Runnable onTimeout) {
    this.minTimeoutNanos = minTimeout.toNanos();
    this.loop = loop;
    this.onTimeout = onTimeout;
    this.timer = loop.timer(this::fire);
    smoothed = estimateNanos;
    variation = estimateNanos / 2.0;
  }

  void sample(long nanos) {
    variation = sampled ? 0.75 * variation + 0.25 * Math.abs(smoothed - nanos) : nanos / 2.0;
    smoothed = sampled ? 0.875 * smoothed + 0.125 * nanos : nanos;
    sampled = true;
    doublings = 0;
  }

  double smoothedNanos() {
    return smoothed;
  }

  boolean isRunning() {
    return deadline != STOPPED;
  }

  /**
   * Most restarts only move the deadline later, and then the event loop's timer is left as it is.
   */
  void restart() {
    // As in Linux, the minimum applies to the margin above the smoothed RTT, so that a steady long
    // delay never times out.
    deadline =
        loop.nowNanos()
            + ((long) (smoothed + Math.max(minTimeoutNanos, 4 * variation)) << doublings);
    if (deadline < setFor) {
      arm();
    }
  }

  void stop() {
    deadline = STOPPED;
  }

  private void arm() {
    setFor = deadline;
    timer.fireAt(deadline);
  }

  private void fire() {
    setFor = STOPPED;
    if (deadline <= loop.nowNanos()) {
      doublings = Math.min(doublings + 1, MAX_DOUBLINGS);
      stop();
      onTimeout.run();
    } else if (isRunning()) {
      arm();
    }
  }
}
