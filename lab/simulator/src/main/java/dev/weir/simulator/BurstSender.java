package dev.weir.simulator;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Sends messages as datagrams behind one pace, a frame of each in turn. Nothing is acknowledged, so
 * a message is done when its last frame has left.
 */
final class BurstSender extends UdpSender {
  private static final class Burst {
    final Runnable onDone;
    long left;

    Burst(long left, Runnable onDone) {
      this.left = left;
      this.onDone = onDone;
    }
  }

  private final Deque<Burst> bursts = new ArrayDeque<>();

  BurstSender(Traffic traffic, Framer framer, Pace pace) {
    super(traffic, framer, Long.MAX_VALUE, pace);
  }

  void send(long bytes, Runnable onDone) {
    bursts.add(new Burst(bytes, onDone));
    wake();
  }

  @Override
  boolean hasMore() {
    return !bursts.isEmpty();
  }

  @Override
  int take(int mostBytes) {
    Burst burst = bursts.remove();
    int bytes = (int) Math.min(mostBytes, burst.left);
    burst.left -= bytes;
    if (burst.left > 0) {
      bursts.add(burst);
    } else {
      burst.onDone.run();
    }
    return bytes;
  }
}
