package dev.weir.softswitch.differential;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Frames and messages for Weir's parser, from few enough values that entries and flows recur. */
final class RandomFrames {
  private static final short IPV4 = 0x0800;
  private static final short ARP = 0x0806;
  private static final short CNM = 0x22e7;
  private static final short CN_TAG = 0x22e9;
  private static final short VLAN = (short) 0x8100;
  private static final short IPV6 = (short) 0x86dd;
  private static final short WEIR = (short) 0x88b5;
  private static final int LONGEST = 1514;
  private static final int HEADERS = 96;

  private final SplittableRandom random;

  RandomFrames(SplittableRandom random) {
    this.random = random;
  }

  /** The one address that leads to QCN's port. It is many flipped bits away from any other. */
  static byte[] sampledAddress() {
    return new byte[] {(byte) 198, 51, 100, 77};
  }

  /** An address of 4 or 16 bytes. */
  byte[] address(int length) {
    byte[] address = new byte[length];
    address[0] = 10;
    // An IPv6 address varies on both sides of its middle, where it crosses from one long to
    // another.
    for (int at : new int[] {1, length / 2 - 1, length / 2, length - 1}) {
      address[at] |= (byte) (random.nextBoolean() ? 0 : random.nextBoolean() ? 0x80 : 0x01);
    }
    return address;
  }

  int dscp() {
    return 9 * random.nextInt(8);
  }

  int vlan() {
    return 585 * random.nextInt(8);
  }

  /** One in eight is cut short or has bits flipped. */
  byte[] frame() {
    ByteBuffer frame = ethernet();
    switch (random.nextInt(20)) {
      case 0 -> frame.putShort(ARP).put(noise(24)).put(address(4));
      case 1 -> network(frame.putShort(CNM).put(noise(24)));
      case 2 -> frame.put(noise(2));
      default -> network(frame);
    }
    byte[] whole = finish(frame);
    return random.nextInt(8) == 0 ? damage(whole, 0) : whole;
  }

  byte[] sampledFrame() {
    ByteBuffer frame = ethernet();
    ipv4(frame, sampledAddress(), payloadBytes());
    return finish(frame);
  }

  /** A reading, an echo, a correction, an excess, or one of a kind that means nothing. */
  byte[] message() {
    int kind = new int[] {1, 1, 1, 1, 2, 4, 4, 6, 6, 9}[random.nextInt(10)];
    ByteBuffer message = ByteBuffer.allocate(HEADERS).put((byte) kind).put(noise(1));
    message.putShort((short) random.nextInt(RandomEntries.MANAGED + 2));
    message.put(noise(8)).putShort(WEIR);
    if (kind == 4) {
      message.putShort((short) 0).putInt(random.nextInt(1000));
      random.ints(8, -3000, 3000).forEach(message::putInt);
    } else if (kind == 6) {
      message.putInt(random.nextInt(2 * RandomEntries.TENANTS)).put(noise(2));
    }
    message.put(noise(random.nextInt(4)));
    int length = message.position();
    return Arrays.copyOf(
        message.array(), random.nextInt(20) == 0 ? 1 + random.nextInt(length) : length);
  }

  /** Cuts a frame short, or flips bits in its headers, and leaves its first bytes alone. */
  byte[] damage(byte[] frame, int spared) {
    int end = Math.min(frame.length, spared + HEADERS);
    if (end <= spared) {
      return frame;
    } else if (random.nextBoolean()) {
      return Arrays.copyOf(frame, 1 + random.nextInt(spared, end));
    }
    byte[] damaged = frame.clone();
    for (int flips = random.nextInt(1, 4); flips > 0; flips--) {
      damaged[random.nextInt(spared, end)] ^= (byte) (1 << random.nextInt(8));
    }
    return damaged;
  }

  private ByteBuffer ethernet() {
    ByteBuffer frame = ByteBuffer.allocate(2 * LONGEST).put(noise(12));
    if (random.nextInt(4) == 0) {
      frame.putShort(VLAN).putShort((short) (random.nextInt(16) << 12 | vlan()));
    }
    return random.nextInt(10) == 0 ? frame.putShort(CN_TAG).put(noise(2)) : frame;
  }

  private void network(ByteBuffer frame) {
    if (random.nextInt(3) == 0) {
      ipv6(frame, payloadBytes());
    } else {
      ipv4(frame, address(4), payloadBytes());
    }
  }

  private void ipv4(ByteBuffer frame, byte[] destination, int payload) {
    int words = random.nextInt(4) == 0 ? random.nextInt(3, 16) : 5;
    int options = 4 * Math.max(0, words - 5);
    byte protocol = protocol();
    byte[] transport = transport(protocol, payload);
    frame.putShort(IPV4).put((byte) (0x40 | words)).put((byte) trafficClass());
    frame.putShort((short) (20 + options + transport.length)).put(noise(2));
    frame.putShort((short) (random.nextInt(10) == 0 ? 1 << random.nextInt(16) : 0));
    // The checksum is only adjusted, and its edge cases are at all zeros and all ones.
    int checksum = random.nextInt(4) == 0 ? random.nextInt(-260, 4) : random.nextInt();
    frame.put(hops()).put(protocol).putShort((short) checksum);
    frame.put(address(4)).put(destination).put(noise(options)).put(transport);
  }

  private void ipv6(ByteBuffer frame, int payload) {
    byte protocol = protocol();
    byte[] transport = transport(protocol, payload);
    frame.putShort(IPV6).putInt(6 << 28 | trafficClass() << 20 | random.nextInt(1 << 20));
    frame.putShort((short) transport.length).put(protocol).put(hops());
    frame.put(address(16)).put(address(16)).put(transport);
  }

  private byte[] transport(byte protocol, int payload) {
    int words = protocol == 6 ? random.nextInt(5, 9) : 2;
    ByteBuffer segment = ByteBuffer.wrap(noise(4 * words + payload));
    segment.putShort((short) (0xfffe + random.nextInt(2))).putShort((short) 80);
    return (protocol == 6 ? segment.put(12, (byte) (words << 4)) : segment).array();
  }

  private int payloadBytes() {
    return random.nextInt(5) == 0 ? 0 : random.nextInt(1400);
  }

  private byte protocol() {
    return new byte[] {6, 6, 6, 17, 17, 1}[random.nextInt(6)];
  }

  private int trafficClass() {
    return dscp() << 2 | random.nextInt(4);
  }

  private byte hops() {
    return (byte) (random.nextInt(20) == 0 ? random.nextInt(3) : random.nextInt(256));
  }

  private byte[] noise(int length) {
    byte[] noise = new byte[length];
    random.nextBytes(noise);
    return noise;
  }

  private static byte[] finish(ByteBuffer frame) {
    return Arrays.copyOf(frame.array(), Math.min(LONGEST, frame.position()));
  }
}
