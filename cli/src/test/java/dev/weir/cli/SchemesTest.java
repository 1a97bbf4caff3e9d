package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The behaviour that the CEDM, AF-QCN and PIAS papers report, through {@code weir run}. */
@Execution(ExecutionMode.CONCURRENT)
class SchemesTest {
  private static final int SEED = Integer.getInteger("weir.seed", 1);
  private static final String AF_LINK = "rate: 10Gbps, rtt: 50us";

  @TempDir Path folder;

  private JsonNode run(String topology, String policy, String timing, Stream<String> traffic)
      throws IOException {
    return run(topology, policy, timing, traffic, SEED);
  }

  private JsonNode run(
      String topology, String policy, String timing, Stream<String> traffic, int seed)
      throws IOException {
    String text =
        "{version: 1, topology: {%s}, policy: {%s}, %s, traffic: %s}"
            .formatted(topology, policy, timing, traffic.toList());
    return Invocation.of(
            "run", Files.writeString(folder.resolve("e.yaml"), text), "--json", "--seed", seed)
        .json();
  }

  private static String profile(String schemes) {
    return "profiles: {p: {buffer: 150KB, queues: [{name: q}], " + schemes + "}}";
  }

  private static String tenants(String... settings) {
    return ", tenants: "
        + IntStream.range(0, settings.length)
            .mapToObj(i -> "{name: t%d, source: 10.0.0.%d, %s}".formatted(i, i + 1, settings[i]))
            .toList();
  }

