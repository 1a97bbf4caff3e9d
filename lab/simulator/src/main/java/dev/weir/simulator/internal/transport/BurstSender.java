package dev.weir.simulator.internal.transport;

import dev.weir.simulator.Traffic;
import dev.weir.simulator.internal.net.Headers;
import dev.weir.simulator.internal.net.Nic;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Sends messages as datagrams at one shared pace, a frame of each in turn, and tracks each until it
 * ends. Nothing is sent again, so a message ends when each of its frames has arrived or been
 * dropped. A frame names its message in IPv4's identification field. A message holds its number
 * only while it has frames in the network, so any number can wait in the host.
 */
public final class BurstSender extends UdpSender {
  private static final int IDS = 1 << 16;

  /** Hears that a message has ended. */
  public interface Listener {
    void onEnd(boolean whole);
  }

  private static final class Burst {
    final Listener listener;
    long unsent;
    int id;
    long inFlight;
    long frames;
    boolean whole = true;

    Burst(long bytes, Listener listener) {
      this.unsent = bytes;
      this.listener = listener;
    }
  }

  private final Framer framer;
  private final Deque<Burst> sending = new ArrayDeque<>();
  private final Map<Integer, Burst> open = new HashMap<>();
  private int nextId;
  private boolean opening;

  public BurstSender(Traffic traffic, Framer framer, Pace pace) {
    super(traffic, framer, Long.MAX_VALUE, pace);
    this.framer = framer;
  }

  public void send(long bytes, Listener listener) {
    sending.add(new Burst(bytes, listener));
    wake();
  }

  /** Called when one of the frames has arrived, or has been dropped. */
  public void settle(Headers frame, boolean arrived) {
    Burst burst = open.get(frame.identification());
    if (burst != null) {
      burst.whole &= arrived;
      if (--burst.inFlight == 0) {
        open.remove(burst.id);
        if (burst.unsent == 0) {
          burst.listener.onEnd(burst.whole);
        }
      }
    }
  }

  @Override
  boolean hasMore() {
    return !sending.isEmpty();
  }

  @Override
  public boolean isOpening() {
    return opening;
  }

  @Override
  int take(int maxBytes) {
    Burst burst = sending.remove();
    int bytes = (int) Math.min(maxBytes, burst.unsent);
    burst.unsent -= bytes;
    opening = ++burst.frames <= Nic.OPENING_FRAMES;
    if (burst.inFlight++ == 0) {
      burst.id = freeId();
      open.put(burst.id, burst);
    }
    framer.setIdentification(burst.id);
    if (burst.unsent > 0) {
      sending.add(burst);
    }
    return bytes;
  }

  private int freeId() {
    if (open.size() == IDS) {
      throw new IllegalStateException(
          "the network holds frames of "
              + IDS
              + " UDP flows from one host to another; give the flows a larger size, or the ports less buffer");
    }
    do {
      nextId = (nextId + 1) % IDS;
    } while (open.containsKey(nextId));
    return nextId;
  }
}
