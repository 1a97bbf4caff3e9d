package dev.weir.cli;

import static dev.weir.cli.Cases.queue;
import static dev.weir.cli.Cases.runs;
import static dev.weir.cli.Cases.simulate;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Experiments whose figures are easy to get wrong, with values worked out by hand. */
class FigureCasesTest {
  @TempDir Path folder;

  private static double meanMicros(JsonNode results) {
    return results.at("/completion/avg_fct_us").asDouble();
  }

  private JsonNode simulateText(String text) throws IOException {
    return simulate(Files.writeString(folder.resolve("e.yaml"), text), 1);
  }

  @Test
  void queuesThatAStrictOneShutsOutAreInTheTableAndNameIt() {
    assertThat(Invocation.of("sim", Cases.file("figures/strict-starves")).out())
        .containsPattern("control .* <- hogging")
        .containsPattern("db .* <- starved, shut out by control")
        .containsPattern("be .* <- starved, shut out by control");
  }

  @Test
  void victimThatBacksOffIsStarvedInEveryPhase() throws IOException {
    Path file =
        Cases.edited(
            folder,
            "figures/victim-backs-off",
            "duration: 3s",
            "duration: 20s\nsteps: [{at: 17s}, {at: 18s}, {at: 19s}]");
    assertThat(simulate(file, 1).get("phases"))
        .hasSize(4)
        .allSatisfy(
            phase ->
                assertThat(queue(phase, 5, "search").get("standing").asText())
                    .isEqualTo("starved"));
  }

  @Test
  void cappedQueueIsDueItsCapAndIsNotStarved() throws IOException {
    JsonNode control = queue(simulate("figures/capped"), 4, "control");
    assertThat(control.get("due").asDouble()).isCloseTo(0.05, within(0.002));
    assertThat(control.get("standing").asText()).isEqualTo("fair");
  }

  /**
   * The few are held to a tenth by the link between the switches, and lose nothing at the last
   * port.
   */
  @Test
  void queueThatIsHeldBackUpstreamIsNotStarvedHere() throws IOException {
    JsonNode results =
        simulateText(
            """
            version: 1
            topology: {dumbbell: {hosts: 4, left: 1, bottleneck: 100Mbps}, rate: 1Gbps, rtt: 100us}
            policy: {profiles: {p: {buffer: 100KB, admission: dynaq, queues: [{name: far, dscp: 1}, {name: near}]}}}
            duration: 200ms
            warmup: 50ms
            traffic: [{from: h1, to: h4, transport: reno, dscp: 1}, {from: h2, to: h4, transport: udp}]
            """);
    assertThat(results.get("queues").findValuesAsText("standing"))
        .contains("fair")
        .doesNotContain("starved");
    assertThat(queue(results, 3, "far").get("due").asDouble()).isCloseTo(0.1, within(0.005));
  }

  @Test
  void datagramsThatAreLostGiveNoTimeAndAWarning() throws IOException {
    JsonNode results = simulate("figures/udp-incast");
    assertThat(results.get("completion").toString())
        .isEqualTo("{\"started\":1,\"completed\":0,\"lost\":1}");
    assertThat(results.get("warnings").toString())
        .contains("1 of the 1 flows", "lost datagrams")
        .doesNotContain("not ended");
  }

  /** 16 MB take 1,280 us at 100 Gbit/s, and their headers 1% more. */
  @Test
  void datagramsAreDoneWhenTheLastHasArrived() throws IOException {
    JsonNode results = simulate(Cases.edited(folder, "figures/udp-incast", "4MB", "20MB"), 1);
    assertThat(meanMicros(results)).isBetween(1280.0, 1305.0);
    assertThat(results.at("/completion/avg_slowdown").asDouble()).isCloseTo(1, within(0.001));
  }

  /** The link carries 22,000 of these flows in the time, of 250,000 that begin. */
  @Test
  void anyNumberOfDatagramFlowsCanWaitInAHost() throws IOException {
    JsonNode flows =
        simulateText(
                """
                version: 1
                topology: {star: {hosts: 2}, rate: 100Mbps, rtt: 100us}
                policy: {profiles: {p: {buffer: 100KB, queues: [{name: q}]}}}
                duration: 250ms
                traffic: [{from: h1, to: h2, transport: udp, size: 100B, every: 1us}]
                """)
            .get("completion");
    assertThat(flows.get("started").asInt()).isCloseTo(250_000, withinPercentage(1));
    assertThat(flows.get("completed").asInt()).isCloseTo(22_000, withinPercentage(1));
  }

  @Test
  void datagramsOfOnePairGoInEachOfTheirClasses() throws IOException {
    JsonNode results = simulate("figures/udp-classes");
    assertThat(List.of("a", "b"))
        .allMatch(name -> queue(results, 2, name).get("transmit_pkts").asInt() > 0);
  }

  /** 685 segments take seven round trips of 40 ms from a window of ten. */
  @Test
  void longPathTakesTheSameTimeWhereverItsDelayIs() throws IOException {
    assertThat(runs("figures/long-path"))
        .hasSize(4)
        .allSatisfy(
            results -> assertThat(meanMicros(results)).isCloseTo(280_000, withinPercentage(1)))
        .allSatisfy(results -> assertThat(results.get("timeouts").asInt()).isZero());
  }

