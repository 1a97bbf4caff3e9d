package dev.weir.simulator.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OutOfOrderQueueTest {
  /**
   * RFC 2018, section 7, the third case: every other segment is lost, and then the fourth comes.
   */
  @Test
  void reportsTheLatestRunFirst() {
    OutOfOrderQueue runs = new OutOfOrderQueue();
    runs.hold(6000, 6500);
    runs.hold(7000, 7500);
    runs.hold(8000, 8500);
    assertThat(blocks(runs)).containsExactly(8000L, 8500L, 7000L, 7500L, 6000L, 6500L);
    runs.hold(6500, 7000);
    assertThat(blocks(runs)).containsExactly(6000L, 7500L, 8000L, 8500L);
    assertThat(runs.join(6000)).isEqualTo(7500);
    assertThat(blocks(runs)).containsExactly(8000L, 8500L);
  }

  @Test
  void agreesWithASetOfSegments() {
    Random random = new Random(1);
    OutOfOrderQueue runs = new OutOfOrderQueue();
    BitSet arrived = new BitSet();
    for (int step = 0; step < 50_000; step++) {
      int expected = arrived.nextClearBit(0);
      int segment = expected + random.nextInt(1 << random.nextInt(9));
      arrived.set(segment);
      if (segment == expected) {
        assertThat(runs.join(segment + 1L)).isEqualTo(arrived.nextClearBit(0));
      } else {
        runs.hold(segment, segment + 1L);
        assertThat(runs.first(0)).isEqualTo(arrived.previousClearBit(segment) + 1L);
      }
      for (int block = 0; block < runs.blocks(); block++) {
        assertThat(runs.end(block)).isEqualTo(arrived.nextClearBit((int) runs.first(block)));
      }
    }
  }

  private static List<Long> blocks(OutOfOrderQueue runs) {
    return IntStream.range(0, runs.blocks())
        .boxed()
        .flatMap(block -> Stream.of(runs.first(block), runs.end(block)))
        .toList();
  }
}
