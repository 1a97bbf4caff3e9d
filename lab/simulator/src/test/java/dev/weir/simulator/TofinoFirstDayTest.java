package dev.weir.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.weir.pipeline.Program;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.policy.BitRate;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Node;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.server.Controller;
import dev.weir.server.QueueCounters;
import dev.weir.server.SelfTest;
import dev.weir.server.Store;
import dev.weir.server.TofinoOptions;
import dev.weir.southbound.TofinoBuild;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;

/** What the real servers do to a controller: pushes, ports, and the cost of its reads. */
class TofinoFirstDayTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final String PROFILE =
      "buffer: 192KB, admission: dynaq, queues: [{name: a, dscp: 10, weight: 4}, {name: b}]";
  private static final String TWO_PIPES = "ports: [1/0, 10/0]";

  @TempDir static Path builds;

  @BeforeAll
  static void build() throws IOException {
    TofinoFixtures.builds(builds);
  }

  /** Host h1 is on port 2/0, by a link that has these keys besides. */
  private static Topology topology(String device, String link) {
    String text =
        """
        version: 1
        rate: 10Gbps
        rtt: 84us
        switches: [{name: s1, %s}]
        hosts: [{name: h1, ip: 10.0.0.1}]
        links: [{a: h1, b: "s1:2/0", %s}]
        """;
    return Node.parse("t", text.formatted(device, link)).decode(Topology::readRunning);
  }

  private static Topology on(StrictSwitchd switchd, Chip chip, String more, String link) {
    return topology(
        "target: bfrt, chip: %s, address: '%s', %s"
            .formatted(Words.of(chip), switchd.address(), more),
        link);
  }

  private static Topology on(StrictStratum stratum, String more, String link) {
    return topology("target: stratum, address: '%s', %s".formatted(stratum.address(), more), link);
  }

  private static Controller start(Topology topology, String profile, boolean replace) {
    Controller controller =
        new Controller(
            Bench.policy(profile), topology, Program.bundled(), new TofinoOptions(builds, replace));
    controller.start();
    return controller;
  }

  private static void apply(Topology topology, String profile, boolean replace) throws Exception {
    try (Controller controller = start(topology, profile, replace)) {
      controller.awaitApplied(PATIENCE);
    }
  }

  private static List<SelfTest.Finding> selfTest(Topology topology) throws InterruptedException {
    Switch device = topology.switches().get(0);
    return SelfTest.of(
        Bench.policy(PROFILE),
        topology,
        device,
        TofinoBuild.read(builds, device.chip().orElseThrow()));
  }

  @Test
  void emptySwitchdIsProgrammedWithoutBeingAsked() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1)) {
      apply(on(switchd, Chip.TOFINO1, "", ""), PROFILE, false);
      assertThat(switchd.pushes).hasValue(1);
    }
  }

  @Test
  void programWhoseFileIsGoneIsNotTakenForNoProgram() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1)) {
      switchd.runAnotherProgram();
      switchd.lostSchemaFile = true;
      Topology topology = on(switchd, Chip.TOFINO1, "", "");
      assertThatThrownBy(() -> apply(topology, PROFILE, false))
          .hasMessageContaining("only with --replace-pipeline");
      assertThat(switchd.pushes).hasValue(0);
      apply(topology, PROFILE, true);
      assertThat(switchd.pushes).hasValue(1);
    }
  }

  @Test
  void pushThatFailsInSilenceAndWrongDeviceAreNamed() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1)) {
      assertThatThrownBy(() -> apply(on(switchd, Chip.TOFINO1, "device_id: 1", ""), PROFILE, true))
          .hasMessageContainingAll("has no device 1", "device_id");
      switchd.readOnlyDisk = true;
      assertThatThrownBy(() -> apply(on(switchd, Chip.TOFINO1, "", ""), PROFILE, true))
          .hasMessageContainingAll("does not run it", "bf_drivers.log");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ports: [1/0, 10/0] | , depth_source: bridge | are in pipes [0, 1]",
        "ports: [17/0] | '' | 17/0"
      })
  void whatTheWiringRefusesCostsNoPush(String ports, String more, String reason) throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1);
        StrictStratum stratum = new StrictStratum()) {
      switchd.runAnotherProgram();
      for (Topology topology :
          List.of(on(switchd, Chip.TOFINO1, ports, ""), on(stratum, ports, ""))) {
        assertThatThrownBy(() -> apply(topology, PROFILE + more, true))
            .hasMessageContaining(reason);
      }
      assertThat(List.of(switchd.pushes.get(), stratum.pushes.get())).containsOnly(0);
    }
  }

  @Test
  void afdThatStratumCannotReadIsRefused() throws Exception {
    try (StrictStratum stratum = new StrictStratum()) {
      assertThatThrownBy(
              () ->
                  apply(
                      on(stratum, "", ""),
                      "buffer: 192KB, admission: afd, queues: [{name: a}]",
                      false))
          .hasMessageContainingAll("pipe 0 alone", "s1:2/0");
      assertThat(stratum.pushes).hasValue(0);
    }
  }

  @Test
  void pipelineIsDownloadedAgainOnlyAfterAPush() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1)) {
      Topology topology = on(switchd, Chip.TOFINO1, "", "");
      apply(topology, PROFILE, true);
      switchd.downloads.set(0);
      try (Controller controller = start(topology, PROFILE, false)) {
        controller.awaitApplied(PATIENCE);
        // Only a periodic check puts this back.
        switchd.rows.keySet().removeIf(row -> row.table().equals("weir_ports"));
        await()
            .atMost(PATIENCE)
            .until(
                () ->
                    switchd.rows.keySet().stream()
                        .anyMatch(row -> row.table().equals("weir_ports")));
        assertThat(switchd.downloads).hasValue(1);
        switchd.runAnotherProgram();
        controller.update(present -> Bench.policy(PROFILE.replace("weight: 4", "weight: 2")));
        await()
            .atMost(PATIENCE)
            .until(
                () -> controller.status("s1").lastError().orElse("").contains("another program"));
      }
    }
  }

  @Test
  void stratumsOtherProgramIsDownloadedOnce() throws Exception {
    try (StrictStratum stratum = new StrictStratum()) {
      ForwardingPipelineConfig.Builder other = ForwardingPipelineConfig.newBuilder();
      other.getP4InfoBuilder().addTablesBuilder().getPreambleBuilder().setId(1);
      stratum.config = other.build();
      try (Controller controller = start(on(stratum, "", ""), PROFILE, false)) {
        await().atMost(PATIENCE).until(() -> stratum.cookieReads.get() > 3);
        assertThat(controller.status("s1").lastError().orElseThrow()).contains("another program");
        assertThat(stratum.downloads).hasValue(1);
      }
    }
  }

  @Test
  void stratumSyncsEachCounterOnceAndOnlyTheRegistersOfQueuesInUse() throws Exception {
    try (StrictStratum stratum = new StrictStratum();
        Controller controller = start(on(stratum, "ports: [1/0]", ""), PROFILE, false)) {
      controller.awaitApplied(PATIENCE);
      List<Integer> ports = List.of(Endpoint.parsePort("1/0"), Endpoint.parsePort("2/0"));
      // The controller may read for itself meanwhile, so one undisturbed reading is waited for.
      await()
          .untilAsserted(
              () -> {
                stratum.syncs.clear();
                List<QueueCounters> queues =
                    controller.telemetry("s1").counters(ports).get(ports.get(1));
                assertThat(queues.get(1).transmitPackets()).isEqualTo(128 * 8 + 1);
                assertThat(stratum.syncs.count(Entity.EntityCase.COUNTER_ENTRY))
                    .as("dropped, transmitted and marked")
                    .isEqualTo(3);
                controller.telemetry("s1").reading(ports.get(0));
                assertThat(stratum.syncs.count(Entity.EntityCase.REGISTER_ENTRY))
                    .as("two depths, two limits and a round")
                    .isEqualTo(5);
              });
    }
  }

  @ParameterizedTest
  @EnumSource(Chip.class)
  void queuesOutsideTheProfileDoNotKeepTheChipsWeight(Chip chip) throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(chip)) {
      apply(on(switchd, chip, "", ""), PROFILE, true);
      // Cage 2 is device port 24.
      int group = chip == Chip.TOFINO1 ? 6 : 3;
      List<Integer> queues = switchd.queuesOf(24);
      assertThat(IntStream.range(1, queues.size()))
          .map(id -> switchd.row("queue.sched_cfg", group, queues.get(id)).get("dwrr_weight"))
          .containsOnly(BigInteger.ONE);
    }
  }

  @Test
  void failingControlLoopIsAWarningUntilItWorks() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1)) {
      switchd.failingTable = TofinoPlan.NEEDED;
      try (Controller controller =
          start(on(switchd, Chip.TOFINO1, "", ""), PROFILE + ", depth_source: bridge", true)) {
        await()
            .atMost(PATIENCE)
            .untilAsserted(
                () ->
                    assertThat(controller.status("s1").warnings())
                        .singleElement()
                        .asString()
                        .contains("control loop", "the hardware does not answer"));
        switchd.failingTable = "";
        await().atMost(PATIENCE).until(() -> controller.status("s1").warnings().isEmpty());
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "TOFINO1 | rate: 1Mbps | 10G | NONE",
        "TOFINO2 | rate: 1Mbps, speed: 10Gbps | 10G | NONE",
        "TOFINO1 | speed: 25G, fec: fc | 25G | FC",
        "TOFINO1 | speed: 100G, fec: none | 100G | NONE",
        "TOFINO2 | speed: 400G | 400G | RS"
      })
  void portIsOpenedAtItsSpeedAndNotItsRate(Chip chip, String link, String speed, String fec)
      throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(chip)) {
      apply(on(switchd, chip, "", link), PROFILE, true);
      assertThat(switchd.row("$PORT", 24))
          .containsEntry("$SPEED", "BF_SPEED_" + speed)
          .containsEntry("$FEC", "BF_FEC_TYP_" + fec);
      assertThat(switchd.row("port.sched_shaping", 24))
          .containsEntry(
              "max_rate", BigInteger.valueOf(link.contains("1Mbps") ? 1000 : 10_000_000));
    }
  }

  @Test
  void breakoutOfTofino2TakesFewerLanes() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO2)) {
      apply(
          on(switchd, Chip.TOFINO2, "ports: [{port: [1/0, 1/2, 1/4], speed: 100G}]", ""),
          PROFILE,
          true);
      assertThat(switchd.row("$PORT", 18)).containsEntry("$N_LANES", BigInteger.TWO);
      assertThat(switchd.row("$PORT", 20)).doesNotContainKey("$N_LANES");
    }
  }

  @Test
  void openPortIsChangedOnlyWhereTheTopologySaysOtherwise() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1)) {
      apply(on(switchd, Chip.TOFINO1, TWO_PIPES, ""), PROFILE, true);
      switchd.open(16, "BF_SPEED_100G", "BF_FEC_TYP_RS");
      switchd.open(24, "BF_SPEED_100G", "BF_FEC_TYP_RS");
      Topology topology =
          on(switchd, Chip.TOFINO1, "ports: [1/0, {port: 10/0, fec: fc}]", "speed: 40G");
      assertThat(selfTest(topology))
          .last()
          .matches(last -> last.check().equals("ports") && !last.passed());
      apply(topology, PROFILE, false);
      assertThat(switchd.row("$PORT", 16)).containsEntry("$SPEED", "BF_SPEED_100G");
      assertThat(switchd.row("$PORT", 24)).containsEntry("$SPEED", "BF_SPEED_40G");
      assertThat(switchd.row("$PORT", 152)).containsEntry("$FEC", "BF_FEC_TYP_FC");
      assertThat(selfTest(topology)).hasSize(5).allMatch(SelfTest.Finding::passed);
    }
  }

  @Test
  void portIsNotClosedForASpeedWhoseLanesAreTaken() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1)) {
      apply(on(switchd, Chip.TOFINO1, "", ""), PROFILE, true);
      switchd.open(25, "BF_SPEED_10G", "BF_FEC_TYP_NONE");
      assertThatThrownBy(() -> apply(on(switchd, Chip.TOFINO1, "", "speed: 100G"), PROFILE, false))
          .hasMessageContainingAll("port 2/0", "device port 25");
      assertThat(switchd.row("$PORT", 24)).containsEntry("$SPEED", "BF_SPEED_10G");
    }
  }

  @Test
  void speedSurvivesARateChangeAndARestart(@TempDir Path data) throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1)) {
      Controller.Options options =
          new Controller.Options(
              Program.bundled(), new TofinoOptions(builds, false), Optional.empty());
      Optional<Topology> topology =
          Optional.of(on(switchd, Chip.TOFINO1, "", "speed: 25G, fec: rs"));
      try (Store store = Store.inFolder(data).orElseThrow();
          Controller first =
              new Controller(store, Optional.of(Bench.policy(PROFILE)), topology, options)) {
        first.setRate(new Endpoint("h1", 0), BitRate.parse("1Gbps"));
      }
      try (Store store = Store.inFolder(data).orElseThrow();
          Controller second = new Controller(store, Optional.empty(), Optional.empty(), options)) {
        second.start();
        second.awaitApplied(PATIENCE);
      }
      assertThat(switchd.row("$PORT", 24))
          .containsEntry("$SPEED", "BF_SPEED_25G")
          .containsEntry("$FEC", "BF_FEC_TYP_RS");
      assertThat(switchd.row("port.sched_shaping", 24))
          .containsEntry("max_rate", BigInteger.valueOf(1_000_000));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "speed: 25G | port 2/0 is open at 10Gbps, and its speed is 25Gbps",
        "rate: 25G | port 2/0 is open at 10Gbps, below its rate of 25Gbps"
      })
  void chassisConfigAtAnotherSpeedIsAWarning(String link, String warning) throws Exception {
    try (StrictStratum stratum = new StrictStratum();
        Controller controller = start(on(stratum, "", link), PROFILE, false)) {
      controller.awaitApplied(PATIENCE);
      await()
          .atMost(Duration.ofSeconds(30))
          .until(() -> controller.status("s1").warnings().toString().contains(warning));
      assertThat(selfTest(on(stratum, "", link)))
          .anyMatch(finding -> !finding.passed() && finding.detail().contains(warning));
    }
  }

  @Test
  void bothServersSayWhichPortsAreDown() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1);
        StrictStratum stratum = new StrictStratum()) {
      // The last port is given by its number.
      switchd.unplugged.addAll(List.of(24, 32));
      stratum.gnmi.unplugged.addAll(List.of("2/0", "3/0"));
      for (Topology topology :
          List.of(
              on(switchd, Chip.TOFINO1, "ports: [1/0, 32]", ""),
              on(stratum, "ports: [1/0, 132]", ""))) {
        apply(topology, PROFILE, true);
        assertThat(selfTest(topology).get(2).detail()).matches(".*; down: 1?32, 2/0");
        try (Controller controller = start(topology, PROFILE, true)) {
          await()
              .atMost(PATIENCE)
              .untilAsserted(
                  () ->
                      assertThat(controller.status("s1").health().downPorts().keySet())
                          .map(dev.weir.policy.Endpoint::portName)
                          .hasSize(2)
                          .contains("2/0"));
        }
      }
    }
  }
}
