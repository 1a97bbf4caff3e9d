package dev.weir.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.weir.policy.BitRate;
import dev.weir.policy.Bytes;
import dev.weir.policy.Durations;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/** A quantity is refused with a reason, or else it is written so that it reads back the same. */
class QuantityFuzzTest {
  static Stream<byte[]> seeds() {
    return Stream.of("85KB", "1.5 MiB", "10 Gb/s", "500 µs", "1e3pkts", "1,5GB")
        .map(text -> text.getBytes(UTF_8));
  }

  @MethodSource("seeds")
  @FuzzTest
  void quantityIsRefusedOrReadsBack(byte[] input) {
    String text = new String(input, UTF_8);
    check(text, Bytes::parse, Bytes::toString);
    check(text, BitRate::parse, BitRate::toString);
    check(text, Durations::parse, Durations::format);
  }

  private static <T> void check(
      String text, Function<String, T> parser, Function<T, String> writer) {
    T value;
    try {
      value = parser.apply(text);
    } catch (IllegalArgumentException e) {
      // A NumberFormatException is one too, and gives no reason that a user could act on.
      assertThat(e).isExactlyInstanceOf(IllegalArgumentException.class);
      return;
    }
    assertThat(parser.apply(writer.apply(value))).isEqualTo(value);
  }
}
