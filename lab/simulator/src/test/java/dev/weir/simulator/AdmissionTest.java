package dev.weir.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Longs;
import dev.weir.pipeline.PortReading;
import dev.weir.pipeline.Program;
import dev.weir.policy.Thresholds;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdmissionTest {
  private static final String TWO = "buffer: 30KB, admission: dynaq, " + Bench.queues(1, 1);

  static Stream<Arguments> schemesAndSeeds() {
    return Stream.of("best-effort", "pql", "dynamic-threshold", "paper", "guarded")
        .flatMap(
            scheme -> IntStream.rangeClosed(1, 8).mapToObj(seed -> Arguments.of(scheme, seed)));
  }

  /** The seed is also the number of queues. Totals and the clock wrap around part of the way in. */
  @ParameterizedTest
  @MethodSource("schemesAndSeeds")
  void verdictsAndVictimsAreThoseOfThePlainModel(String scheme, int seed) throws Exception {
    Random random = new Random(seed);
    int[] weights = random.ints(seed, 1, seed % 2 == 0 ? 2 : 6).toArray();
    int buffer = 20_000 + random.nextInt(80_000);
    boolean dynaq = scheme.equals("paper") || scheme.equals("guarded");
    String admission =
        dynaq
            ? "{scheme: dynaq, variant: " + scheme + "}"
            : scheme.replace("dynamic-threshold", "{scheme: dynamic-threshold, alpha: 1.5}");
    int strict = seed % 3 == 0 ? 1 : -1;
    String queues =
        Bench.queues(weights).replace("dscp: " + strict + ",", "dscp: 1, strict: true,");
    try (Bench bench =
        new Bench("1Gbps", "buffer: %dB, admission: %s, %s".formatted(buffer, admission, queues))) {
      bench.nearWrapAround(200_000, 10_000);
      long[] share =
          Longs.toArray(Thresholds.shares(bench.controller.intent().policy().profiles().get("p")));
      AdmissionModel model = new AdmissionModel(scheme, buffer, share, strict);
      int hot = 0;
      int drops = 0;
      for (int packet = 0; packet < 8000; packet++) {
        hot = random.nextInt(200) == 0 ? random.nextInt(seed) : hot;
        int queue = random.nextInt(8) == 0 ? random.nextInt(seed) : hot;
        int size = random.nextBoolean() ? 1514 : 64 + random.nextInt(1451);
        boolean admitted = model.admit(queue, size);
        model.depth[queue] += admitted ? size : 0;
        drops += admitted ? 0 : 1;
        bench.send(queue, size);
        bench.pass(random.nextInt(300) == 0 ? 500_000 : random.nextInt(8000));
        bench.departures.forEach(
            gone -> model.depth[Packets.dscp(gone.frame())] -= gone.frame().length);
        bench.departures.clear();

        PortReading reading = bench.reading();
        long[] thresholds =
            IntStream.range(0, seed).mapToLong(i -> share[i] + reading.extras().get(i)).toArray();
        assertThat(Longs.toArray(reading.depths().subList(0, seed)))
            .as("depths after packet %d", packet)
            .isEqualTo(model.depth);
        assertThat(thresholds).as("thresholds after packet %d", packet).isEqualTo(model.threshold);
        assertThat(LongStream.of(thresholds).sum()).isEqualTo(LongStream.of(share).sum());
        assertThat(Longs.min(thresholds)).isNotNegative();
      }
      assertThat(drops).isPositive();
      assertThat(model.moves > 0).isEqualTo(dynaq && seed > 1);
      assertThat(bench.loop.nowNanos() / 1000).isGreaterThan(1L << 48);
    }
  }

  @Test
  void newWeightResetsTheThresholdsAndAnotherChangeDoesNot() throws Exception {
    try (Bench bench = new Bench("1Gbps", TWO)) {
      IntStream.range(0, 15).forEach(i -> bench.send(0, 1500));
      List<Long> moved = bench.reading().extras();
      assertThat(moved.get(0)).isPositive();
      bench.apply(TWO + ", marking: {scheme: per-port, threshold: 9KB}");
      assertThat(bench.reading().extras()).isEqualTo(moved);
      bench.apply(TWO.replace("dscp: 1, weight: 1", "dscp: 1, weight: 2"));
      assertThat(bench.reading().extras()).containsOnly(0L);
    }
  }

  @Test
  void packetLostInsideTheSwitchIsMadeGoodByTheNext() throws Exception {
    try (Bench bench = new Bench("1Gbps", TWO)) {
      bench.setRegister("weir_admitted", Program.queueIndex(Bench.OUT, 0), 3000);
      assertThat(bench.reading().depths().get(0)).isEqualTo(3000);
      bench.send(0, 1000);
      assertThat(bench.reading().depths().get(0)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 30, 100})
  void queueWhoseLastPacketsWereLostResetsItself(int otherLoadPercent) throws Exception {
    try (Bench bench = new Bench("100Mbps", TWO)) {
      bench.nearWrapAround(10_000, 50_000);
      bench.reading();
      bench.setRegister("weir_admitted", Program.queueIndex(Bench.OUT, 0), 10_000);
      assertThat(bench.reading().depths().get(0)).isEqualTo(20_000);
      for (int tick = 0; tick < 2500; tick++) {
        if (tick % 100 < otherLoadPercent) {
          bench.send(1, 1250);
        }
        bench.pass(100_000);
      }
      assertThat(bench.reading().depths().get(0)).isZero();
    }
  }

  @Test
  void queueStarvedByAStrictOneIsNotReset() throws Exception {
    try (Bench bench = new Bench("100Mbps", TWO.replace("dscp: 1,", "dscp: 1, strict: true,"))) {
      IntStream.range(0, 3).forEach(i -> bench.send(1, 1250));
      IntStream.range(0, 5).forEach(i -> bench.send(0, 1000));
      for (int tick = 0; tick < 10_000; tick++) {
        bench.send(1, 1250);
        bench.pass(100_000);
      }
      assertThat(bench.departures).allMatch(gone -> Packets.dscp(gone.frame()) == 1);
      assertThat(bench.reading().depths().get(0)).isEqualTo(5000);
    }
  }
}
