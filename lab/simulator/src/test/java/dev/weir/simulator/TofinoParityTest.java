package dev.weir.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import dev.weir.policy.Chip;
import dev.weir.policy.Node;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The Tofino controls, under the mapping, against the v1model program: the main job's experiments
 * at 10 Gbit/s, 84 us, 192 KB and K = 65 packets. With -Dweir.tofino=all every experiment meets
 * every depth source; otherwise each meets one, in turn.
 */
class TofinoParityTest {
  private static final boolean ALL = "all".equals(System.getProperty("weir.tofino"));
  private static final String TIMING = "warmup: 50ms, duration: " + (ALL ? "250ms" : "150ms");
  private static final int RECEIVER = 9;
  private static final String EIGHT = "1 1 1 1 1 1 1 1";
  private static final String K = "threshold: 65pkts, scheme: ";

  @TempDir static Path builds;

  /** {@code traffic} is a queue, a number of flows and a transport for each sender. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Case(String name, String profile, String weights, String... traffic) {
    @Override
    public String toString() {
      return name;
    }
  }

  record Source(Chip chip, String name, boolean twoPipes) {
    @Override
    public String toString() {
      return Words.of(chip) + " " + name + (twoPipes ? " in two pipes" : "");
    }
  }

  private static final ImmutableList<Case> CASES =
      ImmutableList.of(
          new Case("2 v 16, dynaq", "admission: dynaq", "1 1", "0 2 reno", "1 16 reno"),
          new Case(
              "late 1 v 32",
              "admission: dynaq",
              "1 1",
              "0 1 reno, start: 20ms",
              "1 16 reno",
              "1 16 reno"),
          new Case(
              "late 2 v floods",
              "admission: dynaq",
              "1 1",
              "0 2 reno, start: 20ms",
              "1 1 udp",
              "1 1 udp"),
          new Case(
              "4:3:2:1",
              "admission: dynaq",
              "4 3 2 1",
              "0 2 reno",
              "1 4 reno",
              "2 8 reno",
              "3 16 reno"),
          new Case("lone queue, dynaq", "admission: dynaq", EIGHT, "0 1 reno", "0 1 reno"),
          new Case("2 v 16 of eight, dynaq", "admission: dynaq", EIGHT, "0 2 reno", "1 16 reno"),
          new Case("lone queue, pql", "admission: pql", EIGHT, "0 1 reno", "0 1 reno"),
          new Case("2 v 16, best effort", "admission: best-effort", "1 1", "0 2 reno", "1 16 reno"),
          new Case(
              "1 v 8, per-port", "marking: {" + K + "per-port}", "1 1", "0 1 dctcp", "1 8 dctcp"),
          new Case("1 v 8, mq-ecn", "marking: {" + K + "mq-ecn}", "1 1", "0 1 dctcp", "1 8 dctcp"),
          new Case(
              "four queues, mq-ecn",
              "marking: {" + K + "mq-ecn}",
              "1 1 1 1",
              "0 2 dctcp",
              "1 2 dctcp",
              "2 2 dctcp",
              "3 2 dctcp"),
          new Case(
              "lone queue, mq-ecn",
              "marking: {" + K + "mq-ecn}",
              EIGHT,
              "0 1 ecn-star",
              "0 1 ecn-star"),
          new Case(
              "lone queue, per-queue-min",
              "marking: {" + K + "per-queue-min}",
              EIGHT,
              "0 1 ecn-star",
              "0 1 ecn-star"),
          new Case(
              "mixed tenants",
              "admission: dynaq, marking: {" + K + "mq-ecn}",
              "1 1 1",
              "0 2 dctcp",
              "1 16 reno",
              "2 1 udp"),
          new Case(
              "mixed tenants, cedm",
              "admission: dynaq, marking: {cedm: true, " + K + "mq-ecn}",
              "1 1 1",
              "0 2 dctcp",
              "1 16 reno",
              "2 1 udp"));

  private static final ImmutableList<Source> SOURCES =
      ImmutableList.of(
          new Source(Chip.TOFINO1, "feedback", false),
          new Source(Chip.TOFINO2, "ghost", false),
          new Source(Chip.TOFINO1, "bridge", false),
          new Source(Chip.TOFINO1, "feedback", true),
          new Source(Chip.TOFINO2, "ghost", true),
          new Source(Chip.TOFINO2, "bridge", false));

  private static final Map<String, double[]> REFERENCE = new HashMap<>();

  /** For each source, the greatest differences from v1model. */
  private static final Map<Source, Gaps> GAPS = new LinkedHashMap<>();

