package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimTest {
  private static final String FABRIC =
      """
      version: 1
      title: "</script><img src=x onerror=alert(1)>"
      topology: {leaf-spine: {leaves: 2, spines: 2, hosts_per_leaf: 3, uplink: 2Gbps}, rate: 1Gbps, rtt: 100us}
      policy: {profiles: {p: {buffer: 60KB, admission: $admission, queues: [{name: a, dscp: 1}, {name: b}]}}}
      duration: 100ms
      traffic: [{name: cache, from: all, to: all, transport: reno, workload: cache, load: $load, dscp: [0, 1]}]
      sweep: {admission: [best-effort, dynaq], load: 0.7, seed: [1, 2, 3]}
      """;

  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "e", ".yaml"), text);
  }

  private Path star(String profile, String timing, String traffic) throws IOException {
    return file(
        "{version: 1, topology: {star: {hosts: 5}, rate: 1Gbps, rtt: 100us}, policy: {profiles: {p: {queues: [{name: q}], %s}}}, %s, traffic: [%s]}"
            .formatted(profile, timing, traffic));
  }

  @Test
  void figuresComeInAFixedOrder() throws IOException {
    JsonNode json =
        Invocation.of(
                "sim",
                star("buffer: 30KB", "duration: 10ms", "{from: h1, to: h5, transport: reno}"),
                "--json")
            .json();
    assertThat(json.fieldNames())
        .toIterable()
        .startsWith("seed", "traffic", "queues")
        .endsWith("ports", "timeouts", "troughs");
    assertThat(json.at("/queues/0").fieldNames())
        .toIterable()
        .startsWith("switch", "port", "queue");
  }

  @Test
  void threadsShardsAndResumptionChangeNothing() throws IOException {
    Path sweep = file(FABRIC);
    String alone = Invocation.of("sim", sweep, "--json", "--threads", 1).out();
    assertThat(alone).contains("\"ci95\"");
    Path kept = folder.resolve("kept");
    Invocation part = Invocation.of("sim", sweep, "--json", "--shard", "2/3", "--out", kept);
    assertThat(part.json().get("runs")).hasSize(2);
    assertThat(part.err()).contains("4 of the 6 runs");
    List<Path> done;
    try (Stream<Path> files = Files.list(kept)) {
      done = files.toList();
    }
    Files.writeString(done.get(0), "{\"version\": 1, \"resu");
    Object untouched = Files.getLastModifiedTime(done.get(1));
    assertThat(Invocation.of("sim", sweep, "--json", "--threads", 4, "--out", kept).out())
        .isEqualTo(alone);
    assertThat(Files.getLastModifiedTime(done.get(1))).isEqualTo(untouched);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "admission: dynaq, depth_source: bridge | reno",
        "notification: af-qcn | qcn",
        "admission: afd | udp"
      })
  void everyByteIsDeliveredDroppedOrInFlight(String scheme, String transport) throws IOException {
    JsonNode json =
        Invocation.of(
                "sim",
                star(
                    "buffer: 30KB, " + scheme,
                    "duration: 50ms",
                    "{from: h1-h4, to: h5, flows: 3, transport: " + transport + "}"),
                "--json")
            .json();
    JsonNode bytes = json.get("bytes");
    assertThat(bytes).allMatch(part -> part.asLong() > 0);
    assertThat(bytes.get("sent").asLong())
        .isEqualTo(
            bytes.get("delivered").asLong()
                + bytes.get("dropped").asLong()
                + bytes.get("in_flight").asLong());
  }

  @ParameterizedTest
  @CsvSource({"web-search, 1140.98", "data-mining, 5116.60", "cache, 623.76", "hadoop, 2832.40"})
  void builtInWorkloadsHaveTheirMeans(String name, double packets) throws IOException {
    String said =
        Invocation.of(
                "check",
                star(
                    "buffer: 1MB",
                    "duration: 1s",
                    "{from: h1, to: h5, transport: reno, load: 50%, workload: " + name + "}"))
            .err();
    assertThat(Double.parseDouble(said.replaceAll("(?s).*mean |,| bytes\\s*$", "")))
        .isCloseTo(packets * 1460, withinPercentage(0.01));
  }

  @Test
  void loadIsThatPartOfTheNarrowerSide() throws IOException {
    Files.writeString(folder.resolve("w.txt"), "10 0\n30 1");
    JsonNode json =
        Invocation.of(
                "sim",
                star(
                    "buffer: 1MB",
                    "duration: 2s",
                    "{from: h1-h4, to: h5, transport: reno, load: 0.4, workload: {file: w.txt, unit: 1KB}}"),
                "--json")
            .json();
    assertThat(json.at("/traffic/0/goodput_bps").asDouble()).isCloseTo(4e8, withinPercentage(5));
    assertThat(json.at("/completion/started").asDouble()).isCloseTo(5000, withinPercentage(5));
  }

  /**
   * Ten segments fit the first window: 100 us, and 11 frames' time, with up to two more of jitter.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "from: h1 | 233 | 262",
        "from: h1, initial_window: 5 | 295 | 350",
        "from: h1, request: 100B | 285 | 326",
        "from: h1-h4, incast: true | 596 | 625"
      })
  void completionTimeIsWhatTheWindowsAndLinksAllow(String keys, double least, double most)
      throws IOException {
    JsonNode done =
        Invocation.of(
                "sim",
                star(
                    "buffer: 1MB",
                    "duration: 10ms",
                    "{to: h5, transport: reno, size: 14600B, " + keys + "}"),
                "--json")
            .json()
            .get("completion");
    assertThat(done.get("completed").asInt()).isOne();
    assertThat(done.at("/small/avg_fct_us").asDouble()).isBetween(least, most);
  }

  @Test
  void lostTailWaitsForTheLeastTimeout() throws IOException {
    JsonNode json =
        Invocation.of(
                "sim",
                star(
                    "buffer: 3100B",
                    "duration: 1s",
                    "{from: h1-h4, to: h5, incast: true, transport: reno, size: 1460B, min_rto: 30ms}"),
                "--json")
            .json();
    assertThat(json.get("timeouts").asInt()).isOne();
    assertThat(json.at("/completion/avg_fct_us").asDouble()).isBetween(30_000.0, 31_000.0);
  }

  @Test
  void seriesHasThresholdsAndTheCaptureHasEveryFrame() throws IOException {
    Path capture = folder.resolve("out.pcap");
    Path experiment =
        star(
            "buffer: 60KB, marking: {scheme: per-queue, threshold: 20KB}",
            "duration: 20ms, sample: 5ms",
            "{from: h1-h2, to: h5, transport: dctcp}");
    JsonNode json = Invocation.of("sim", experiment, "--json", "--pcap", "s1:5=" + capture).json();
    assertThat(json.at("/series/3/queues/0/mark_threshold_bytes").asInt()).isEqualTo(20_000);
    assertThat(json.at("/series/3/queues/0/avg_queue_bytes").asInt()).isBetween(15_000, 25_000);
    assertThat(Files.size(capture))
        .isEqualTo(24 + (16 + 128) * json.at("/queues/4/transmit_pkts").asLong());
  }

  @Test
  void namesStayTextInThePageWhichNeedsNothingElse() throws IOException {
    Path page = folder.resolve("r.html");
    Path csv = folder.resolve("r.csv");
    assertThat(
            Invocation.of(
                    "sim",
                    file(FABRIC.replace("[1, 2, 3]", "1").replace("0.7", "+0.3")),
                    "--report",
                    page,
                    "--csv",
                    csv)
                .code())
        .isZero();
    assertThat(Files.readString(page))
        .contains("uPlot", "\\u003c/script>\\u003cimg")
        .doesNotContain("<img", " src=\"", "href=");
    assertThat(Files.readAllLines(csv))
        .startsWith("\"admission\",\"load\",metric,mean,ci95,seeds")
        .anyMatch(line -> line.startsWith("\"dynaq\",\"+0.3\",\"completion.small.p99_fct_us\","));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "load: $load | load: 0.5 | :7: load: nothing uses this; write $load",
        "load: 0.7 | load: 70 | :7: load: \"70\" is not a part",
        "workload: cache | workload: cach | :6: workload: there is no file \"cach\"",
        "[1, 2, 3] | [1, 1] | :7: seed: \"1\" comes twice",
        "dynaq] | dynq] | :7: admission:"
      })
  void badSweepIsRefusedBeforeAnyRun(String good, String bad, String message) throws IOException {
    Invocation run = Invocation.of("sim", file(FABRIC.replace(good, bad)));
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }

  @Test
  void everyPaperFileIsSoundAndOneRuns() throws IOException {
    try (Stream<Path> files = Files.list(Invocation.ROOT.resolve("topologies/papers"))) {
      assertThat(files.map(file -> Invocation.of("check", file)))
          .hasSizeGreaterThan(15)
          .allSatisfy(run -> assertThat(run.code()).as(run.err()).isZero());
    }
    JsonNode rows =
        Invocation.of("reproduce", "mq-ecn-per-queue", "--quick", "--json")
            .json()
            .get("mq-ecn-per-queue");
    assertThat(Double.parseDouble(rows.at("/1/weir").asText().replace(" us", "")))
        .as("the paper's 1582 us")
        .isCloseTo(1582, withinPercentage(25));
  }
}
