package dev.weir.pipeline;

import java.nio.ByteBuffer;
import java.util.Optional;

/** The header of what the controller and the data plane say to each other: {@code message_h}. */
public record Message(Kind kind, int port, long sequence) {
  /** The offset of the byte after the kind. Only an {@code EXCESS} message uses it. */
  static final int SPARE_BYTE = 1;

  private static final int BYTES = 14;
  private static final short ETHER_TYPE = (short) 0x88B5;

  /** On the wire, a kind is its position here, counted from 1. */
  public enum Kind {
    READING,
    ECHO,
    REPORT,
    CORRECTION,
    USAGE,
    EXCESS;

    /** Whether the data plane sends this only when it has been asked. */
    public boolean isAnswer() {
      return this == READING || this == ECHO;
    }
  }

  /** The packet-out of a message that has no body. */
  public byte[] toPacket() {
    return begin(0).array();
  }

  /** Empty if the packet is not Weir's. */
  public static Optional<Message> parse(byte[] packet) {
    ByteBuffer in = ByteBuffer.wrap(packet);
    if (packet.length < BYTES
        || in.getShort(BYTES - Short.BYTES) != ETHER_TYPE
        || packet[0] < 1
        || packet[0] > Kind.values().length) {
      return Optional.empty();
    }
    return Optional.of(
        new Message(
            Kind.values()[packet[0] - 1], Short.toUnsignedInt(in.getShort(2)), in.getLong(4)));
  }

  static ByteBuffer body(byte[] packet) {
    return ByteBuffer.wrap(packet).position(Math.min(BYTES, packet.length));
  }

  /** A packet with this header written, and room for the body. */
  ByteBuffer begin(int bodyBytes) {
    return ByteBuffer.allocate(BYTES + bodyBytes)
        .put((byte) (kind.ordinal() + 1))
        .put((byte) 0)
        .putShort((short) port)
        .putLong(sequence)
        .putShort(ETHER_TYPE);
  }
}
