package dev.weir.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.math.LongMath;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QuantityTest {
  @ParameterizedTest
  @CsvSource({
    "85KB,85000",
    "85 kB,85000",
    "64KiB,65536",
    "65pkts,97500",
    "1.5MB,1500000",
    "1500 bytes,1500",
    "1e3B,1000"
  })
  void sizes(String text, long bytes) {
    assertThat(Bytes.parse(text).count()).isEqualTo(bytes);
  }

  @ParameterizedTest
  @CsvSource({
    "10Gbps,1e10",
    "10 Gb/s,1e10",
    "10G,1e10",
    "10GBPS,1e10",
    "50mbit/s,5e7",
    "2.5\u00a0Gbps,2.5e9"
  })
  void rates(String text, double bitsPerSecond) {
    assertThat(BitRate.parse(text).bitsPerSecond()).isEqualTo((long) bitsPerSecond);
  }

  @ParameterizedTest
  @CsvSource({"500us,500000", "500 \u00b5s,500000", "500\u03bcs,500000", "0.25S,250000000", "0,0"})
  void times(String text, long nanos) {
    assertThat(Durations.parse(text).toNanos()).isEqualTo(nanos);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "85000|has no unit; write a size such as",
        "10mb|bits or bytes",
        "1,5GB|comma",
        "-1KB|negative",
        "85K|thousands or in 1024s",
        "85Kg|not a size",
        "9e99GB|too large"
      })
  void unclearSizesAreRefusedWithTheReason(String text, String reason) {
    assertThatThrownBy(() -> Bytes.parse(text)).hasMessageContaining(reason);
  }

  @Test
  void bytesPerSecondAreNotTakenForBits() {
    assertThatThrownBy(() -> BitRate.parse("10GB/s")).hasMessageContaining("bits or bytes");
  }

  @Test
  void whatIsWrittenReadsBackExactly() {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      long count =
          8000 + random.nextInt(1000) * LongMath.pow(10, random.nextInt(9)) - (i % 2) * 8000L;
      assertThat(Bytes.parse(new Bytes(count).toString()).count()).isEqualTo(count);
      assertThat(Durations.parse(Durations.format(Duration.ofNanos(count))).toNanos())
          .isEqualTo(count);
      assertThat(BitRate.parse(new BitRate(count + 8000).toString()).bitsPerSecond())
          .isEqualTo(count + 8000);
    }
  }
}
