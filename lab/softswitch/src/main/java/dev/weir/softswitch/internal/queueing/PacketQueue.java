package dev.weir.softswitch.internal.queueing;

import static java.util.Objects.requireNonNull;

import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.internal.program.Packet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One queue of a port, counted in bytes. */
public final class PacketQueue {
  private static final long DEFAULT_QUANTUM = 1514;
  private static final long DEFAULT_LIMIT = 1_000_000;

  long quantum = DEFAULT_QUANTUM;
  long limit = DEFAULT_LIMIT;
  boolean strict;

  /** The bytes that the queue may still send in this turn. */
  long credit;

  private @Nullable Packet head;
  private @Nullable Packet tail;
  private int packets;
  private long bytes;
  private long peak;
  private long changedAtNanos;
  private long watchedFromNanos;
  private double byteNanos;

  void resetSettings() {
    quantum = DEFAULT_QUANTUM;
    limit = DEFAULT_LIMIT;
    strict = false;
  }

  public int packets() {
    return packets;
  }

  public void forEachOriginal(Consumer<Frame> visitor) {
    for (Packet packet = head; packet != null; packet = packet.next) {
      if (packet.generation == 0) {
        visitor.accept(packet.frame);
      }
    }
  }

  int headLength() {
    return requireNonNull(head).length;
  }

  long room() {
    return limit - bytes;
  }

  /** Records a packet that finds the port idle, and so leaves without queueing. */
  void pass(Packet packet) {
    peak = Math.max(peak, packet.length);
  }

  void add(Packet packet, long nowNanos) {
    packet.next = null;
    if (tail == null) {
      head = packet;
    } else {
      tail.next = packet;
    }
    tail = packet;
    packets++;
    grow(packet.length, nowNanos);
  }

  Packet remove(long nowNanos) {
    Packet packet = requireNonNull(head);
    head = packet.next;
    if (--packets == 0) {
      tail = null;
    }
    grow(-packet.length, nowNanos);
    return packet;
  }

  public SoftSwitch.Occupancy takeOccupancy(long nowNanos) {
    grow(0, nowNanos);
    double average =
        nowNanos > watchedFromNanos ? byteNanos / (nowNanos - watchedFromNanos) : bytes;
    SoftSwitch.Occupancy occupancy = new SoftSwitch.Occupancy(average, peak);
    watchedFromNanos = nowNanos;
    byteNanos = 0;
    peak = bytes;
    return occupancy;
  }

  private void grow(long by, long nowNanos) {
    byteNanos += (double) bytes * (nowNanos - changedAtNanos);
    changedAtNanos = nowNanos;
    bytes += by;
    peak = Math.max(peak, bytes);
  }
}
