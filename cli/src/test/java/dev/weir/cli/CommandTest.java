package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandTest {
  private static final Scenario SHORT =
      Scenario.star("1Gbps", "200us", "buffer: 85KB, admission: dynaq", 1, 1)
          .timed("duration: 200ms, warmup: 20ms");

  @TempDir Path folder;

  @Test
  void sameSeedGivesTheSameResultAndAnotherDoesNot() throws IOException {
    Scenario scenario = SHORT.with(0, 4, "reno").with(1, 8, "dctcp");
    JsonNode first = scenario.run(folder, 1).json();
    assertThat(scenario.run(folder, 1).json()).isEqualTo(first);
    assertThat(scenario.run(folder, 2).json().get("queues")).isNotEqualTo(first.get("queues"));
  }

  @Test
  void throughputCountsFramesAndGoodputCountsPayload() throws IOException {
    Scenario.Outcome outcome =
        SHORT.with(0, 2, "udp, rate: 100Mbps").with(1, 4, "reno").run(folder, 1);
    assertThat(outcome.each("due")).containsExactly(0.2, 0.8);
    assertThat(outcome.each("throughput_bps"))
        .containsExactly(new double[] {200e6, 800e6}, within(4e6));
    assertThat(outcome.json().at("/traffic/0/goodput_bps").asDouble())
        .isCloseTo(200e6 * 1472 / 1514, withinPercentage(1));
    assertThat(outcome.json().at("/traffic/1/goodput_bps").asDouble())
        .isCloseTo(800e6 * 1460 / 1514, withinPercentage(1));
  }

  @Test
  void stepChangesALinksRateAndStoppedTrafficStops() throws IOException {
    JsonNode phases =
        SHORT
            .timed(
                "duration: 300ms, warmup: 20ms, steps: [{at: 100ms, link: h9, rate: 250Mbps}, {at: 200ms}]")
            .with(0, 1, "udp, stop: 200ms")
            .run(folder, 1)
            .json()
            .get("phases");
    assertThat(phases.findValues("goodput_bps").stream().mapToDouble(JsonNode::asDouble).toArray())
        .containsExactly(new double[] {1e9 * 1472 / 1514, 250e6 * 1472 / 1514, 0}, within(1e6));
  }

  @Test
  void rackShowsServicesStarvedAndThenProtected() {
    String[] phases =
        Invocation.of("run", Invocation.ROOT.resolve("topologies/rack.yaml")).out().split("\n== ");
    assertThat(phases[2]).containsPattern("search .* starved");
    assertThat(phases[3])
        .containsPattern("search .* (49|50)\\.\\d% +50.0%")
        .doesNotContain("starved");
  }

  @Test
  void everyShippedFileChecks() throws IOException {
    try (Stream<Path> files = Files.walk(Invocation.ROOT.resolve("topologies"))) {
      for (Path file : files.filter(f -> f.toString().endsWith(".yaml")).toList()) {
        assertThat(Invocation.of("check", file, "--json").json().get("kind").asText())
            .isIn("policy", "topology", "experiment");
      }
    }
  }

  @Test
  void errorsOfAnExperimentAndOfItsPolicyComeTogetherWithoutAStackTrace() throws IOException {
    Files.writeString(
        folder.resolve("p.yaml"),
        "version: 1\nprofiles: {p: {buffer: 9KB, queues: [{name: q}]}}\nbindings: [{profile: p, ports: 7}]");
    Path file =
        Files.writeString(
            folder.resolve("e.yaml"),
            """
            version: 1
            topology: {star: {hosts: 2}, rate: 1G}
            policy: p.yaml
            duration: 1s
            warmup: 2s
            traffic: [{from: h1, to: h3, transport: reno}]
            """);
    Invocation run = Invocation.of("run", file, "--json");
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.err().replace(folder + "/", "").lines().map(line -> line.substring(0, 16)))
        .containsExactly("e.yaml:5: warmup", "e.yaml:6: to: th", "p.yaml:3: no swi");
  }

  @Test
  void helpAndAMisspeltCommandKnowEveryCommand() {
    assertThat(Invocation.of("--help").out()).contains("  init ", "  check ", "  completion ");
    assertThat(Invocation.of("chek").err()).contains("Did you mean: weir check");
    assertThat(Invocation.of("check", "--help").out()).contains("--topology", "--verbose");
  }

  @Test
  void addressBeyondLoopbackMustBeAskedForTwice() {
    Invocation serve =
        Invocation.of("serve", "--topology", folder.resolve("none.yaml"), "--listen", "0.0.0.0:0");
    assertThat(serve.code()).isEqualTo(2);
    assertThat(serve.err()).contains("add --insecure");
  }
}
