package dev.weir.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import com.google.common.collect.ObjectArrays;
import dev.weir.cli.internal.lab.TargetOptions;
import dev.weir.southbound.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real switches among real Linux hosts, in network namespaces that the tests make. */
class LinuxTest {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final String PAIR =
      """
      version: 1
      topology: {%s, rate: 10Mbps}
      policy: {profiles: {p: {buffer: 60KB, admission: dynaq, queues: [{name: few, dscp: 10, weight: 3}, {name: many}]}}}
      duration: 5s
      warmup: 2s
      traffic:
        - {name: few, from: h1, to: h3, flows: 2, transport: cubic, dscp: 10}
        - {name: many, from: h2, to: h3, flows: 12, transport: reno}
      """;

  @TempDir Path folder;

  private static void need(String... programs) throws IOException {
    assumeTrue(System.getProperty("user.name").equals("root"), "network namespaces need root");
    for (String program :
        ObjectArrays.concat(
            programs, new String[] {"ip", "tc", "ethtool", "iperf3", "ping"}, String.class)) {
      assumeTrue(program.equals("embedded") || Shell.has(program), program + " is not on PATH");
    }
    assumeTrue(
        new ProcessBuilder("unshare", "--net", "true").start().onExit().join().exitValue() == 0,
        "no network namespace can be made here");
  }

  private static List<String> weir() {
    List<String> command = TargetOptions.switchCommand();
    return command.subList(0, command.size() - 1);
  }

  /** The namespaces, links and records of Weir's runs. */
  private static List<String> leftovers() throws IOException {
    String listed =
        Shell.run("ip", "netns")
            + Shell.run("ip", "-brief", "link")
            + Shell.run("sh", "-c", "ls /run/weir || true");
    return listed.lines().filter(line -> line.matches("wr[0-9a-z]{4}.*")).toList();
  }

