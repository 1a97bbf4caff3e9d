package dev.weir.policy;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.Splitter;
import com.google.common.net.InetAddresses;
import com.google.common.primitives.Longs;
import dev.weir.policy.internal.syntax.Scalars;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * A host, which has one link.
 *
 * @param addresses at most one of IPv4 and one of IPv6
 * @param mac if given, the last switch addresses frames to it
 */
public record Host(String name, List<Address> addresses, OptionalLong mac) {
  /** An IP address and the length of its subnet's prefix. */
  public record Address(InetAddress ip, int prefix) {
    @Internal
    public static Address parse(String text) {
      List<String> parts = Splitter.on('/').trimResults().limit(2).splitToList(text);
      checkArgument(
          !parts.get(0).contains("%") && InetAddresses.isInetAddress(parts.get(0)),
          "%s is not an address such as 10.0.1.1/24 or fd00::1/64",
          Words.quote(text));
      InetAddress ip = InetAddresses.forString(parts.get(0));
      int bits = ip.getAddress().length * Byte.SIZE;
      return new Address(ip, parts.size() == 1 ? bits : (int) Scalars.whole(parts.get(1), 0, bits));
    }

    /** Whether another address is in this one's subnet. */
    boolean covers(InetAddress other) {
      int length = ip.getAddress().length;
      return other.getAddress().length == length
          && InetAddresses.toBigInteger(ip).xor(InetAddresses.toBigInteger(other)).bitLength()
              <= length * Byte.SIZE - prefix;
    }

    public boolean isIpv4() {
      return ip instanceof Inet4Address;
    }

    @Override
    public String toString() {
      return InetAddresses.toAddrString(ip) + "/" + prefix;
    }
  }

  public Host {
    addresses = List.copyOf(addresses);
  }

  /** The {@code number}th host of a generated topology, counted from 1. */
  @Internal
  public static Host numbered(int number) {
    InetAddress ip = InetAddresses.fromInteger((10 << 24) + number);
    return new Host("h" + number, List.of(new Address(ip, 16)), OptionalLong.empty());
  }

  @Internal
  public static long parseMac(String text) {
    checkArgument(
        text.matches("\\p{XDigit}{2}([:-]\\p{XDigit}{2}){5}"),
        "%s is not a MAC address such as 02:00:00:00:00:01",
        Words.quote(text));
    return Long.parseLong(text.replaceAll("[:-]", ""), 16);
  }

  @Internal
  public static String formatMac(long mac) {
    return HexFormat.ofDelimiter(":").formatHex(Longs.toByteArray(mac), 2, Long.BYTES);
  }

  public Optional<Address> ipv4() {
    return addresses.stream().filter(Address::isIpv4).findFirst();
  }

  /** The host's MAC address, or the one that Weir gives a host that it makes itself. */
  public long macOrDerived() {
    byte[] ip = addresses.get(0).ip().getAddress();
    return mac.orElse(
        0x0200L << 32 | Integer.toUnsignedLong(ByteBuffer.wrap(ip).getInt(ip.length - 4)));
  }
}
