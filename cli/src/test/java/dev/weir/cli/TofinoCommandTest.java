package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TofinoCommandTest {
  private static final Path EXAMPLES = Invocation.ROOT.resolve("topologies/tofino");
  private static final Path POLICY = EXAMPLES.resolve("policy.yaml");

  @TempDir Path folder;

  private Path topology(String device) throws IOException {
    return Files.writeString(
        folder.resolve("t.yaml"),
        "version: 1\nrate: 10Gbps\nswitches: [{name: s1, address: '127.0.0.1:1', " + device + "}]");
  }

  @Test
  void dryRunPrintsEveryWriteAndNeedsNeitherSwitchNorBuild() {
    Invocation run =
        Invocation.of(
            "serve",
            "--dry-run",
            "--topology",
            EXAMPLES.resolve("bfrt.yaml"),
            "--policy",
            POLICY,
            "--tofino-build",
            folder);
    assertThat(run.code()).isZero();
    assertThat(run.out().lines())
        .contains(
            "s1: push the pipeline for tofino2",
            "s1: set tf2.tm.pipe.cfg[] in pipe 0 -> (queue_depth_report_mode=ANY)",
            "s1: set tf2.tm.queue.sched_cfg[pg_id=1, pg_queue=1] in pipe 0 -> (dwrr_weight=2, min_priority=0, max_priority=0)",
            "s1: insert weir_dscp[port=8, dscp=48, arp=0] -> weir_use_queue(queue=0)");
  }

  @Test
  void exportGivesStratumsQueues() {
    Invocation run =
        Invocation.of(
            "export",
            "stratum",
            "--topology",
            EXAMPLES.resolve("stratum.yaml"),
            "--policy",
            POLICY);
    assertThat(run.out())
        .contains(
            "name: \"3/0\" slot: 1 port: 3 channel: 1 speed_bps: 10000000000",
            "queue_id: 0 priority: PRIO_7 weight: 1",
            "queue_id: 1 priority: PRIO_0 weight: 2");
  }

  @Test
  void missingBuildIsNamed() {
    Invocation run =
        Invocation.of(
            "selftest", "--topology", EXAMPLES.resolve("bfrt.yaml"), "--tofino-build", folder);
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("bfrt.json", "run make tofino");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "target: bfrt, ports: 1/0 | \"chip\" is missing",
        "target: bfrt, chip: tofino1 | whose ports Weir cannot guess",
        "target: stratum, chip: tofino2, ports: 1 | Stratum runs on tofino1 alone",
        "target: stratum, scheduler: native, ports: 1 | use external, and weir export",
        "target: stratum, ports: 1/0-4/1 | is no range",
        "target: stratum, ports: 4/0-1/0 | runs backwards",
        "chip: tofino1 | only the targets stratum and bfrt",
        "ports: 1/0 | the target bmv2 has ports from 0 to 249, and not 1/0"
      })
  void badSwitchIsRefusedAtItsLine(String device, String reason) throws IOException {
    Invocation run = Invocation.of("check", topology(device));
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("t.yaml:3: ", reason);
  }

  @Test
  void frontPanelPortsKeepTheirNamesInAPolicy() throws IOException {
    Path policy =
        Files.writeString(
            folder.resolve("p.yaml"),
            "{version: 1, profiles: {p: {buffer: 1MB, queues: [{name: q}]}}, bindings: [{profile: p, ports: [' 2 / 0-4/0', 9/1-9/2, 300]}]}");
    JsonNode found =
        Invocation.of(
                "check",
                policy,
                "--json",
                "--topology",
                topology("target: Stratum, ports: [1/0-9/0, 9/1-9/3, 300]"))
            .json();
    assertThat(found.at("/policy/bindings/0/ports"))
        .hasToString("[300,\"2/0\",\"3/0\",\"4/0\",\"9/1\",\"9/2\"]");
  }
}