  /** One segment takes the round trip of 85 us, and 1.2 us on each of two links. */
  @Test
  void newConnectionIsAcknowledgedAtOnce() throws IOException {
    List<JsonNode> runs = runs("figures/delayed-ack");
    assertThat(meanMicros(runs.get(1))).isBetween(87.4, 90.0);
    for (int size = 0; size < 4; size++) {
      assertThat(meanMicros(runs.get(2 * size + 1))).isEqualTo(meanMicros(runs.get(2 * size)));
    }
  }

  @Test
  void flowThatBeganInTheWarmUpIsLeftOut() throws IOException {
    JsonNode results = simulate("figures/warm-up");
    assertThat(results.at("/completion/started").asInt()).isOne();
    assertThat(results.at("/completion/completed").asInt()).isZero();
    assertThat(results.get("warnings").toString()).contains("1 of the 1 flows", "had not ended");
  }

  @Test
  void unfinishedFlowsAreAWarningInTheJsonAndInASweep() throws IOException {
    assertThat(simulate("figures/unfinished").get("warnings").toString()).contains("had not ended");
    Path sweep =
        Cases.edited(
            folder,
            "figures/unfinished",
            "duration: 100ms",
            "duration: 20ms\nsweep: {seed: [1, 2]}");
    assertThat(Invocation.of("sim", sweep).err())
        .containsOnlyOnce("warning: in 2 of the runs")
        .contains("had not ended");
  }

  /** The arrivals offer 48 Gbit/s, and the last flows go on for a while after them. */
  @Test
  void ratesAreOfTheTimeWithTraffic() throws IOException {
    JsonNode results = simulate("figures/idle-tail");
    assertThat(results.at("/phases/0/traffic_s").asDouble()).isLessThan(0.3);
    assertThat(results.at("/traffic/0/goodput_bps").asDouble()).isBetween(48e9 / 2, 48e9 * 1.25);
    JsonNode longer = simulate(Cases.edited(folder, "figures/idle-tail", "10s", "1h"), 1);
    assertThat(longer.get("traffic")).isEqualTo(results.get("traffic"));
    assertThat(longer.get("ports")).isEqualTo(results.get("ports"));
  }

  @Test
  void timeBeforeTheStartAndAfterTheStopIsLeftOutToo() throws IOException {
    JsonNode results =
        simulateText(
            """
            version: 1
            topology: {star: {hosts: 2}, rate: 1Gbps, rtt: 100us}
            policy: {profiles: {p: {buffer: 100KB, queues: [{name: a}]}}}
            duration: 1s
            traffic: [{from: h1, to: h2, transport: udp, rate: 300Mbps, start: 400ms, stop: 500ms}]
            """);
    assertThat(queue(results, 2, "a").get("share").asDouble()).isCloseTo(0.3, within(0.002));
  }

  @Test
  void samplingChangesNoShareDueOrStanding() throws IOException {
    JsonNode plain = simulate("isolation/pias-short-flows");
    JsonNode sampled =
        simulate(
            Cases.edited(folder, "isolation/pias-short-flows", "warmup:", "sample: 3ms\nwarmup:"),
            1);
    for (String key : List.of("share", "due", "standing")) {
      assertThat(sampled.get("queues").findValues(key))
          .isEqualTo(plain.get("queues").findValues(key));
    }
  }

  @Test
  void portThatIsSlowedIsAtMostFull() throws IOException {
    JsonNode phase = simulate("figures/rate-step").at("/phases/1");
    assertThat(phase.get("ports").findValues("busy")).allMatch(busy -> busy.asDouble() <= 1);
    assertThat(Invocation.of("sim", Cases.file("figures/rate-step")).out())
        .contains("8.0 kbit/s, 100% busy");
  }

  @Test
  void lonePacketHasNoSlowdown() throws IOException {
    assertThat(runs("figures/lone-packet"))
        .hasSize(3)
        .allSatisfy(
            results ->
                assertThat(results.at("/completion/avg_slowdown").asDouble())
                    .isCloseTo(1, within(0.001)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "from: h1, transport: reno, size: 1B",
        "from: h1, transport: reno, size: 9000B, pcp: 3, request: 100B",
        "from: h1, transport: udp, size: 20KB, frame: 9014B",
        "from: [h3, h4], transport: dctcp, size: 14600B, incast: true"
      })
  void shortFlowOnAnIdlePathOfUnequalLinksHasNoSlowdown(String traffic) throws IOException {
    JsonNode results =
        simulateText(
            """
            version: 1
            topology: {dumbbell: {hosts: 5, left: 2, bottleneck: 3Gbps}, rate: 10Gbps, rtt: 9us}
            policy: {profiles: {p: {buffer: 300KB, queues: [{name: a}]}}}
            duration: 10ms
            steps: [{at: 1ms, link: h5, rate: 1Gbps}]
            traffic: [{to: h5, start: 2ms, %s}]
            """
                .formatted(traffic));
    // The ACK of a request goes ahead of the answer, and the ideal leaves that out.
    assertThat(results.at("/completion/avg_slowdown").asDouble()).isBetween(0.999, 1.01);
  }
}
