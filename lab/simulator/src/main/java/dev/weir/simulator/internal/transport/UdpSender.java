package dev.weir.simulator.internal.transport;

import dev.weir.simulator.Traffic;
import dev.weir.simulator.internal.net.Nic;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import org.jspecify.annotations.Nullable;

/** Sends datagrams at a pace. */
public class UdpSender extends Nic.Source {
  /** Gives the time from a frame of some length to the next. */
  public interface Pace {
    double gapNanos(int bytes);
  }

  private final Pace pace;
  private final Framer framer;
  private final EventLoop loop;
  private final Nic nic;
  private final EventLoop.Timer timer;
  private final long stopNanos;
  private final int payloadBytes;
  private double dueNanos;

  public UdpSender(Traffic traffic, Framer framer, long stopNanos, Pace pace) {
    this.pace = pace;
    this.framer = framer;
    this.stopNanos = stopNanos;
    loop = framer.from.loop;
    nic = framer.from.nic;
    timer = loop.timer(() -> nic.wake(this));
    payloadBytes = traffic.payloadBytes();
  }

  public void start() {
    dueNanos = loop.nowNanos();
    wake();
  }

  final void wake() {
    nic.wake(this);
  }

  boolean hasMore() {
    return true;
  }

  /** The payload of the next frame. */
  int take(int maxBytes) {
    return maxBytes;
  }

  @Override
  public @Nullable Frame poll() {
    long now = loop.nowNanos();
    if (now >= stopNanos || !hasMore()) {
      return null;
    } else if (now < (long) dueNanos) {
      timer.fireAt((long) dueNanos);
      return null;
    }
    Frame frame = framer.udp(take(payloadBytes));
    // A flow that had to wait for the link may catch up by one frame, and no more.
    dueNanos = Math.max(dueNanos + pace.gapNanos(frame.length()), (double) now);
    return frame;
  }
}
