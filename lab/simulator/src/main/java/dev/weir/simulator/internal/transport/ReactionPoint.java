package dev.weir.simulator.internal.transport;

import dev.weir.softswitch.EventLoop;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;

/** QCN's rate limiter (IEEE 802.1Qau): cuts the rate on each message, and recovers it in cycles. */
public final class ReactionPoint implements UdpSender.Pace {
  private static final double MIN_RATE = 5e6;
  private static final double ACTIVE_STEP = 5e6;
  private static final double HYPERACTIVE_STEP = 50e6;
  private static final double CYCLE_BYTES = 150_000;
  private static final double CYCLE_NANOS = 15e6;
  private static final int FAST_RECOVERY_CYCLES = 5;
  private static final double JITTER = 0.15;

  private final EventLoop loop;
  private final EventLoop.Timer timer;
  private final DoubleSupplier lineRate;
  private final RandomGenerator random;
  private boolean limiting;
  private double rate;
  private double target;
  private double bytesLeft;
  private int byteCycles;
  private int timerCycles;

  public ReactionPoint(EventLoop loop, DoubleSupplier lineRate, RandomGenerator random) {
    this.loop = loop;
    this.lineRate = lineRate;
    this.random = random;
    this.timer = loop.timer(this::onTimer);
  }

  public double bitsPerSecond() {
    return limiting ? rate : lineRate.getAsDouble();
  }

  public void onFeedback(int feedback) {
    rate = bitsPerSecond();
    // Further messages within the first cycle do not change the target rate.
    if (!limiting || byteCycles > 0) {
      target = rate;
      bytesLeft = cycle(CYCLE_BYTES, 0);
    }
    limiting = true;
    byteCycles = 0;
    timerCycles = 0;
    rate = Math.max(Math.min(MIN_RATE, rate), rate * (1 - feedback / 128.0));
    timer.fireAt(loop.nowNanos() + (long) cycle(CYCLE_NANOS, 0));
  }

  @Override
  public double gapNanos(int bytes) {
    bytesLeft -= bytes;
    if (limiting && bytesLeft <= 0) {
      bytesLeft = cycle(CYCLE_BYTES, ++byteCycles);
      increase();
    }
    return bytes * 8e9 / bitsPerSecond();
  }

  private void onTimer() {
    if (limiting) {
      timer.fireAt(loop.nowNanos() + (long) cycle(CYCLE_NANOS, ++timerCycles));
      increase();
    }
  }

  private void increase() {
    int both = Math.min(byteCycles, timerCycles) - FAST_RECOVERY_CYCLES;
    if ((byteCycles == 1 || timerCycles == 1) && target > 10 * rate) {
      target /= 8;
    } else if (both > 0) {
      target += HYPERACTIVE_STEP * both;
    } else if (Math.max(byteCycles, timerCycles) > FAST_RECOVERY_CYCLES) {
      target += ACTIVE_STEP;
    }
    rate = (rate + target) / 2;
    limiting = rate < lineRate.getAsDouble();
  }

  private double cycle(double length, int done) {
    return length
        * (done < FAST_RECOVERY_CYCLES ? 1 : 0.5)
        * random.nextDouble(1 - JITTER, 1 + JITTER);
  }
}
