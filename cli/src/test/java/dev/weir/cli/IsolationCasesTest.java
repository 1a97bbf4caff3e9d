package dev.weir.cli;

import static dev.weir.cli.Cases.queue;
import static dev.weir.cli.Cases.simulate;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Traffic that is hard on a scheme: each queue or tenant gets its due, or {@code check} says why
 * not.
 */
class IsolationCasesTest {
  @TempDir Path folder;

  private static String warnings(Path file) throws IOException {
    return Invocation.of("check", file, "--json")
        .json()
        .get("warnings")
        .toString()
        .replace("\\\"", "'");
  }

  private static double goodput(JsonNode results, int traffic) {
    return results.get("traffic").get(traffic).get("goodput_bps").asDouble();
  }

  @ParameterizedTest
  @CsvSource({"1, shared", "2, shared", "3, bridge"})
  void lateFlowGetsAQuarterAgainstThreeFloods(int seed, String source) throws IOException {
    Path file =
        Cases.edited(
            folder, "isolation/three-floods", "dynaq", "dynaq\n      depth_source: " + source);
    assertThat(queue(simulate(file, seed), 5, "a").get("share").asDouble())
        .isCloseTo(0.25, within(0.01));
  }

  @Test
  void lightStrictQueueLosesNothingBesideFloods() throws IOException {
    assertThat(Cases.runs("isolation/keepalives"))
        .hasSize(4)
        .map(results -> queue(results, 1, "control"))
        .allSatisfy(control -> assertThat(control.get("dropped_pkts").asLong()).isZero())
        .allSatisfy(
            control -> assertThat(control.get("share").asDouble()).isCloseTo(0.01, within(0.0005)));
  }

  @Test
  void jumboFramesCrossAnIdlePortThoughAShareHoldsNone() throws IOException {
    JsonNode bytes = simulate("isolation/jumbo-idle-port").get("bytes");
    assertThat(bytes.get("dropped").asLong()).isZero();
    assertThat(bytes.get("delivered").asDouble()).isCloseTo(100e6 / 8 * 0.2, withinPercentage(1));
    assertThat(warnings(Cases.file("isolation/jumbo-idle-port")))
        .contains("queue 'a' has a share of 4.62KB, under the three packets of 9000B");
  }

  @Test
  void checkSaysThatLargeWeightsLeaveAStrictQueueLittleBuffer() throws IOException {
    assertThat(warnings(Cases.file("isolation/weights-80-20")))
        .contains("the strict queue 'control' has a weight of 1 in 101")
        .doesNotContain("1 in 6");
    // The remedy that it names: 20 in 120 is 1 in 6.
    Path mended =
        Cases.edited(folder, "isolation/weights-80-20", "strict: true", "strict: true, weight: $b");
    assertThat(warnings(mended)).isEqualTo("[]");
    assertThat(simulate(mended, 1).get("runs").findValues("timeouts"))
        .allMatch(count -> count.asInt() == 0);
  }

  /**
   * The bucket may give a tenth of a second's worth more, and is full for a few of the longest
   * gaps.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void capHoldsAgainstBursts(int seed) throws IOException {
    JsonNode results = simulate(Cases.file("isolation/afd-cap-bursts"), seed);
    assertThat(goodput(results, 0)).isBetween(4e6, 5e6 * 2.95 / 2.85);
  }

  @ParameterizedTest
  @CsvSource({"reno, 5", "cubic, 200", "udp, 200"})
  void steadySenderGetsItsCap(String transport, int megabits) throws IOException {
    String text =
        Files.readString(Cases.file("isolation/afd-cap-bursts"))
            .replace("cap: 5Mbps", "cap: " + megabits + "Mbps")
            .replace("udp, dscp: 0, from: h1, size: 200KB, every: 30ms", transport + ", from: h1");
    JsonNode results = simulate(Files.writeString(folder.resolve("e.yaml"), text), 1);
    assertThat(goodput(results, 0)).isCloseTo(megabits * 1e6, withinPercentage(10));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void afQcnKeepsTheWeightsOfSmallTenants(int seed) throws IOException {
    JsonNode results = simulate(Cases.file("isolation/af-qcn-small-tenants"), seed);
    assertThat(goodput(results, 0) / (goodput(results, 0) + goodput(results, 1)))
        .isCloseTo(0.75, within(0.025));
    assertThat(results.at("/bytes/dropped").asDouble())
        .isLessThan(0.01 * results.at("/bytes/sent").asDouble());
  }

  /** None of them reaches 20 KB in a millisecond with an equal share. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void afQcnKeepsTheWeightsOfManyTenants(int seed) throws IOException {
    String text =
        """
        version: 1
        topology: {star: {hosts: 65}, rate: 10Gbps, rtt: 50us}
        policy: {profiles: {p: {buffer: 150KB, queues: [{name: a}], notification: af-qcn}}, tenants: %s}
        duration: 1500ms
        warmup: 1s
        traffic: [{from: h1-h32, to: h65, transport: qcn}, {from: h33-h64, to: h65, transport: qcn}]
        """
            .formatted(
                IntStream.rangeClosed(1, 64)
                    .mapToObj(
                        i ->
                            "{name: t%d, source: 10.0.0.%d, weight: %d}"
                                .formatted(i, i, i <= 32 ? 3 : 1))
                    .toList());
    JsonNode results = simulate(Files.writeString(folder.resolve("e.yaml"), text), seed);
    assertThat(goodput(results, 0) / (goodput(results, 0) + goodput(results, 1)))
        .isCloseTo(0.75, within(0.025));
  }

  @Test
  void checkSaysThatPiasNeedsACapAndTheTableNamesTheStrictQueue() throws IOException {
    assertThat(warnings(Cases.file("isolation/pias-short-flows"))).contains("PIAS needs a cap");
    assertThat(queue(simulate("isolation/pias-short-flows"), 5, "b").get("shut_out_by").asText())
        .isEqualTo("a");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "source: [10.0.0.1/32] | the source prefix of tenant 'red' hides the DSCP of tenant 'ctl'",
        "vlan: 7 | the VLAN of tenant 'red' hides the DSCP of tenant 'ctl'",
        "source: [10.0.0.1/32], cap: 1Gbps | escapes the cap of 500Mbps",
        "source: [10.0.0.1/32], cap: 500Mbps | []",
        "dscp: 10 | []"
      },
      quoteCharacter = '`')
  void checkWarnsOfAClaimThatHidesACap(String claim, String expected) throws IOException {
    assertThat(
            warnings(
                Cases.edited(folder, "isolation/cap-bypassed", "source: [10.0.0.1/32]", claim)))
        .contains(expected);
  }
}
