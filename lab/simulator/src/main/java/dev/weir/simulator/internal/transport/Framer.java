package dev.weir.simulator.internal.transport;

import dev.weir.simulator.Traffic;
import dev.weir.simulator.internal.net.Headers;
import dev.weir.simulator.internal.net.SimulatedHost;
import dev.weir.softswitch.Frame;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;

/**
 * Makes the frames of one direction of a flow. Transport checksums are left 0, as under offload.
 */
public final class Framer {
  private static final int TTL = 64;
  private static final int DONT_FRAGMENT = 0x4000;
  private static final int SACK_OPTION = 0x01010500;

  public final SimulatedHost from;
  public final int fromPort;
  public final int toPort;

  private final byte[] template;
  private final int ip;
  private final int transport;
  private final int fixedSum;
  private int dscp;
  private int identification;

  public Framer(
      Traffic traffic,
      int dscp,
      SimulatedHost from,
      int fromPort,
      SimulatedHost to,
      int toPort,
      int protocol) {
    this.from = from;
    this.fromPort = fromPort;
    this.toPort = toPort;
    this.dscp = dscp;
    boolean limited = TransportModel.of(traffic.transport()).hasReactionPoint();
    ip =
        Headers.ETHERNET_BYTES
            + (traffic.pcp().isPresent() ? Headers.TAG_BYTES : 0)
            + (limited ? Headers.TAG_BYTES : 0);
    transport = ip + Headers.IP_BYTES;
    ByteBuffer out =
        ByteBuffer.allocate(
            transport + (protocol == Headers.TCP ? Headers.TCP_BYTES : Headers.UDP_BYTES));
    out.putShort((short) (to.mac >> 32))
        .putInt((int) to.mac)
        .putShort((short) (from.mac >> 32))
        .putInt((int) from.mac);
    traffic
        .pcp()
        .ifPresent(pcp -> out.putShort((short) Headers.VLAN).putShort((short) (pcp << 13)));
    if (limited) {
      out.putShort((short) Headers.CN_TAG).putShort((short) fromPort);
    }
    out.putShort((short) Headers.IPV4).putInt(0x45 << 24).putInt(DONT_FRAGMENT);
    out.put((byte) TTL).put((byte) protocol).putShort((short) 0).putInt(from.ip).putInt(to.ip);
    out.putShort((short) fromPort).putShort((short) toPort);
    template = out.array();
    fixedSum = IntStream.range(0, Headers.IP_BYTES / 2).map(i -> out.getChar(ip + 2 * i)).sum();
  }

  int dscp() {
    return dscp;
  }

  void setDscp(int changed) {
    dscp = changed;
  }

  void setIdentification(int changed) {
    identification = changed;
  }

  Frame udp(int payloadBytes) {
    Frame frame = frame(0, payloadBytes, Headers.NOT_ECT);
    Headers.SHORTS.set(frame.bytes(), transport + 4, (short) (Headers.UDP_BYTES + payloadBytes));
    return frame;
  }

  /** A segment with room for some SACK blocks, which {@link #setSack} then fills. */
  public Frame tcp(
      long sequence, long acknowledged, int flags, int ecn, int payloadBytes, int blocks) {
    int options = blocks == 0 ? 0 : Headers.SACK_PREFIX_BYTES + blocks * Headers.SACK_BLOCK_BYTES;
    Frame frame = frame(options, payloadBytes, ecn);
    byte[] bytes = frame.bytes();
    Headers.INTS.set(bytes, transport + 4, (int) sequence);
    Headers.INTS.set(bytes, transport + 8, (int) acknowledged);
    Headers.INTS.set(
        bytes,
        transport + 12,
        (Headers.TCP_BYTES + options) << 26 | (flags | Headers.ACK) << 16 | 0xffff);
    if (blocks > 0) {
      Headers.INTS.set(bytes, template.length, SACK_OPTION | (options - 2));
    }
    return frame;
  }

  void setSack(Frame frame, int block, long first, long end) {
    int at = template.length + Headers.SACK_PREFIX_BYTES + block * Headers.SACK_BLOCK_BYTES;
    Headers.INTS.set(frame.bytes(), at, (int) first);
    Headers.INTS.set(frame.bytes(), at + Integer.BYTES, (int) end);
  }

  private Frame frame(int optionBytes, int payloadBytes, int ecn) {
    int stored = template.length + optionBytes;
    Frame frame = from.pool.take(stored, stored + payloadBytes);
    byte[] bytes = frame.bytes();
    System.arraycopy(template, 0, bytes, 0, template.length);
    int service = dscp << 2 | ecn;
    int length = frame.length() - ip;
    int sum = fixedSum + service + length + identification;
    sum = (sum & 0xffff) + (sum >>> 16);
    bytes[ip + 1] = (byte) service;
    Headers.SHORTS.set(bytes, ip + 2, (short) length);
    Headers.SHORTS.set(bytes, ip + 4, (short) identification);
    Headers.SHORTS.set(bytes, ip + 10, (short) ~(sum + (sum >>> 16)));
    return frame;
  }
}
