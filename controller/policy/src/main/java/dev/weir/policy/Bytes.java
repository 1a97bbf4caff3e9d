package dev.weir.policy;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.weir.policy.internal.syntax.Quantity;
import java.util.List;
import java.util.Map;

/** A length or an amount of buffer. */
public record Bytes(long count) {
  /** What {@code 1pkts} stands for. */
  public static final int PACKET = 1500;

  /** A full Ethernet frame as P4 sees it: with its header, without preamble or checksum. */
  public static final int FRAME = 1514;

  private static final String FORMS = "a size such as 1500B, 85KB, 64KiB, 2MB or 65pkts";
  private static final ImmutableMap<String, Long> UNITS =
      ImmutableMap.<String, Long>builder()
          .putAll(Maps.toMap(List.of("", "b", "byte", "bytes"), unit -> 1L))
          .putAll(Maps.toMap(List.of("pkt", "pkts", "packet", "packets"), unit -> (long) PACKET))
          .putAll(Map.of("kb", 1_000L, "mb", 1_000_000L, "gb", 1_000_000_000L))
          .putAll(Map.of("kib", 1L << 10, "mib", 1L << 20, "gib", 1L << 30))
          .buildOrThrow();

  public Bytes {
    checkArgument(count >= 0, "a size cannot be negative");
  }

  /** Reads text such as {@code 85KB}, or throws with a message that shows the accepted forms. */
  public static Bytes parse(String text) {
    Quantity quantity = Quantity.parse(text, FORMS);
    Long factor = UNITS.get(quantity.lowerCaseUnit());
    if (quantity.lowerCaseUnit().matches("[kmg]")) {
      throw Quantity.refusal(text, "may count in thousands or in 1024s", FORMS);
    } else if (factor == null) {
      throw Quantity.refusal(text, "is not a size", FORMS);
    }
    if (quantity.unit().endsWith("b") && !quantity.unit().matches("[kmg]ib")) {
      throw Quantity.refusal(text, "may mean bits or bytes", "a capital B for bytes");
    } else if (factor == 1 && (quantity.number().scale() == 3 || !quantity.isWhole())) {
      throw Quantity.refusal(text, "has a point, which may mark decimals or thousands", FORMS);
    }
    return new Bytes(quantity.times(factor));
  }

  @Override
  public String toString() {
    return Quantity.format(count, "B", "KB", "MB", "GB");
  }
}