  /**
   * Under best effort, which the other two leave out, {@code fewShare} is that of the few flows.
   */
  private static final class Gaps {
    double share;
    double linkUse;
    double fewShare;
    double fewShareOnV1Model;
    long peakBytes;
  }

  /** The table that {@code make results} takes. */
  @AfterAll
  static void printFigures() {
    System.out.println(
        "| Chip, and depth source | Share | Link use | `best-effort`: share of 2 flows against 16 | Most that the peaks add up to |");
    System.out.println("| --- | --- | --- | --- | --- |");
    GAPS.forEach(
        (source, gaps) ->
            System.out.printf(
                Locale.ROOT,
                "| %s | %.1f | %.1f | %.1f%%, against %.1f%% | %d KB |%n",
                source,
                100 * gaps.share,
                100 * gaps.linkUse,
                100 * gaps.fewShare,
                100 * gaps.fewShareOnV1Model,
                gaps.peakBytes / 1000));
  }

  @BeforeAll
  static void build() throws IOException {
    TofinoFixtures.builds(builds);
  }

  static Stream<Arguments> pairs() {
    return IntStream.range(0, CASES.size())
        .boxed()
        .filter(i -> CASES.get(i).name().matches(System.getProperty("weir.case", ".*")))
        .flatMap(
            i ->
                (ALL ? SOURCES : List.of(SOURCES.get(i % SOURCES.size())))
                    .stream().map(source -> Arguments.of(CASES.get(i), source)));
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void sharesAndLinkUseAreThoseOfV1Model(Case test, Source source) throws Exception {
    if (!REFERENCE.containsKey(test.name())) {
      Experiment experiment = experiment(test, "", false, TIMING);
      try (Network network = new VirtualNetwork(experiment);
          Run run = new Run(experiment, network)) {
        REFERENCE.put(test.name(), shares(test, "v1model", run.measure(time -> {})));
      }
    }
    double[] expected = REFERENCE.get(test.name());
    Experiment experiment =
        experiment(test, ", depth_source: " + source.name(), source.twoPipes(), TIMING);
    try (TofinoNetwork network = new TofinoNetwork(experiment, source.chip());
        Run run = network.run(experiment, builds)) {
      Results results = run.measure(time -> {});
      double[] actual = shares(test, source.toString(), results);
      Gaps gaps = GAPS.computeIfAbsent(source, any -> new Gaps());
      gaps.peakBytes =
          Math.max(
              gaps.peakBytes,
              results.queues().stream()
                  .filter(queue -> queue.port() == RECEIVER)
                  .mapToLong(Results.QueueResult::maxQueueBytes)
                  .sum());
      if (test.name().contains("best effort")) {
        gaps.fewShare = actual[0];
        gaps.fewShareOnV1Model = expected[0];
        // Who finds room in a full buffer turns on the phase of each arrival, which a depth that is
        // a microsecond old does not keep. The few are starved on both, and not by the same amount.
        assertThat(List.of(actual[0], expected[0])).allMatch(share -> share < 0.35);
      } else {
        for (int queue = 0; queue < actual.length; queue++) {
          gaps.share = Math.max(gaps.share, Math.abs(actual[queue] - expected[queue]));
        }
        gaps.linkUse =
            Math.max(
                gaps.linkUse,
                Math.abs(DoubleStream.of(actual).sum() - DoubleStream.of(expected).sum()));
        assertThat(actual).containsExactly(expected, within(0.05));
      }
      assertThat(DoubleStream.of(actual).sum())
          .isCloseTo(DoubleStream.of(expected).sum(), within(0.05));
    }
  }

  @ParameterizedTest
  @CsvSource({"TOFINO1, feedback", "TOFINO2, ghost"})
  void jumboFramesGetTheirShare(Chip chip, String source) throws Exception {
    Case test =
        new Case(
            "jumbo",
            "admission: dynaq",
            "1 1",
            "0 2 reno, frame: 9014B",
            "1 16 reno, frame: 9014B");
    Experiment experiment = experiment(test, ", depth_source: " + source, false, TIMING);
    try (TofinoNetwork network = new TofinoNetwork(experiment, chip);
        Run run = network.run(experiment, builds)) {
      assertThat(shares(test, source, run.measure(time -> {})))
          .containsExactly(new double[] {0.5, 0.5}, within(0.05));
    }
  }

  /** Three hosts in one queue send unequal amounts, from two pipes. */
  @ParameterizedTest
  @CsvSource({
    "TOFINO1, notification: af-qcn, qcn",
    "TOFINO2, notification: af-qcn, qcn",
    "TOFINO1, admission: afd, udp"
  })
  void tenantsOfOneQueueGetAlike(Chip chip, String scheme, String transport) throws Exception {
    Case test =
        transport.equals("udp")
            ? new Case(
                scheme,
                scheme + ", interval: 1ms",
                "1",
                "0 1 udp, rate: 4Gbps",
                "0 1 udp, rate: 6Gbps",
                "0 1 udp, rate: 9Gbps")
            : new Case(scheme, scheme + ", interval: 1ms", "1", "0 1 qcn", "0 2 qcn", "0 4 qcn");
    Experiment experiment =
        experiment(test, ", depth_source: feedback", true, "duration: 700ms, warmup: 500ms");
    try (TofinoNetwork network = new TofinoNetwork(experiment, chip);
        Run run = network.run(experiment, builds)) {
      List<Double> rates =
          run.measure(time -> {}).traffic().stream().map(each -> each.goodputBps() / 1e9).toList();
      System.out.printf("%s on %s: %s Gbit/s held%n", scheme, chip, rates);
      assertThat(rates)
          .allSatisfy(rate -> assertThat(rate).isCloseTo(9.6 / 3, withinPercentage(15)));
    }
  }

  private static double[] shares(Case test, String target, Results results) {
    List<Results.QueueResult> queues =
        results.queues().stream().filter(queue -> queue.port() == RECEIVER).toList();
    System.out.printf(
        "%-26s %-30s %s held %d B, peaks %d B%n",
        test,
        target,
        queues.stream().map(queue -> "%.1f".formatted(100 * queue.share())).toList(),
        queues.stream().mapToLong(Results.QueueResult::avgQueueBytes).sum(),
        queues.stream().mapToLong(Results.QueueResult::maxQueueBytes).sum());
    return queues.stream().mapToDouble(Results.QueueResult::share).toArray();
  }

  /** Sender n is on port 10 + n, or in two pipes on port 138 + n if n is odd. */
  private static Experiment experiment(Case test, String more, boolean twoPipes, String timing) {
    List<String> hosts = new ArrayList<>(List.of("{name: sink, ip: 10.0.0.100}"));
    List<String> links = new ArrayList<>(List.of("{a: sink, b: 's1:" + RECEIVER + "'}"));
    List<String> traffic = new ArrayList<>();
    for (int n = 0; n < test.traffic().length; n++) {
      List<String> parts = Splitter.on(' ').limit(3).splitToList(test.traffic()[n]);
      hosts.add("{name: h%d, ip: 10.0.0.%d}".formatted(n, n + 1));
      links.add("{a: h%d, b: 's1:%d'}".formatted(n, 10 + n + (twoPipes ? n % 2 * 128 : 0)));
      traffic.add(
          "{from: h%d, to: sink, dscp: %s, flows: %s, transport: %s}"
              .formatted(n, parts.get(0), parts.get(1), parts.get(2)));
    }
    String text =
        """
        version: 1
        topology: {rate: 10Gbps, rtt: 84us, switches: [{name: s1}], hosts: %s, links: %s}
        policy: {profiles: {p: {buffer: 192KB, %s%s, %s}}}
        %s
        traffic: %s
        """
            .formatted(
                hosts,
                links,
                test.profile(),
                more,
                Bench.queues(
                    Splitter.on(' ')
                        .splitToStream(test.weights())
                        .mapToInt(Integer::parseInt)
                        .toArray()),
                timing.replace(", ", "\n"),
                traffic);
    Target tofino =
        new Target() {
          @Override
          public Switch adapt(Switch device) {
            return more.isEmpty()
                ? Target.ANY.adapt(device)
                : new Switch(
                    device.name(),
                    Switch.Target.BFRT,
                    Optional.empty(),
                    0,
                    new Switch.Scheduling.Native(),
                    Set.of(),
                    Optional.of(Chip.TOFINO2));
          }

          @Override
          public Optional<String> objection(Traffic entry) {
            return Optional.empty();
          }
        };
    return Node.parse(test.name(), text).decode(node -> Experiment.read(node, tofino));
  }
}
