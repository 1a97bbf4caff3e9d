package dev.weir.policy;

import static com.google.common.base.Preconditions.checkArgument;

/** The largest IP packet that a network carries. */
public record Mtu(int bytes) {
  /** What every IPv4 host must accept. */
  private static final int MIN_BYTES = 576;

  /** The most that data-centre switches commonly take. */
  private static final int MAX_BYTES = 9216;

  private static final int ETHERNET_HEADER_BYTES = 14;

  public static final Mtu DEFAULT = new Mtu(Bytes.PACKET);
  public static final Mtu MAX = new Mtu(MAX_BYTES);

  public Mtu {
    checkRange(bytes);
  }

  /** Reads {@code 9000} or {@code 9000B}. */
  public static Mtu parse(String text) {
    long bytes = Bytes.parse(text.strip().matches("\\d+") ? text.strip() + "B" : text).count();
    checkRange(bytes);
    return new Mtu((int) bytes);
  }

  /** The MTU that frames of this size need, and no less than the default. */
  public static Mtu forFrame(int frameBytes) {
    return new Mtu(Math.max(DEFAULT.bytes, frameBytes - ETHERNET_HEADER_BYTES));
  }

  /** A full frame as P4 sees it: with its Ethernet header, without tags, preamble or checksum. */
  public int frameBytes() {
    return bytes + ETHERNET_HEADER_BYTES;
  }

  @Override
  public String toString() {
    return Integer.toString(bytes);
  }

  private static void checkRange(long bytes) {
    checkArgument(
        bytes >= MIN_BYTES && bytes <= MAX_BYTES,
        "must be from %s to %s bytes, not %s",
        MIN_BYTES,
        MAX_BYTES,
        bytes);
  }
}
