package dev.weir.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.primitives.Longs;
import dev.weir.pipeline.Message;
import dev.weir.simulator.internal.transport.ReactionPoint;
import dev.weir.softswitch.EventLoop;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** PIAS, AFD and QCN in the compiled P4, each beside a plain model. */
class FairnessTest {
  private static final String ONE = "buffer: 9MB, queues: [{name: q}], ";

  /** Gives h1, the first tenant, an excess, as the controller would. */
  private static void setExcess(Bench bench, double excess) {
    int cell =
        bench.controller.intent().plan().get("s1").tenancy().ports().get(Bench.OUT).firstCell() + 1;
    byte[] header = new Message(Message.Kind.EXCESS, Bench.OUT, 0).toPacket();
    bench.packetOut(
        ByteBuffer.allocate(20)
            .put(header)
            .putInt(cell)
            .putShort((short) (int) (excess * 65536))
            .array());
  }

  @Test
  void piasPromotesTheFirstBytesOfEachFlowUntilItAgesOut() throws Exception {
    try (Bench bench =
        new Bench(
            "1Gbps",
            "buffer: 9MB, pias: {threshold: 9KB, idle: 1ms}, queues: [{name: a, strict: true}, {name: b}]")) {
      bench.nearWrapAround(100_000, 50_000);
      Random random = new Random(1);
      long[] sent = new long[12];
      long[] seenAt = new long[sent.length];
      Multiset<Integer> queues = HashMultiset.create();
      for (int packet = 0; packet < 5000; packet++) {
        int flow = random.nextInt(sent.length);
        int size = 100 + random.nextInt(1400);
        long now = bench.loop.nowNanos() / 1000;
        sent[flow] = now - seenAt[flow] > 1000 ? 0 : sent[flow];
        int expected = sent[flow] < 9000 ? 0 : 1;
        sent[flow] += size - 34;
        seenAt[flow] = now;
        // A frame that is not IP goes ahead, so that the one under test waits where it can be seen.
        bench.send(Packets.arp());
        bench.send(ByteBuffer.wrap(Packets.ipv4(0, 0, size)).putShort(34, (short) flow).array());
        assertThat(bench.reading().depths().get(expected)).as("packet %d", packet).isEqualTo(size);
        queues.add(expected);
        bench.pass(20_000 + random.nextInt(30_000));
      }
      assertThat(Math.min(queues.count(0), queues.count(1))).isGreaterThan(500);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.25, 0.9})
  void afdDropsWithTheExcessUntilThatLapses(double excess) throws Exception {
    try (Bench bench = new Bench("10Gbps", ONE + "admission: afd")) {
      setExcess(bench, excess);
      for (double expected : new double[] {1 - excess, 1}) {
        bench.departures.clear();
        IntStream.range(0, 20_000).forEach(i -> bench.send(0, 100));
        bench.pass(70_000_000);
        assertThat(
                bench.departures.stream().filter(gone -> gone.port() == Bench.OUT).count()
                    / 20_000.0)
            .isCloseTo(expected, within(0.01));
      }
    }
  }

  /** Each message's Fb follows from its own offset and delta, and those from the real depths. */
  @ParameterizedTest
  @CsvSource({"qcn, 0", "af-qcn, 0", "af-qcn, 0.5"})
  void feedbackIsThatOfThePapers(String scheme, double excess) throws Exception {
    try (Bench bench = new Bench("10Gbps", ONE + "notification: " + scheme)) {
      if (scheme.equals("af-qcn")) {
        setExcess(bench, excess);
      }
      Random random = new Random(1);
      int[] gaps = {150_000, 75_000, 50_000, 37_500, 30_000, 25_000, 21_500, 18_500};
      long sinceMessage = 0;
      long lastDepth = -1;
      int lastFeedback = 0;
      int messages = 0;
      for (int packet = 0; packet < 40_000; packet++) {
        long depth = bench.reading().depths().get(0);
        bench.send(0, 1024);
        sinceMessage += 1024;
        for (Bench.Departure gone :
            bench.departures.stream().filter(each -> each.port() == 1).toList()) {
          ByteBuffer message = ByteBuffer.wrap(gone.frame());
          long delta = 64L * message.getShort(26);
          // The P4's scale has 24 binary places, so it may fall on either side of a whole number.
          LongStream expected =
              DoubleStream.of(0.9999, 1.0001)
                  .mapToLong(
                      error ->
                          Longs.constrainToRange(
                              (long) (error * (depth - 26_000 + 2 * delta) * 63 / 130_000),
                              -63,
                              63))
                  .map(qcn -> scheme.equals("qcn") ? qcn : (7 * qcn + (long) (64 * excess)) / 8);
          int feedback = message.get(15);
          assertThat(expected).contains((long) feedback);
          assertThat(message.getShort(24)).isEqualTo((short) Math.floorDiv(26_000 - depth, 64));
          // A longer gap means that a sample in between gave no message.
          if (lastDepth >= 0 && sinceMessage <= 1.15 * gaps[lastFeedback / 8] + 1024) {
            assertThat(delta).isEqualTo(depth - lastDepth);
            assertThat((double) sinceMessage).isGreaterThanOrEqualTo(0.85 * gaps[lastFeedback / 8]);
            messages++;
          }
          lastDepth = depth;
          lastFeedback = feedback;
          sinceMessage = 0;
        }
        bench.departures.clear();
        bench.pass(random.nextInt(packet % 2000 < 1000 ? 1450 : 1900));
      }
      assertThat(messages).isGreaterThan(200);
    }
  }

  /** Worked by hand from the description in the QCN specification. */
  @Test
  void reactionPointCutsAndThenRecoversInCycles() {
    // This generator always gives the middle of a range, so the cycles have no jitter.
    ReactionPoint limiter = new ReactionPoint(new EventLoop(), () -> 10e9, () -> Long.MIN_VALUE);
    limiter.onFeedback(32);
    limiter.gapNanos(150_000);
    assertThat(limiter.bitsPerSecond()).isEqualTo(8.75e9);
    limiter.onFeedback(32);
    limiter.onFeedback(32);
    double gap = 8.75e9 * (1 - 0.75 * 0.75);
    for (int cycle = 1; cycle <= 5; cycle++) {
      limiter.gapNanos(150_000);
      assertThat(limiter.bitsPerSecond()).isEqualTo(8.75e9 - gap / (1 << cycle));
    }
    limiter.gapNanos(75_000);
    assertThat(limiter.bitsPerSecond()).isEqualTo(8.75e9 - gap / 64 + 2.5e6);
  }
}
