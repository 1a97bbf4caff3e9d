package dev.weir.simulator.internal.transport;

import dev.weir.simulator.Traffic;
import dev.weir.simulator.internal.net.Headers;
import dev.weir.simulator.internal.net.Nic;
import dev.weir.simulator.internal.net.SimulatedHost;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** The receiving end of an open TCP connection: ACKs with SACK blocks (RFC 2018) and ECN echoes. */
public final class TcpReceiver implements SimulatedHost.Socket {

  /** Well below the sender's minimum retransmission timeout. */
  private static final long ACK_DELAY_NANOS = 1_000_000;

  /** As in Linux, a new connection's first segments are each acknowledged at once. */
  private static final int QUICK_ACKS = 16;

  private final Framer framer;
  private final LongConsumer onDelivery;
  private final boolean echoesEachMark;

  private final OutOfOrderQueue runs = new OutOfOrderQueue();
  private final Traffic.Habits habits;
  private final EventLoop.Timer delayed;
  private final EventLoop.Timer interrupt;
  private final List<Frame> gathered = new ArrayList<>();

  private long expected;
  private long segments;
  private boolean echo;

  public TcpReceiver(Traffic traffic, Framer framer, LongConsumer onDelivery) {
    this.framer = framer;
    this.onDelivery = onDelivery;
    this.habits = traffic.habits();
    this.delayed = framer.from.loop.timer(this::acknowledge);
    this.interrupt = framer.from.loop.timer(this::flush);
    this.echoesEachMark = TransportModel.SimulatedTcp.of(traffic.transport()).echoesEachMark();
  }

  @Override
  public void receive(Headers segment) {
    // RFC 8257: a change of mark is acknowledged at once, and no ACK covers segments of both kinds.
    boolean changed = echoesEachMark && echo != segment.isMarked();
    if (changed && delayed.isSet()) {
      acknowledge();
    }
    // RFC 3168 repeats the echo until the sender says that it has cut its window.
    echo = segment.isMarked() || (echo && !echoesEachMark && !segment.has(Headers.CWR));
    long first = expected + (segment.sequence() - (int) expected);
    long end = first + segment.payloadBytes();
    segments++;
    boolean mayWait =
        habits.delayedAck()
            && segments > QUICK_ACKS
            && !changed
            && first == expected
            && runs.isEmpty()
            && !delayed.isSet();
    if (first > expected) {
      runs.hold(first, end);
    } else if (end > expected) {
      long next = runs.join(end);
      onDelivery.accept(next - expected);
      expected = next;
    }
    if (mayWait) {
      delayed.fireAt(framer.from.loop.nowNanos() + ACK_DELAY_NANOS);
    } else {
      acknowledge();
    }
  }

  private void acknowledge() {
    Frame ack = framer.tcp(0, expected, echo ? Headers.ECE : 0, Headers.NOT_ECT, 0, runs.blocks());
    for (int block = 0; block < runs.blocks(); block++) {
      framer.setSack(ack, block, runs.first(block), runs.end(block));
    }
    delayed.cancel();
    if (habits.coalesce().isZero()) {
      framer.from.nic.send(ack, segments <= Nic.OPENING_FRAMES);
      return;
    }
    gathered.add(ack);
    if (!interrupt.isSet()) {
      interrupt.fireAt(framer.from.loop.nowNanos() + habits.coalesce().toNanos());
    }
  }

  private void flush() {
    gathered.forEach(ack -> framer.from.nic.send(ack, false));
    gathered.clear();
  }
}
