package dev.weir.simulator.internal.net;

import static java.util.Objects.requireNonNull;

import dev.weir.policy.BitRate;
import dev.weir.policy.Bytes;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.LineClock;
import java.util.ArrayDeque;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * A host's transmitter. It pulls a frame from each ready flow in turn, so that no queue builds up
 * in the host, and sends ACKs ahead of data.
 */
public final class Nic extends EventLoop.Timer {
  /**
   * A flow's first frames, and their ACKs, leave without jitter. They cannot yet synchronize with
   * other flows, and a short flow on an idle path then takes its ideal time.
   */
  public static final int OPENING_FRAMES = 10;

  /** A flow that may have something to send. */
  public abstract static class Source {
    private boolean waiting;

    /**
     * The next frame; null if there is none, in which case the flow must call {@link #wake} again.
     */
    public abstract @Nullable Frame poll();

    /** Whether {@link #poll} would give nothing now, which saves the event that would find out. */
    public boolean isBlocked() {
      return false;
    }

    /** Whether the frame that {@link #poll} has just given is among its flow's first. */
    public boolean isOpening() {
      return false;
    }

    /** Whether the next frame follows the last at once, ahead of the other flows. */
    public boolean isInBurst() {
      return false;
    }
  }

  private final EventLoop loop;
  private final SplittableRandom random;
  private final LineClock line = new LineClock();

  private final ArrayDeque<Frame> urgent = new ArrayDeque<>();
  private final ArrayDeque<Source> ready = new ArrayDeque<>();
  private @Nullable Wire wire;
  private double bitsPerSecond;
  private long sentBytes;

  Nic(EventLoop loop, SplittableRandom random) {
    super(loop);
    this.loop = loop;
    this.random = random;
  }

  public void plug(Wire link, BitRate rate) {
    wire = link;
    setRate(rate);
  }

  public void setRate(BitRate rate) {
    bitsPerSecond = rate.bitsPerSecond();
    line.setRate(rate.bitsPerSecond());
  }

  public long sentBytes() {
    return sentBytes;
  }

  public double bitsPerSecond() {
    return bitsPerSecond;
  }

  public void send(Frame frame, boolean opening) {
    if (!isSet() && line.freeAtNanos() <= loop.nowNanos() && urgent.isEmpty()) {
      transmit(frame, opening);
    } else {
      urgent.add(frame);
      kick();
    }
  }

  public void wake(Source source) {
    if (!source.waiting) {
      source.waiting = true;
      ready.add(source);
      kick();
    }
  }

  private void kick() {
    if (isSet()) {
      return;
    } else if (line.freeAtNanos() > loop.nowNanos()) {
      fireAt(line.freeAtNanos());
    } else {
      fire();
    }
  }

  @Override
  protected void fire() {
    Frame frame = urgent.poll();
    boolean opening = false;
    while (frame == null && !ready.isEmpty()) {
      Source source = ready.remove();
      frame = source.poll();
      opening = source.isOpening();
      source.waiting = frame != null && !source.isBlocked();
      if (source.waiting && source.isInBurst()) {
        ready.addFirst(source);
      } else if (source.waiting) {
        ready.add(source);
      }
    }
    if (frame != null) {
      transmit(frame, opening);
    }
  }

  private void transmit(Frame frame, boolean opening) {
    sentBytes += frame.length();
    long done = line.send(loop.nowNanos(), frame.length());
    // Up to a frame's time of jitter keeps senders from locking into step at a full buffer.
    double jitterNanos = opening ? 0 : Math.max(Bytes.FRAME, frame.length()) * 8e9 / bitsPerSecond;
    requireNonNull(wire).carry(frame, done + (long) (random.nextDouble() * jitterNanos));
    if (!urgent.isEmpty() || !ready.isEmpty()) {
      fireAt(done);
    }
  }
}
