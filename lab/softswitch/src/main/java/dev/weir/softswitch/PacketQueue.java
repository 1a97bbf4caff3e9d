package dev.weir.softswitch;

import static java.util.Objects.requireNonNull;

import dev.weir.softswitch.internal.Packet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One queue of a port, counted in bytes. */
final class PacketQueue {
  private static final long USUAL_QUANTUM = 1514;
  private static final long USUAL_LIMIT = 1_000_000;

  long quantum = USUAL_QUANTUM;
  long limit = USUAL_LIMIT;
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
    quantum = USUAL_QUANTUM;
    limit = USUAL_LIMIT;
    strict = false;
  }

  int packets() {
    return packets;
  }

  void forEachOriginal(Consumer<Frame> visitor) {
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

  /** Notes a packet that finds the port idle, and so leaves as it comes. */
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

  SoftSwitch.Occupancy takeOccupancy(long nowNanos) {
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
