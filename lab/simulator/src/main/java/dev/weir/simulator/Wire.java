package dev.weir.simulator;

import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import java.util.ArrayDeque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a link: frames come out in order, a fixed delay after their last bit went in.
 */
final class Wire {
  final long delayNanos;

  private final EventLoop.Timer timer;
  private final Consumer<Frame> receiver;
  private final ArrayDeque<Frame> frames = new ArrayDeque<>();
  private final LongQueue arrivals = new LongQueue();
  private @Nullable Pcap capture;

  Wire(EventLoop loop, long delayNanos, Consumer<Frame> receiver) {
    this.delayNanos = delayNanos;
    this.receiver = receiver;
    this.timer = loop.timer(this::deliver);
  }

  /** Writes each frame to a file as its last bit goes in. */
  void capture(Pcap file) {
    capture = file;
  }

  /** The bytes of hosts' frames that are on their way. */
  long bytesInFlight() {
    return frames.stream().mapToLong(Headers::hostBytes).sum();
  }

  void carry(Frame frame, long sentNanos) {
    if (capture != null) {
      capture.write(frame, sentNanos);
    }
    if (frames.isEmpty()) {
      timer.fireAt(sentNanos + delayNanos);
    }
    frames.add(frame);
    arrivals.add(sentNanos + delayNanos);
  }

  private void deliver() {
    Frame frame = frames.remove();
    arrivals.remove();
    if (!frames.isEmpty()) {
      timer.fireAt(arrivals.peek());
    }
    receiver.accept(frame);
  }
}
