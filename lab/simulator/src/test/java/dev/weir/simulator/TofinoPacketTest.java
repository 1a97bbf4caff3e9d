package dev.weir.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.collect.Iterables;
import dev.weir.policy.Chip;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The Tofino controls, under the mapping, packet by packet. */
@org.junit.jupiter.params.ParameterizedClass
@EnumSource(Chip.class)
class TofinoPacketTest {
  private static final int FULL = 1514;

  /** The time of a full frame at 10 Gbit/s. */
  private static final long FRAME_NANOS = 1211;

  private static final String DYNAQ =
      "buffer: 192KB, admission: dynaq, " + Bench.queues(1, 1, 1, 1, 1, 1, 1, 1);

  private final Chip chip;
  @TempDir Path folder;

  TofinoPacketTest(Chip chip) {
    this.chip = chip;
  }

  private TofinoBench bench(String profile) throws Exception {
    return new TofinoBench(chip, TofinoFixtures.builds(folder), profile);
  }

  /** Twice what the port can send, for so many frames' time. */
  private static void flood(TofinoBench bench, int queue, int frames) {
    for (int i = 0; i < frames; i++) {
      bench.send(TofinoBench.IN, Packets.ipv4(queue, Packets.NOT_ECT, FULL));
      bench.send(TofinoBench.FAR_IN, Packets.ipv4(queue, Packets.NOT_ECT, FULL));
      bench.pass(FRAME_NANOS);
    }
  }

  @Test
  void floodSendsMovesOnlyUntilThereIsNoVictim() throws Exception {
    try (TofinoBench bench = bench(DYNAQ)) {
      flood(bench, 0, 1000);
      assertThat(bench.steps(0).get(0)).isGreaterThan(30);
      assertThat(bench.steps(1)).isEqualTo(bench.steps(0));
      bench.notes.clear();
      flood(bench, 0, 5000);
      // In 6 ms each of two pipes says once a millisecond that the queue is backlogged.
      assertThat(bench.notes.count(TofinoBench.MOVE)).isBetween(5, 20);
      assertThat(bench.counters(0).droppedPackets()).isBetween(5800L, 6000L);
      assertThat(bench.controller.telemetry("s1").reading(TofinoBench.OUT).depths().get(0))
          .isBetween(120_000L, 192_000L);
    }
  }

