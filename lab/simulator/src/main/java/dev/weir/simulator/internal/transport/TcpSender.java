package dev.weir.simulator.internal.transport;

import com.google.common.math.LongMath;
import com.google.common.primitives.Longs;
import dev.weir.simulator.Traffic;
import dev.weir.simulator.internal.net.Headers;
import dev.weir.simulator.internal.net.Nic;
import dev.weir.simulator.internal.net.SimulatedHost;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** The sending end of an open TCP connection, with SACK recovery and ECN. */
public final class TcpSender extends Nic.Source implements SimulatedHost.Socket {
  /** A sender with LSO waits until it can send this part of its window at once, as Linux does. */
  private static final int LSO_WINDOW_DIVISOR = 3;

  private static final int LSO_BYTES = 65_536;

  /** Hears how the flow fares. */
  public interface Listener {
    void onRoundTrip(long nanos);

    void onTimeout();

    void onComplete();
  }

  private final Traffic traffic;
  private final long totalBytes;
  private final long segments;
  private final Framer framer;
  private final EventLoop loop;
  private final Scoreboard board = new Scoreboard();
  private final Window window;
  private final RetransmitTimer timer;
  private final boolean usesEcn;
  private final Listener listener;
  private final int segmentBytes;
  private final int ownDscp;
  private final long stopNanos;

  /**
   * The window is cut only once for each window of data: not again until this segment is
   * acknowledged.
   */
  private long cutUntil = Scoreboard.NONE;

  private long burstLeft;
  private boolean mayGrow = true;
  private boolean mustRetransmit;
  private boolean mustSayReduced;

  /**
   * If the window has not been filled since this segment was sent, it is not what limits the flow,
   * and must not grow.
   */
  private long filledUntil;

  public TcpSender(
      Traffic traffic,
      Framer framer,
      long totalBytes,
      long stopNanos,
      long roundTripNanos,
      Listener listener) {
    this.traffic = traffic;
    this.listener = listener;
    this.framer = framer;
    this.stopNanos = stopNanos;
    loop = framer.from.loop;
    usesEcn = traffic.transport().usesEcn();
    window = Window.of(traffic.transport(), traffic.habits().tuning());
    ownDscp = framer.dscp();
    segmentBytes = traffic.payloadBytes();
    this.totalBytes = totalBytes;
    segments = LongMath.divide(totalBytes, segmentBytes, RoundingMode.CEILING);
    timer =
        new RetransmitTimer(
            loop, roundTripNanos, traffic.habits().tuning().leastTimeout(), this::timeOut);
  }

  @Override
  public @Nullable Frame poll() {
    long lost = board.nextLost();
    boolean fresh = lost == Scoreboard.NONE;
    if (fresh && (board.next() == segments || loop.nowNanos() >= stopNanos)) {
      return null;
    } else if (fresh ? !maySendNew() : !mustRetransmit && board.inFlight() + 1 > window.size) {
      filledUntil = board.next();
      return null;
    }
    long segment = fresh ? board.next() : lost;
    board.sent(segment, loop.nowNanos());
    if (!timer.isRunning() || mustRetransmit) {
      timer.restart();
    }
    int flags = fresh && mustSayReduced ? Headers.CWR : 0;
    mustSayReduced &= !fresh;
    mustRetransmit = false;
    long first = segment * segmentBytes;
    if (traffic.habits().pias().isPresent()) {
      Traffic.Tagging pias = traffic.habits().pias().get();
      framer.setDscp(first < pias.threshold().count() ? pias.dscp() : ownDscp);
    }
    // RFC 3168 keeps ECT off retransmissions.
    int ecn = fresh && usesEcn ? Headers.ECT : Headers.NOT_ECT;
    return framer.tcp(first, 0, flags, ecn, (int) Math.min(segmentBytes, totalBytes - first), 0);
  }

  @Override
  public boolean isBlocked() {
    boolean full = burstLeft == 0 && !mustRetransmit && board.inFlight() + 1 > window.size;
    if (full && (board.next() < segments || board.nextLost() != Scoreboard.NONE)) {
      filledUntil = board.next();
    }
    return full;
  }

  @Override
  public boolean isInBurst() {
    return burstLeft > 0;
  }

  @Override
  public boolean isOpening() {
    return board.next() <= Nic.OPENING_FRAMES;
  }

  /** A burst that has been handed to the NIC goes out whole, whatever becomes of the window. */
  private boolean maySendNew() {
    if (burstLeft == 0) {
      long room = (long) window.size - board.inFlight();
      long wanted =
          traffic.habits().lso()
              ? Math.min((long) window.size / LSO_WINDOW_DIVISOR, LSO_BYTES / segmentBytes)
              : 1;
      wanted = Longs.constrainToRange(wanted, 1, segments - board.next());
      if (room < wanted) {
        return false;
      }
      burstLeft = wanted;
    }
    burstLeft--;
    return true;
  }

  @Override
  public void receive(Headers ack) {
    long oldest = board.oldest();
    long before = board.delivered();
    for (int block = 0; block < ack.sackBlocks(); block++) {
      board.select(segmentAt(ack.sackEdge(block, 0)), segmentAt(ack.sackEdge(block, 1)));
    }
    board.acknowledge(segmentAt(ack.acknowledged()));
    long sentAt = board.takeSample();
    if (sentAt != Scoreboard.NONE) {
      timer.sample(loop.nowNanos() - sentAt);
      listener.onRoundTrip(loop.nowNanos() - sentAt);
    }
    if (board.oldest() == board.next()) {
      timer.stop();
    } else if (board.oldest() > oldest) {
      timer.restart();
    }
    adjustWindow(board.delivered() - before, ack.has(Headers.ECE), oldest < filledUntil);
    if (board.oldest() == segments) {
      listener.onComplete();
    } else {
      framer.from.nic.wake(this);
    }
  }

  private void adjustWindow(long covered, boolean echo, boolean wasFull) {
    window.observe(covered, echo, board);
    boolean mayCut = board.oldest() >= cutUntil;
    mayGrow |= mayCut;
    if (board.detectLoss() && mayCut) {
      window.onLoss();
      mustRetransmit = true;
      noteCut(false);
    } else if (echo && board.oldest() > cutUntil) {
      window.onEcho();
      noteCut(false);
    } else if (mayGrow && wasFull && !echo) {
      window.grow(covered, loop.nowNanos(), timer.smoothedNanos());
    }
  }

  private void timeOut() {
    listener.onTimeout();
    if (board.oldest() >= cutUntil) {
      window.onLoss();
    }
    window.restart();
    board.timeOut();
    noteCut(true);
    framer.from.nic.wake(this);
  }

  private void noteCut(boolean slowStart) {
    cutUntil = board.next();
    mayGrow = slowStart;
    mustSayReduced = usesEcn;
  }

  /** The segment that begins at a sequence number, which has only 32 bits. */
  private long segmentAt(int sequence) {
    int ahead = sequence - (int) (board.oldest() * segmentBytes);
    if (ahead == 0 || ahead == segmentBytes) {
      return board.oldest() + Integer.signum(ahead);
    }
    return board.oldest() + Math.floorDiv(ahead + segmentBytes - 1, segmentBytes);
  }
}
