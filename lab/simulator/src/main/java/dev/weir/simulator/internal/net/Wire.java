package dev.weir.simulator.internal.net;

import dev.weir.softswitch.DelayLine;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a link: frames come out in order, a fixed delay after their last bit went in.
 */
public final class Wire extends DelayLine {
  private final long delayNanos;
  private final Consumer<Frame> receiver;
  private @Nullable Pcap capture;

  public Wire(EventLoop loop, long delayNanos, Consumer<Frame> receiver) {
    super(loop);
    this.delayNanos = delayNanos;
    this.receiver = receiver;
  }

  /** Writes each frame to a file as its last bit goes in. */
  public void capture(Pcap file) {
    capture = file;
  }

  /** The bytes of hosts' frames that are on their way. */
  public long bytesInFlight() {
    return frames().mapToLong(Headers::hostBytes).sum();
  }

  public void carry(Frame frame, long sentNanos) {
    if (capture != null) {
      capture.write(frame, sentNanos);
    }
    add(frame, sentNanos + delayNanos);
  }

  @Override
  protected void deliver(Frame frame) {
    receiver.accept(frame);
  }
}
