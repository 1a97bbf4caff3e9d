package dev.weir.simulator.internal.net;

import dev.weir.softswitch.Frame;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads the Ethernet, IPv4 and TCP or UDP headers of the frame that it is wrapped around. */
public final class Headers {
  public static final int ETHERNET_BYTES = 14;
  public static final int TAG_BYTES = 4;
  public static final int IP_BYTES = 20;
  public static final int TCP_BYTES = 20;
  public static final int UDP_BYTES = 8;

  public static final int IPV4 = 0x0800;
  public static final int VLAN = 0x8100;
  public static final int CN_TAG = 0x22E9;
  static final int CNM = 0x22E7;
  static final int NO_PORT = -1;
  public static final int TCP = 6;
  public static final int UDP = 17;

  public static final int NOT_ECT = 0;
  public static final int ECT = 2;
  public static final int CE = 3;

  public static final int ACK = 0x10;
  public static final int ECE = 0x40;
  public static final int CWR = 0x80;

  /** Two no-operations, then the SACK option's kind and length, which is what the blocks follow. */
  public static final int SACK_PREFIX_BYTES = 4;

  public static final int SACK_BLOCK_BYTES = 8;

  public static final VarHandle SHORTS =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.BIG_ENDIAN);
  public static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  private byte[] bytes = {};
  private int ip;
  private int transport;

  /**
   * Gives the port that the frame is for at this host. A notification's is the flow id in its
   * CN-TAG.
   */
  public int wrap(Frame frame, int ownIp) {
    bytes = frame.bytes();
    ip = ETHERNET_BYTES + (shortAt(ETHERNET_BYTES - 2) == VLAN ? TAG_BYTES : 0);
    int flow = NO_PORT;
    if (shortAt(ip - 2) == CN_TAG) {
      flow = shortAt(ip);
      ip += TAG_BYTES;
    }
    transport = ip + IP_BYTES;
    int type = shortAt(ip - 2);
    return type == CNM
        ? flow
        : type == IPV4 && intAt(ip + 16) == ownIp ? shortAt(transport + 2) : NO_PORT;
  }

  /**
   * A frame's length if a host made it, and 0 if it is a notification or one of Weir's messages.
   */
  public static int hostBytes(Frame frame) {
    int at = ETHERNET_BYTES - 2;
    int type = Short.toUnsignedInt((short) SHORTS.get(frame.bytes(), at));
    while (type == VLAN || type == CN_TAG) {
      at += TAG_BYTES;
      type = Short.toUnsignedInt((short) SHORTS.get(frame.bytes(), at));
    }
    return type == IPV4 ? frame.length() : 0;
  }

  /** The destination IPv4 address of a frame that a host sent. */
  public int destinationOf(Frame frame) {
    wrap(frame, 0);
    return intAt(ip + 16);
  }

  public int identification() {
    return shortAt(ip + 4);
  }

  /** The feedback value of a congestion notification. */
  public int feedback() {
    return shortAt(ip) & 0x3f;
  }

  public boolean isMarked() {
    return (bytes[ip + 1] & CE) == CE;
  }

  public int payloadBytes() {
    return shortAt(ip + 2) - IP_BYTES - (bytes[ip + 9] == TCP ? tcpBytes() : UDP_BYTES);
  }

  public int sequence() {
    return intAt(transport + 4);
  }

  public int acknowledged() {
    return intAt(transport + 8);
  }

  public boolean has(int flag) {
    return (bytes[transport + 13] & flag) != 0;
  }

  public int sackBlocks() {
    return (tcpBytes() - TCP_BYTES) / SACK_BLOCK_BYTES;
  }

  /** Edge 0 of a block is its first byte, and edge 1 the one after its last. */
  public int sackEdge(int block, int edge) {
    return intAt(
        transport
            + TCP_BYTES
            + SACK_PREFIX_BYTES
            + block * SACK_BLOCK_BYTES
            + edge * Integer.BYTES);
  }

  private int tcpBytes() {
    return (bytes[transport + 12] & 0xf0) >> 2;
  }

  private int shortAt(int offset) {
    return Short.toUnsignedInt((short) SHORTS.get(bytes, offset));
  }

  private int intAt(int offset) {
    return (int) INTS.get(bytes, offset);
  }
}
