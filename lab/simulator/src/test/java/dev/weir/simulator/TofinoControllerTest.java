package dev.weir.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.net.HostAndPort;
import dev.weir.pipeline.Cells;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.policy.Chip;
import dev.weir.policy.Node;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.protocol.tofino.Bf;
import dev.weir.server.Controller;
import dev.weir.server.RestServer;
import dev.weir.server.SelfTest;
import dev.weir.server.TofinoOptions;
import dev.weir.southbound.Access;
import dev.weir.southbound.Connection;
import dev.weir.southbound.TofinoBuild;
import dev.weir.southbound.TofinoClient;
import io.grpc.InsecureChannelCredentials;
import java.io.IOException;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The controller's two Tofino targets, against strict local servers. */
class TofinoControllerTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final String PROFILE =
      "buffer: 192KB, admission: dynaq, marking: {scheme: mq-ecn, threshold: 65pkts, cedm: true},"
          + " queues: [{name: control, dscp: 48, strict: true}, {name: search, dscp: 10, weight: 4}, {name: backup}]";

  @TempDir Path builds;

  @BeforeEach
  void build() throws IOException {
    TofinoFixtures.builds(builds);
  }

  private static Topology topology(String target, String address) {
    String text =
        """
        version: 1
        rate: 10Gbps
        rtt: 84us
        switches: [{name: s1, target: %s, address: "%s"}]
        hosts: [{name: h1, ip: 10.0.0.1}, {name: h2, ip: 10.0.0.2}]
        links: [{a: h1, b: "s1:1/0"}, {a: h2, b: "s1:10/0", rate: 100Gbps}]
        """;
    return Node.parse("t", text.formatted(target, address)).decode(Topology::readRunning);
  }

  private Controller start(Topology topology, String profile, boolean replace) {
    Controller controller =
        new Controller(
            Bench.policy(profile), topology, Program.bundled(), new TofinoOptions(builds, replace));
    controller.start();
    return controller;
  }

  private List<SelfTest.Finding> selfTest(Topology topology) throws InterruptedException {
    Switch device = topology.switches().get(0);
    return SelfTest.of(
        Bench.policy(PROFILE),
        topology,
        device,
        TofinoBuild.read(builds, device.chip().orElseThrow()));
  }

  @Test
  void aMemberWhoseLeaseIsInDoubtWritesNothingOverBfRuntime() throws Exception {
    record Lapsed(long epoch, long revision, boolean holds) implements Access.Tenure {}
    Access access =
        new Access(InsecureChannelCredentials.create(), Optional.of(new Lapsed(1, 1, false)));
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1);
        TofinoClient client =
            TofinoClient.control(
                topology("bfrt, chip: tofino1", switchd.address()).switches().get(0),
                access,
                TofinoBuild.read(builds, Chip.TOFINO1),
                () -> {})) {
      await().until(() -> client.role() == Connection.Role.PRIMARY);
      assertThat(client.holding()).isEqualTo(TofinoClient.Holding.NOTHING);
      assertThatThrownBy(client::push).hasMessageContaining("cannot confirm its lease");
      assertThatThrownBy(() -> client.setRegisters(TofinoPlan.CORRECTED, Map.of(0, 1)))
          .hasMessageContaining("cannot confirm its lease");
      assertThat(switchd.pushes.get() + switchd.writes.get()).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource(Chip.class)
  void bfRuntimeSetsPortsQueuesAndTheMirrorWhereTheSwitchSaysTheyAre(Chip chip) throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(chip);
        Controller controller =
            start(topology("bfrt, chip: " + Words.of(chip), switchd.address()), PROFILE, false)) {
      controller.awaitApplied(PATIENCE);
      // Cage 1 is device port 16, and cage 10 is 152, in the second pipe. A port's queues run
      // backwards.
      assertThat(switchd.row("$PORT", 16)).containsEntry("$SPEED", "BF_SPEED_10G");
      assertThat(switchd.row("$PORT", 152))
          .containsEntry("$SPEED", "BF_SPEED_100G")
          .containsEntry("$FEC", "BF_FEC_TYP_RS");
      assertThat(switchd.row("port.sched_shaping", 16))
          .containsEntry("max_rate", BigInteger.valueOf(10_000_000));
      int group = chip == Chip.TOFINO1 ? 4 : 2;
      int first = chip == Chip.TOFINO1 ? 7 : 15;
      assertThat(switchd.row("queue.sched_cfg", group, first)).containsEntry("max_priority", "7");
      assertThat(switchd.row("queue.sched_cfg", group, first - 1))
          .containsEntry("max_priority", "0")
          .containsEntry("dwrr_weight", BigInteger.valueOf(4));
      assertThat(
              ((BigInteger) switchd.row("queue.buffer", group, first).get("pool_max_cells"))
                      .intValue()
                  * new Cells(chip).size())
          .isGreaterThan(4 * 192_000);
      int loop = chip == Chip.TOFINO1 ? 68 : 6;
      assertThat(switchd.row("$mirror.cfg", 87))
          .containsEntry("$ucast_egress_port", BigInteger.valueOf(loop));
      assertThat(switchd.row("weir_relays", loop, 0))
          .containsEntry("port", BigInteger.valueOf(loop + 128));
      if (chip == Chip.TOFINO2) {
        assertThat(switchd.row("queue.cfg", group, first))
            .containsEntry("depth_report_enable", true);
        assertThat(switchd.row("weir_ghost_queues", 0, group * 128 + first - 1))
            .containsEntry("slot", BigInteger.valueOf(16 * 8 + 1));
      }
      try (RestServer rest = new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0))) {
        JsonNode port =
            new ObjectMapper()
                .readTree(
                    URI.create(rest.uri() + "/switches/s1/ports/10/0/queues").toURL().openStream());
        assertThat(port.get("port_name").asText()).isEqualTo("10/0");
        assertThat(port.at("/queues/2/transmit_pkts").asInt())
            .as("the server counts a cell's index")
            .isEqualTo(152 * 8 + 2);
      }
    }
  }

  @Test
  void restartedControllerWritesNothingAndAChangeWritesNoPipeline() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO2)) {
      Topology topology = topology("bfrt, chip: tofino2", switchd.address());
      try (Controller first = start(topology, PROFILE, false)) {
        first.awaitApplied(PATIENCE);
        try (Controller rival = start(topology, PROFILE, false)) {
          await()
              .until(
                  () -> rival.status("s1").lastError().orElse("").contains("Weir is standing by"));
        }
      }
      int writes = switchd.writes.get();
      try (Controller second = start(topology, PROFILE, false)) {
        second.awaitApplied(PATIENCE);
        assertThat(switchd.writes).hasValue(writes);
        second.update(present -> Bench.policy(PROFILE.replace("weight: 4", "weight: 2")));
        second.awaitApplied(PATIENCE);
        assertThat(switchd.row("queue.sched_cfg", 2, 14))
            .containsEntry("dwrr_weight", BigInteger.TWO);
        assertThat(switchd.pushes).hasValue(1);
      }
    }
  }

  @Test
  void anotherProgramIsReplacedOnlyOnRequest() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1)) {
      switchd.runAnotherProgram();
      Topology topology = topology("bfrt, chip: tofino1", switchd.address());
      try (Controller careful = start(topology, PROFILE, false)) {
        assertThatThrownBy(() -> careful.awaitApplied(PATIENCE))
            .hasMessageContaining("only with --replace-pipeline");
      }
      assertThat(switchd.pushes).hasValue(0);
      try (Controller bold = start(topology, PROFILE, true)) {
        bold.awaitApplied(PATIENCE);
      }
      assertThat(switchd.pushes).hasValue(1);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "tofino2 | '' | '' | is a tofino1; correct its \"chip\"",
        "tofino1 | weir_queues | '' | writes failed: insert weir_queues[port=16, queue=0]",
        "tofino1 | '' | , depth_source: bridge | those of s1 are in pipes [0, 1], so use feedback"
      })
  void failureNamesItsCause(String chip, String failing, String more, String message)
      throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1)) {
      switchd.failingTable = failing;
      try (Controller controller =
          start(topology("bfrt, chip: " + chip, switchd.address()), PROFILE + more, false)) {
        assertThatThrownBy(() -> controller.awaitApplied(PATIENCE)).hasMessageContaining(message);
      }
      assertThat(switchd.rows.keySet()).noneMatch(row -> row.table().equals("weir_ports"));
    }
  }

  @Test
  void selfTestFindsWhatWasChangedByHandAndWritesNothing() throws Exception {
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO1)) {
      Topology topology = topology("bfrt, chip: tofino1", switchd.address());
      assertThat(selfTest(topology)).map(SelfTest.Finding::passed).containsExactly(true, false);
      try (Controller controller = start(topology, PROFILE, false)) {
        controller.awaitApplied(PATIENCE);
        assertThat(selfTest(topology)).hasSize(5).allMatch(SelfTest.Finding::passed);
      }
      switchd.rows.keySet().removeIf(row -> row.table().matches("weir_relays|tf1.tm.queue.buffer"));
      int writes = switchd.writes.get();
      assertThat(selfTest(topology))
          .filteredOn(finding -> !finding.passed())
          .map(SelfTest.Finding::check)
          .containsExactly("tables", "queues");
      assertThat(switchd.writes).hasValue(writes);
    }
  }

  @Test
  void stratumGetsItsPipelineConfigAndDevicePortsFromGnmi() throws Exception {
    try (StrictStratum stratum = new StrictStratum()) {
      Topology topology = topology("stratum", stratum.address());
      for (int start = 0; start < 2; start++) {
        try (Controller controller = start(topology, PROFILE, false)) {
          controller.awaitApplied(PATIENCE);
          assertThat(
                  controller.status("s1").entryWrites() + controller.status("s1").schedulerWrites())
              .isEqualTo(start == 0 ? stratum.entities.size() : 0);
        }
      }
      Bf.Program.Profile profile =
          Bf.Program.parseFrom(stratum.config.getP4DeviceConfig()).getProfiles(0);
      assertThat(profile.getBinary().toStringUtf8()).isEqualTo("pipe/tofino.bin");
      assertThat(profile.getPipesList()).containsExactly(0, 1, 2, 3);
      assertThat(selfTest(topology))
          .hasSize(5)
          .allMatch(SelfTest.Finding::passed)
          .anyMatch(finding -> finding.detail().equals("2 ports, in pipes [0, 1]"));
    }
  }
}