  private Path experiment(String shape) throws IOException {
    return Files.writeString(folder.resolve("e.yaml"), PAIR.formatted(shape));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "bmv2 | embedded | embedded | star: {hosts: 3}",
        "mininet | embedded | mn | dumbbell: {hosts: 3}",
        "bmv2 | bmv2 | simple_switch_grpc | leaf-spine: {leaves: 2, spines: 2, hosts_per_leaf: 2, uplink: 30Mbps}",
        "mininet | bmv2 | mn simple_switch_grpc | star: {hosts: 3}",
      })
  void weightsHoldUnderLinuxTcpAndNothingIsLeft(
      String target, String device, String programs, String shape) throws IOException {
    need(programs.split(" "));
    JsonNode results =
        Invocation.of("run", experiment(shape), "--target", target, "--switch", device, "--json")
            .json();
    assertThat(leftovers()).isEmpty();
    assumeTrue(
        !results.get("warnings").toString().contains("Try --rate"),
        "this machine is too busy to carry 10 Mbit/s");
    double few = results.at("/traffic/0/goodput_bps").asDouble();
    assertThat(few / (few + results.at("/traffic/1/goodput_bps").asDouble())).isBetween(0.65, 0.85);
    assertThat(results.at("/traffic/0/avg_rtt_us").asDouble()).isPositive();
  }

  @ParameterizedTest
  @CsvSource({"embedded, embedded", "bmv2, simple_switch_grpc"})
  void lateFlowGetsAQuarterAgainstThreeFloods(String device, String program) throws IOException {
    need(program);
    Path file = Invocation.ROOT.resolve("topologies/bmv2/floods.yaml");
    JsonNode results =
        Invocation.of("run", file, "--target", "bmv2", "--switch", device, "--json").json();
    assumeTrue(
        !results.get("warnings").toString().contains("Try --rate"),
        "this machine is too busy to carry 10 Mbit/s");
    assertThat(Cases.queue(results, 5, "tcp").get("share").asDouble()).isBetween(0.22, 0.28);
  }

  @ParameterizedTest
  @CsvSource({
    "mininet, embedded, mn",
    "bmv2, bmv2, simple_switch_grpc",
    "mininet, bmv2, mn simple_switch_grpc"
  })
  void jumboFramesPassAndKeepTheirWeights(String target, String device, String programs)
      throws IOException {
    need(programs.split(" "));
    String text =
        PAIR.formatted("star: {hosts: 3}, mtu: 9000")
            .replace("60KB", "300KB")
            .replace("10Mbps", "30Mbps");
    JsonNode results =
        Invocation.of(
                "run",
                Files.writeString(folder.resolve("e.yaml"), text),
                "--target",
                target,
                "--switch",
                device,
                "--json")
            .json();
    assumeTrue(
        !results.get("warnings").toString().contains("Try --rate"),
        "this machine is too busy to carry 30 Mbit/s");
    JsonNode few = Cases.queue(results, 3, "few");
    assertThat(few.get("share").asDouble()).isBetween(0.65, 0.85);
    double bytes =
        few.get("throughput_bps").asDouble() / 8 * results.at("/phases/0/traffic_s").asDouble();
    assertThat(bytes / few.get("transmit_pkts").asDouble())
        .as("the mean frame, with the pings")
        .isGreaterThan(6000);
  }

  @Test
  void askingBmv2ForAGigabitGivesAWarningAndNoVerdict() throws IOException {
    need("simple_switch_grpc");
    Invocation run =
        Invocation.of("run", experiment("star: {hosts: 3}"), "--target", "bmv2", "--rate", "1Gbps");
    assertThat(run.err()).contains("was the bottleneck, not the queue", "Try --rate");
    assertThat(run.out()).contains("NOT VALID").doesNotContain("starved");
  }

  @Test
  void killedRunIsClearedUpByTheNextAndAStoppedOneByItself() throws Exception {
    need();
    Process killed = keep();
    List<ProcessHandle> orphans = killed.descendants().toList();
    List<String> left = leftovers();
    killed.destroyForcibly().waitFor();
    assertThat(left).isNotEmpty();
    Process stopped = keep();
    assertThat(leftovers()).isNotEmpty().doesNotContainAnyElementsOf(left);
    List<ProcessHandle> children = stopped.descendants().toList();
    stopped.destroy();
    stopped.waitFor();
    assertThat(leftovers()).isEmpty();
    assertThat(Iterables.concat(orphans, children))
        .isNotEmpty()
        .allMatch(process -> process.info().command().isEmpty());
  }

  /** A run in a process of its own, once its traffic has begun. */
  private Process keep() throws IOException {
    List<String> command = new ArrayList<>(weir());
    command.addAll(
        List.of(
            "run",
            experiment("star: {hosts: 3}").toString(),
            "--target",
            "bmv2",
            "--switch",
            "embedded",
            "--keep",
            "--listen",
            "127.0.0.1:0"));
    Path log = Files.createTempFile(folder, "run", ".log");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    await()
        .atMost(PATIENCE)
        .until(() -> Files.readString(log).contains("of traffic") || !process.isAlive());
    assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
    return process;
  }

  @Test
  void missingCongestionControlIsNamedBeforeAnythingStarts() throws IOException {
    need();
    Path file =
        Files.writeString(
            folder.resolve("e.yaml"),
            PAIR.formatted("star: {hosts: 3}").replace("cubic", "'linux:nonesuch'"));
    Invocation run = Invocation.of("run", file, "--target", "bmv2", "--switch", "embedded");
    assertThat(run.code()).isOne();
    assertThat(run.err()).contains("the congestion control nonesuch", "modprobe tcp_nonesuch");
    assertThat(Invocation.of("run", file).err())
        .contains("e.yaml:7: simulated hosts have no nonesuch");
  }

  @ParameterizedTest
  @CsvSource({"embedded, embedded", "bmv2, simple_switch_grpc"})
  void ptfSuitePasses(String device, String program) throws Exception {
    need("ptf", program);
    String quoted = weir().stream().map(word -> "'" + word + "'").collect(joining(" "));
    Path log = folder.resolve("ptf.log");
    Process ptf =
        new ProcessBuilder(
                Invocation.ROOT.resolve("ptf-tests/run.py").toString(), device, "--weir", quoted)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    assertThat(ptf.waitFor()).as(Files.readString(log)).isZero();
    assertThat(Files.readString(log)).containsPattern("Ran \\d\\d+ tests");
  }
}
