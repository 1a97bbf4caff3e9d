package dev.weir.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.weir.pipeline.PortReading;
import dev.weir.policy.BitRate;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * T_round as the P4 infers it, against the round that the embedded switch's scheduler really has.
 */
class RoundTest {
  /** The inferred round over the real one: its means over time, and its values at an instant. */
  private static final DoubleSummaryStatistics MEANS = new DoubleSummaryStatistics();

  private static final DoubleSummaryStatistics INSTANTS = new DoubleSummaryStatistics();

  /** The table that {@code make results} takes. */
  @AfterAll
  static void printFigures() {
    System.out.printf(
        Locale.ROOT,
        "| Inferred round over the real one | Least | Most |%n| --- | --- | --- |%n| Mean over time | %.3f | %.3f |%n| At one instant | %.2f | %.2f |%n",
        MEANS.getMin(),
        MEANS.getMax(),
        INSTANTS.getMin(),
        INSTANTS.getMax());
  }

  @ParameterizedTest
  @CsvSource({
    "1Gbps, dwrr, 1514, 1, 1514",
    "1Gbps, dwrr, 1514, 1 1 1 1, 1514",
    "100Gbps, dwrr, 1500, 4 3 2 1, 1514",
    "10Gbps, dwrr, 1000, 1 1, 1514",
    "10Gbps, dwrr, 200, 1 2 5, 1514",
    "10Gbps, dwrr, 1514, 1 1 1 1 1 1 1 1, 64",
    "10Gbps, dwrr, 500, 1 2 3, 64",
    "1Gbps, dwrr, 9000, 1 3, 64",
    "10Gbps, wrr, 1500, 1 2 3, 1514",
    "10Gbps, wrr, 1514, 4 1, 64",
  })
  void inferredRoundIsWithinATenthOfTheRealOne(
      String rate, String scheduler, int quantum, String weightList, int smallest)
      throws Exception {
    int[] weights = Stream.of(weightList.split(" ")).mapToInt(Integer::parseInt).toArray();
    String profile =
        "buffer: 9MB, scheduler: %s, quantum: %dB, %s"
            .formatted(scheduler, quantum, Bench.queues(weights));
    try (Bench bench = new Bench(rate, profile)) {
      bench.nearWrapAround(2_000_000, 100);
      Random random = new Random(1);
      DoubleSummaryStatistics inferred = new DoubleSummaryStatistics();
      for (int step = 0; step < 4000; step++) {
        PortReading reading = bench.reading();
        for (int queue = 0; queue < weights.length; queue++) {
          for (long depth = reading.depths().get(queue); depth < 20_000; depth += 500) {
            bench.send(queue, smallest + random.nextInt(1515 - smallest));
          }
        }
        if (step >= 200) {
          inferred.accept(reading.roundBytes());
        }
        bench.pass((long) BitRate.parse(rate).nanosFor(1514));
      }
      double real = realRoundBytes(bench.departures, scheduler, (long) quantum * weights[0]);
      System.out.printf(
          "T_round %s %s %dB [%s]: mean %.3f, least %.3f, most %.3f of the real%n",
          rate,
          scheduler,
          quantum,
          weightList,
          inferred.getAverage() / real,
          inferred.getMin() / real,
          inferred.getMax() / real);
      MEANS.accept(inferred.getAverage() / real);
      INSTANTS.accept(inferred.getMin() / real);
      INSTANTS.accept(inferred.getMax() / real);
      assertThat(inferred.getAverage()).isCloseTo(real, withinPercentage(10));
    }
  }

  /** Under DWRR a backlogged queue sends a quantum a round; under WRR it has one unbroken turn. */
  private static double realRoundBytes(
      List<Bench.Departure> departures, String scheduler, long firstQuantum) {
    double all = 0;
    double rounds = 0;
    int last = -1;
    for (Bench.Departure gone : departures) {
      int queue = Packets.dscp(gone.frame());
      all += gone.frame().length;
      if (queue == 0) {
        rounds +=
            scheduler.equals("dwrr")
                ? (double) gone.frame().length / firstQuantum
                : last == 0 ? 0 : 1;
      }
      last = queue;
    }
    return all / rounds;
  }

  @ParameterizedTest
  @CsvSource({"0, 1500", "1, 1500", "2, 1500", "7, 1500", "1000, 1500", "0, 9000", "3, 9000"})
  void idlePortMultipliesTheRoundByBetaForEachWholeFrameTime(int periods, int mtu)
      throws Exception {
    try (Bench bench = new Bench("100Mbps\nmtu: " + mtu, "buffer: 9MB, " + Bench.queues(5, 5))) {
      long frameNanos = 80L * (mtu + 14);
      IntStream.range(0, 200).forEach(i -> bench.send(i % 2, 1514));
      bench.pass(200 * 121_120);
      double busy = bench.reading().roundBytes();
      assertThat(busy).isGreaterThan(8000);
      bench.pass(periods * frameNanos + frameNanos / 2);
      double aged = busy * Math.pow(0.75, periods);
      assertThat(bench.reading().roundBytes()).isCloseTo(aged, within(1.0));
      bench.send(0, 1000);
      assertThat(bench.reading().roundBytes()).isCloseTo(0.75 * aged + 0.25 * 1000, within(1.0));
    }
  }
}