  @Test
  void smallPacketsSendOneReportForAFrameOfBytes() throws Exception {
    try (TofinoBench bench = bench(DYNAQ + ", depth_source: feedback")) {
      for (int i = 0; i < 4800; i++) {
        bench.send(TofinoBench.IN, Packets.ipv4(0, Packets.NOT_ECT, 60));
        bench.pass(100);
      }
      assertThat(bench.departures).hasSize(4800);
      assertThat(bench.notes.count(TofinoBench.REPORT))
          .isBetween(4800 * 64 / 1600, 4800 * 64 / FULL + 2);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void thresholdsKeepTheirSumWhenMovesAreLateReorderedOrLost(int seed) throws Exception {
    Random random = new Random(seed);
    try (TofinoBench bench = bench(DYNAQ)) {
      bench.delay =
          kind ->
              kind != TofinoBench.MOVE
                  ? 1000
                  : random.nextInt(10) == 0 ? -1 : random.nextInt(20_000);
      int moved = 0;
      for (int burst = 0; burst < 40; burst++) {
        flood(bench, random.nextInt(8), random.nextInt(80));
        bench.pass(random.nextInt(4) == 0 ? 1_200_000 : 0);
        for (int pipe = 0; pipe < 2; pipe++) {
          List<Integer> steps = bench.steps(pipe);
          assertThat(steps.stream().mapToInt(Integer::intValue).sum()).as("%s", steps).isZero();
          moved = Math.max(moved, Collections.max(steps));
        }
      }
      assertThat(moved).isGreaterThan(10);
    }
  }

  @Test
  void newWeightsReturnEveryThresholdToItsShare() throws Exception {
    try (TofinoBench bench = bench(DYNAQ)) {
      flood(bench, 0, 300);
      bench.pass(1_000_000);
      assertThat(bench.steps(0).get(0)).isPositive();
      bench.controller.update(
          present -> Bench.policy("buffer: 192KB, admission: dynaq, " + Bench.queues(3, 1)));
      bench.controller.awaitApplied(Duration.ofMinutes(1));
      bench.send(TofinoBench.IN, Packets.ipv4(0, Packets.NOT_ECT, FULL));
      assertThat(bench.steps(0)).containsOnly(0);
    }
  }

  @Test
  void queueWhoseLastReportsWereLostComesBack() throws Exception {
    try (TofinoBench bench =
        bench("buffer: 192KB, admission: pql, depth_source: feedback, " + Bench.queues(1, 1))) {
      bench.delay = kind -> -1;
      flood(bench, 0, 200);
      bench.pass(1_000_000);
      bench.delay = kind -> 1000;
      bench.departures.clear();
      flood(bench, 0, 10);
      assertThat(bench.departures).isEmpty();
      bench.pass(17_000_000);
      flood(bench, 0, 20);
      bench.pass(1_000_000);
      assertThat(bench.departures).hasSizeGreaterThan(30);
    }
  }

  @Test
  void marksOnlyEctAndKeepsEveryChecksumRight() throws Exception {
    try (TofinoBench bench =
        bench("buffer: 4MB, marking: {scheme: per-queue, threshold: 1B}, " + Bench.queues(1))) {
      List<byte[]> sent = new ArrayList<>();
      for (int ecn = 0; ecn < 4; ecn++) {
        sent.add(Packets.ipv6(0, ecn, 100));
        sent.add(Packets.tagged(Packets.ipv4(0, ecn, 100, 3), 5));
        // Checksums about both places where an adjustment carries round.
        for (int checksum :
            new int[] {0, 1, 2, 0xfefd, 0xfefe, 0xfeff, 0xff00, 0xff01, 0xff02, 0xfffe}) {
          ByteBuffer frame =
              ByteBuffer.wrap(Packets.ipv4(0, ecn, 100))
                  .putShort(18, (short) 0)
                  .putShort(24, (short) checksum);
          sent.add(frame.putShort(18, (short) ~Packets.headerSum(frame.array())).array());
        }
      }
      sent.forEach(frame -> bench.send(TofinoBench.IN, frame));
      bench.pass(1_000_000);
      assertThat(bench.departures).hasSameSizeAs(sent);
      for (int i = 0; i < sent.size(); i++) {
        byte[] out = bench.departures.get(i).frame();
        assertThat(out).hasSameSizeAs(sent.get(i));
        assertThat(Packets.ecn(out))
            .isEqualTo(Packets.ecn(sent.get(i)) == Packets.NOT_ECT ? Packets.NOT_ECT : Packets.CE);
        assertThat(Packets.isIpv4(out) ? Packets.headerSum(out) : 0xffff)
            .as("frame %d", i)
            .isEqualTo(0xffff);
      }
      assertThat(bench.counters(0).markedPackets()).isEqualTo(sent.size() / 2);
    }
  }

  @Test
  void classifiesByDscpThenPriorityThenDefault() throws Exception {
    try (TofinoBench bench =
        bench(
            "buffer: 192KB, queues: [{name: a, dscp: 0}, {name: b, pcp: 5}, {name: c, default: true}]")) {
      Stream.of(
              Packets.tagged(Packets.ipv6(0, 0, 100), 5),
              Packets.tagged(Packets.ipv4(7, 0, 100), 5),
              Packets.tagged(Packets.arp(), 5),
              Packets.tagged(Packets.ipv4(7, 0, 100), 4),
              Packets.ipv4(7, 0, 100),
              Packets.arp())
          .forEach(frame -> bench.send(TofinoBench.IN, frame));
      bench.pass(1_000_000);
      for (int queue = 0; queue < 3; queue++) {
        assertThat(bench.counters(queue).transmitPackets()).isEqualTo(queue + 1);
      }
    }
  }

  /**
   * The chip's own sojourn time would wrap at 262 us, and the low bits of its clock wrap at 30 ms.
   */
  @Test
  void sojournIsRightPastTheWrapOfBothClocks() throws Exception {
    try (TofinoBench bench =
        bench("buffer: 1MB, marking: {scheme: tcn, threshold: 300pkts}, " + Bench.queues(1))) {
      bench.pass(29_700_000);
      IntStream.range(0, 600)
          .forEach(i -> bench.send(TofinoBench.IN, Packets.ipv4(0, Packets.ECT, 1500)));
      bench.pass(1_000_000);
      List<Integer> ecns = bench.departures.stream().map(out -> Packets.ecn(out.frame())).toList();
      assertThat(ecns.subList(0, 299)).containsOnly(Packets.ECT);
      assertThat(ecns.subList(303, 600)).containsOnly(Packets.CE);
    }
  }

  /** A burst of 100 frames drains with K1 at 20 and K2 at 200. Its queue only falls. */
  @ParameterizedTest
  @CsvSource({
    "'', 78, 82",
    "', cedm: true, k2: 200pkts', 0, 0",
    "', cedm: true, k2: 30pkts', 36, 44"
  })
  void cedmSparesAFallingQueueBelowK2(String cedm, long least, long most) throws Exception {
    try (TofinoBench bench =
        bench(
            "buffer: 1MB, marking: {scheme: per-queue, threshold: 20pkts"
                + cedm
                + "}, "
                + Bench.queues(1))) {
      IntStream.range(0, 100)
          .forEach(i -> bench.send(TofinoBench.IN, Packets.ipv4(0, Packets.ECT, FULL)));
      bench.pass(1_000_000);
      assertThat(bench.counters(0).markedPackets()).isBetween(least, most);
    }
  }

  @ParameterizedTest
  @CsvSource({"0.5, 64000", "1, 96000", "4, 153600"})
  void dynamicThresholdSettlesAtAlphaOverOnePlusAlpha(String alpha, long bytes) throws Exception {
    try (TofinoBench bench =
        bench(
            "buffer: 192KB, admission: {scheme: dynamic-threshold, alpha: "
                + alpha
                + "}, "
                + Bench.queues(1))) {
      flood(bench, 0, 500);
      assertThat(bench.controller.telemetry("s1").reading(TofinoBench.OUT).depths().get(0))
          .isCloseTo(bytes, within(6L * FULL));
    }
  }

  @Test
  void roundIsTheQuantaOfTheBackloggedQueues() throws Exception {
    try (TofinoBench bench = bench("buffer: 1MB, " + Bench.queues(3, 2, 1, 5))) {
      for (int i = 0; i < 450; i++) {
        bench.send(TofinoBench.IN, Packets.ipv4(i % 3, Packets.NOT_ECT, FULL));
      }
      bench.pass(200 * FRAME_NANOS);
      assertThat(bench.controller.telemetry("s1").reading(TofinoBench.OUT).roundBytes())
          .isCloseTo(6 * FULL, withinPercentage(10));
      bench.pass(1_000_000);
      assertThat(bench.controller.telemetry("s1").reading(TofinoBench.OUT).roundBytes()).isZero();
    }
  }

  @Test
  void notificationGoesBackToTheSourceWithTheQueuesOffset() throws Exception {
    try (TofinoBench bench = bench("buffer: 500KB, notification: qcn, " + Bench.queues(1))) {
      byte[] frame = Packets.tagged(Packets.ipv4(0, Packets.NOT_ECT, FULL), 5);
      frame[5] = 2;
      frame[11] = 1;
      IntStream.range(0, 250).forEach(i -> bench.send(TofinoBench.IN, frame));
      bench.pass(1_000_000);
      List<ByteBuffer> back =
          bench.departures.stream()
              .filter(out -> out.port() == TofinoBench.IN)
              .map(out -> ByteBuffer.wrap(out.frame()))
              .toList();
      assertThat(back).hasSizeGreaterThan(5);
      ByteBuffer last = Iterables.getLast(back);
      assertThat(last.get(5)).as("to the frame's source").isEqualTo((byte) 1);
      assertThat(last.getInt(14))
          .as("its tag, then the message")
          .isEqualTo((5 << 13 | 7) << 16 | 0x22e7);
      assertThat(last.getShort(18)).as("Fb").isEqualTo((short) 63);
      assertThat(64 * last.getShort(28))
          .as("Qeq - Q")
          .isBetween(26_000 - 265 * FULL, 26_000 - 230 * FULL);
      assertThat(64 * last.getShort(30)).as("Q - Qold").isBetween(15_000, 25_000);
      assertThat(last.get(39)).as("the frame's destination").isEqualTo((byte) 2);
      assertThat(last.getShort(42)).as("its EtherType").isEqualTo((short) 0x0800);
    }
  }
}
