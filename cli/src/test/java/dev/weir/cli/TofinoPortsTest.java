package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Speeds, FEC and memory, as `check`, `export` and a dry run see them. */
class TofinoPortsTest {
  private static final Path POLICY = Invocation.ROOT.resolve("topologies/tofino/policy.yaml");

  @TempDir Path folder;

  private Path topology(String rate, String device) throws IOException {
    return Files.writeString(
        folder.resolve("t.yaml"),
        "version: 1\nrate: %s\nrtt: 8us\nswitches: [{name: s1, address: '127.0.0.1:1', %s}]"
            .formatted(rate, device));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "400G | bfrt, chip: tofino1 | 1/0-32/0 | stops at 100Gbps",
        "800G | bfrt, chip: tofino2 | 1/0 | stops at 400Gbps",
        "10G | bfrt, chip: tofino1 | {port: 1/0, speed: 200G} | has no speed of 200Gbps",
        "1M | bfrt, chip: tofino1 | {port: 1/0, speed: 1G} | has no speed of 1Gbps",
        "25G | bfrt, chip: tofino1 | {port: 1/0, speed: 10G} | is above its speed of 10Gbps",
        "25G | bmv2 | {port: 1, speed: 10G} | is above its speed of 10Gbps",
        "10G | bfrt, chip: tofino1 | {port: 1/0, fec: rs} | the fec none or fc, and not rs",
        "100G | bfrt, chip: tofino1 | {port: 1/0, fec: fc} | the fec none or rs, and not fc",
        "400G | bfrt, chip: tofino2 | {port: 1/0, fec: none} | the fec rs, and not none",
        "25G | stratum | {port: 1/0, fec: fc} | the fec none or rs, and not fc",
        "100G | bfrt, chip: tofino1 | 1/1 | needs 4 lanes",
        "10G | bfrt, chip: tofino1 | 1/2, {port: 1/0, speed: 40G} | needs 4 lanes",
        "10G | bfrt, chip: tofino1 | 1/4 | has 4 lanes in a cage",
        "1G | bfrt, chip: tofino2 | {port: 1/1, speed: 1G} | only on an even lane",
        "10G | bfrt, chip: tofino1 | {port: 1/0, fec: reed} | the choices are none, fc, rs",
        "10G | bfrt, chip: tofino1 | 1/0, {speed: 10G} | \"port\" is missing",
        "10G | bfrt, chip: tofino1 | {port: 1/0, speed: 10G}, {port: 1/0, speed: 25G} | twice"
      })
  void portThatTheChipLacksIsRefusedOnceAtItsLine(
      String rate, String target, String ports, String reason) throws IOException {
    Invocation run =
        Invocation.of("check", topology(rate, "target: " + target + ", ports: [" + ports + "]"));
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).containsOnlyOnce("t.yaml:4: ").contains(reason);
  }

  /** The SDE counts 384 Ki cells of 176 bytes on Tofino 2, and 280 Ki of 80 on Tofino 1. */
  @ParameterizedTest
  @CsvSource({"tofino2, 11MB, 2", "tofino2, 2MB, 0", "tofino1, 700KB, 2", "tofino1, 650KB, 0"})
  void buffersMustFitTheChipTogether(String chip, String buffer, int code) throws IOException {
    Path policy =
        Files.writeString(
            folder.resolve("p.yaml"),
            "version: 1\nprofiles:\n  p: {buffer: %s, queues: [{name: a, dscp: 26}, {name: b, default: true}], admission: dynaq}"
                .formatted(buffer));
    Path topology =
        topology(
            chip.equals("tofino2") ? "400Gbps" : "100Gbps",
            "target: bfrt, chip: " + chip + ", ports: [1/0-32/0]");
    Invocation run = Invocation.of("check", policy, "--topology", topology);
    assertThat(run.code()).as(run.err()).isEqualTo(code);
    if (code != 0) {
      assertThat(run.err()).contains("p.yaml:3: ", "on " + chip + " holds", "32 managed ports");
    }
  }

  @Test
  void exportListsEightQueuesOnEveryLane() throws IOException {
    String config = export("25G", "1/0-1/3");
    assertThat(
            config.lines().filter(line -> line.contains("queue_id: 7 priority: PRIO_0 weight: 1")))
        .hasSize(4);
    assertThat(config.lines().filter(line -> line.contains("queue_id:"))).hasSize(4 * 8);
  }

  @Test
  void exportTurnsFecOnAt100Gigabits() throws IOException {
    assertThat(export("100G", "1/0")).contains("fec_mode: FEC_MODE_ON");
  }

  @Test
  void exportOpensAtTheSpeedAndShapesToTheRate() throws IOException {
    assertThat(
            export("10G", "{port: 1/0, speed: 25G, fec: rs}, {port: 2/0, speed: 100G, fec: none}"))
        .containsPattern("port: 1 channel: 1 speed_bps: 25000000000 .*FEC_MODE_ON")
        .containsPattern("port: 2 channel: 0 speed_bps: 100000000000 .*FEC_MODE_OFF")
        .contains("key: 1000 value { byte_shaping { rate_bps: 10000000000 ");
  }

  @Test
  void hardwareTestOpensBothCablesAtTenGigabits() {
    Invocation run =
        Invocation.of(
            "serve",
            "--dry-run",
            "--topology",
            Invocation.ROOT.resolve("ptf-tests/wire/topology.yaml"));
    assertThat(run.out().lines().filter(line -> line.contains("set $PORT")))
        .hasSize(2)
        .allMatch(line -> line.contains("$SPEED=BF_SPEED_10G,"));
  }

  private String export(String rate, String ports) throws IOException {
    Invocation run =
        Invocation.of(
            "export",
            "stratum",
            "--policy",
            POLICY,
            "--topology",
            topology(rate, "target: stratum, ports: [" + ports + "]"));
    assertThat(run.code()).as(run.err()).isZero();
    return run.out();
  }
}