  private static Stream<String> senders(int count, String transport) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(
            i ->
                "{from: h%d, to: h%d, transport: %s, frame: 1000B}"
                    .formatted(i, count + 1, transport));
  }

  /** Each traffic entry's part of a total. */
  private static double[] parts(JsonNode results, double total) {
    double[] goodput =
        results.get("traffic").findValues("goodput_bps").stream()
            .mapToDouble(JsonNode::asDouble)
            .toArray();
    double sum = DoubleStream.of(goodput).sum();
    double[] parts =
        DoubleStream.of(goodput)
            .map(each -> Math.round(1000 * total * each / sum) / 1000.0)
            .toArray();
    System.out.println("parts " + Arrays.toString(parts));
    return parts;
  }

  private static void assertWithinATenth(double[] actual, double... expected) {
    IntStream.range(0, expected.length)
        .forEach(i -> assertThat(actual[i]).isCloseTo(expected[i], withinPercentage(10)));
  }

  /** Every port that is more than three quarters busy is full, with its queue near Qeq. */
  private static void assertFullAndSteady(JsonNode results, int ports) {
    List<JsonNode> busy =
        Streams.stream(results.get("queues"))
            .filter(queue -> queue.get("share").asDouble() > 0.75)
            .toList();
    assertThat(busy).hasSize(ports);
    for (JsonNode queue : busy) {
      System.out.println(
          "busy " + queue.get("share") + ", queue " + queue.get("avg_queue_bytes") + " B");
      assertThat(queue.get("share").asDouble()).isGreaterThanOrEqualTo(0.95);
      assertThat(queue.get("avg_queue_bytes").asDouble()).isBetween(13_000.0, 39_000.0);
    }
  }

  private Scenario.Outcome dctcp(boolean cedm, String habits) throws IOException {
    Scenario.Outcome outcome =
        Scenario.star(
                "10Gbps",
                "100us",
                "buffer: 1MB, marking: {scheme: per-queue, threshold: 15pkts, cedm: " + cedm + "}",
                1)
            .timed("duration: 500ms, warmup: 100ms")
            .with(0, 1, "dctcp, " + habits)
            .with(0, 1, "dctcp, " + habits)
            .run(folder, SEED);
    System.out.printf(
        "cedm %s, %s: busy %.4f, queue %.0f B%n",
        cedm, habits, outcome.share(0), outcome.total("avg_queue_bytes"));
    return outcome;
  }

  @Test
  void cedmRecoversWhatPlainMarkingLosesToLso() throws IOException {
    double lost = 1 - dctcp(false, "lso: true").share(0);
    assertThat(lost).isGreaterThan(0.02);
    assertThat(1 - dctcp(true, "lso: true").share(0)).isLessThanOrEqualTo(lost / 3);
  }

  @Test
  void cedmAddsLittleQueueWithoutLso() throws IOException {
    assertThat(dctcp(true, "lso: false").total("avg_queue_bytes"))
        .isLessThan(1.25 * dctcp(false, "lso: false").total("avg_queue_bytes"));
  }

  @Test
  void delayedAcksHalveTheAcksAndCoalescingHoldsThemBack() throws IOException {
    Scenario.Outcome delayed = dctcp(false, "delayed_ack: true");
    double acks =
        Streams.stream(delayed.json().get("queues"))
                .mapToDouble(queue -> queue.get("transmit_pkts").asDouble())
                .sum()
            - delayed.total("transmit_pkts");
    assertThat(acks / delayed.total("transmit_pkts")).isBetween(0.49, 0.6);
    Scenario.Outcome coalesced = dctcp(false, "coalesce: 60us");
    double outsideTheQueue =
        coalesced.json().at("/traffic/0/avg_rtt_us").asDouble() - coalesced.each("avg_delay_us")[0];
    assertThat(outsideTheQueue).isBetween(100 + 25.0, 100 + 65.0);
  }

  @Test
  void afQcnHoldsWeightsAndThenACap() throws IOException {
    String policy =
        profile("notification: af-qcn")
            + tenants("weight: 4", "weight: 3", "weight: 2", "weight: 1");
    String capped = policy.replace("weight: 4", "weight: 4, cap: 1Gbps");
    JsonNode phases =
        run(
                "star: {hosts: 5}, " + AF_LINK,
                policy,
                "duration: 2s, warmup: 500ms, steps: [{at: 1s, policy: {" + capped + "}}]",
                senders(4, "qcn"))
            .get("phases");
    assertWithinATenth(parts(phases.get(0), 10), 4, 3, 2, 1);
    assertWithinATenth(parts(phases.get(1), 10), 1, 4.5, 3, 1.5);
    phases.forEach(phase -> assertFullAndSteady(phase, 1));
  }

  private double fairSamples(String scheme, int seed) throws IOException {
    JsonNode results =
        run(
            "star: {hosts: 41}, " + AF_LINK,
            profile("notification: " + scheme),
            "duration: 1500ms, warmup: 500ms, sample: 10ms",
            senders(40, "qcn"),
            seed);
    double fair = 250e6 * 958 / 1004;
    double near =
        results.get("series").findValues("goodput_bps").stream()
            .flatMap(Streams::stream)
            .mapToDouble(rate -> Math.abs(rate.asDouble() / fair - 1) <= 0.25 ? 1 : 0)
            .average()
            .orElseThrow();
    System.out.printf("%s: %.3f of samples within a quarter of fair%n", scheme, near);
    assertFullAndSteady(results, 1);
    return near;
  }

  /** The paper has almost 99% of the samples near fair. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void fortyFlowsAreFairWithAfQcn(int seed) throws IOException {
    assertThat(fairSamples("af-qcn", seed)).isGreaterThanOrEqualTo(0.95);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void fortyFlowsAreNotFairWithQcn(int seed) throws IOException {
    assertThat(fairSamples("qcn", seed)).isLessThan(0.8);
  }

  @Test
  void parkingLotReachesMaxMinShares() throws IOException {
    JsonNode results =
        Invocation.of(
                "run",
                Invocation.ROOT.resolve("topologies/parking-lot.yaml"),
                "--json",
                "--seed",
                SEED)
            .json();
    assertWithinATenth(parts(results, 20), 2.5, 2.5, 2.5, 5, 2.5, 5);
    assertFullAndSteady(results, 3);
  }

  @Test
  void afdHoldsUnresponsiveTenantsToTheirWeights() throws IOException {
    String policy =
        profile("admission: afd") + tenants("weight: 4", "weight: 3", "weight: 2", "weight: 1");
    JsonNode results =
        run(
            "star: {hosts: 5}, rate: 1Gbps, rtt: 100us",
            policy,
            "duration: 1s, warmup: 250ms",
            senders(4, "udp"));
    assertWithinATenth(parts(results, 10), 4, 3, 2, 1);
    JsonNode queue = results.at("/queues/4");
    System.out.println(
        "afd: busy " + queue.get("share") + ", queue " + queue.get("avg_queue_bytes") + " B");
    assertThat(queue.get("share").asDouble()).isGreaterThan(0.97);
    assertThat(queue.get("avg_queue_bytes").asDouble()).isCloseTo(50_000, withinPercentage(25));
  }

  private double completionMicros(String inSwitch, String inHosts) throws IOException {
    JsonNode done =
        run(
                "star: {hosts: 4}, rate: 1Gbps, rtt: 200us",
                "profiles: {p: {buffer: 200KB, admission: dynaq, queues: [{name: first, dscp: 48, strict: true}, {name: rest}]"
                    + inSwitch
                    + "}}",
                "duration: 1500ms, warmup: 250ms",
                Stream.of(
                    "{from: h1, to: h4, transport: reno, size: 50KB, every: 10ms" + inHosts + "}",
                    "{from: [h2, h3], to: h4, flows: 4, transport: reno" + inHosts + "}"))
            .at("/traffic/0/completion");
    System.out.println("completion" + inSwitch + inHosts + ": " + done);
    assertThat(done.get("completed").asDouble())
        .isCloseTo(done.get("started").asDouble(), within(3.0))
        .isGreaterThan(80);
    return done.get("avg_fct_us").asDouble();
  }

  @Test
  void piasHalvesTheCompletionTimeOfShortFlows() throws IOException {
    double plain = completionMicros("", "");
    assertThat(completionMicros(", pias: true", "")).isLessThanOrEqualTo(plain / 2);
    assertThat(completionMicros("", ", pias: {dscp: 48}")).isLessThanOrEqualTo(plain / 2);
  }

  @ParameterizedTest
  @CsvSource({
    "ecn-star, --flows=2, 83.33",
    "ecn-star, --lso, 125",
    "dctcp, --flows=2, 14.17",
    "dctcp, --lso, 22.92"
  })
  void adviceIsThePapers(String transport, String more, double packets) throws IOException {
    JsonNode advice =
        Invocation.of(
                "advise",
                "--rate",
                "10Gbps",
                "--rtt",
                "100us",
                "--transport",
                transport,
                more,
                "--json")
            .json();
    assertThat(advice.get("threshold_packets").asDouble()).isCloseTo(packets, within(0.005));
  }

  /** Corollary 4's second branch, by hand: Cd = 1 and N = 2 give (8/3 + 2 sqrt(64/9)) / 4. */
  @Test
  void adviceForSmallWindowsTakesTheOtherBranch() {
    assertThat(
            Invocation.of(
                    "advise", "--rate", "1Gbps", "--rtt", "12us", "--transport", "DCTCP", "--lso")
                .out())
        .contains("Threshold K: 2.00 packets");
  }

  @Test
  void checkWarnsOfWhatIsUnwiseAndStillPasses() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("p.yaml"),
            """
            version: 1
            profiles:
              p:
                buffer: 30KB
                admission: pql
                marking: {scheme: mq-ecn, threshold: 40KB}
                queues:
                  - {name: a, dscp: 1, weight: 9}
                  - {name: b}
            """);
    Invocation check = Invocation.of("check", file, "--json");
    assertThat(check.json().get("warnings")).hasSize(2);
    assertThat(check.err())
        .contains("p.yaml:9: queue \"b\" has a share of 3KB", "p.yaml:6: K is 40KB");
  }
}
