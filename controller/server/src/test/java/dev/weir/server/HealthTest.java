package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Maps;
import com.google.common.net.HostAndPort;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.internal.share.Standing;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.protocol.scheduler.LinkState;
import dev.weir.server.SwitchStatus.Forwarding;
import dev.weir.server.SwitchStatus.Health;
import dev.weir.server.internal.cluster.Membership;
import dev.weir.server.internal.json.Json;
import dev.weir.server.internal.telemetry.PortUse;
import dev.weir.softswitch.SwitchServer;
import dev.weir.southbound.Connection;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the controller says of forwarding and of ports. OutageTest has the real switches. */
class HealthTest {
  private static final HostAndPort ANY_PORT = HostAndPort.fromParts("127.0.0.1", 0);
  private static final Topology TOPOLOGY = Fixtures.topology("target: embedded", 9559);
  private static final Switch DEVICE = TOPOLOGY.switches().get(0);

  private static SwitchStatus status(Switch device, Health health) {
    return new SwitchStatus(
        device, Connection.Role.PRIMARY, 1, Optional.empty(), List.of(), 1, 2, 3, health);
  }

  private static SwitchStatus heardByAnotherMember(String report) {
    return new Membership(
            1,
            Map.of(7L, "url"),
            Map.of("s1", new Membership.Claim(7, 1)),
            Map.of(7L, Json.parse(report)))
        .status(DEVICE)
        .orElseThrow();
  }

  @Test
  void outageIsInTheApiAndTheMetrics() throws Exception {
    try (SwitchServer device = Fixtures.embedded(0);
        ReportingSwitch cabled = new ReportingSwitch(device.port());
        Controller controller = Fixtures.controller("target: embedded", cabled.port());
        RestServer rest = new RestServer(controller, ANY_PORT)) {
      controller.awaitApplied(Fixtures.PATIENCE);
      cabled.setState(5, LinkState.LINK_STATE_MISSING);
      cabled.setStalled(true);
      Api api = new Api(rest.uri());
      JsonNode status =
          await()
              .atMost(Fixtures.PATIENCE)
              .until(
                  () -> api.get("/switches/s1"),
                  json -> json.get("forwarding").asText().equals("no"));
      assertThat(status.get("down_ports").findValuesAsText("reason"))
          .containsExactly("there is no interface veth5");
      assertThat(status.get("unknown_ports")).isEmpty();
      JsonNode ports = api.get("/ports");
      assertThat(ports.at("/not_forwarding/0/switch").asText()).isEqualTo("s1");
      assertThat(ports.get("down_ports").findValuesAsText("port_name")).containsExactly("5");
      assertThat(api.call("GET", "/../../metrics", "").body())
          .contains(
              "weir_switch_forwarding{switch=\"s1\"} 0.0",
              "weir_switch_ports_down{switch=\"s1\"} 1.0",
              "weir_port_up{port=\"5\",switch=\"s1\"} 0.0",
              "weir_port_up{port=\"6\",switch=\"s1\"} 1.0");
    }
  }

  @Test
  void portsOfASwitchThatDoesNotReportThemAreUnknown() throws Exception {
    // It has no call for its health, as BMv2 has none, and there is no process to find.
    try (FaultySwitch device = new FaultySwitch(1, fault -> {});
        Controller controller = Fixtures.controller("scheduler: external", device.port());
        RestServer rest = new RestServer(controller, ANY_PORT)) {
      Api api = new Api(rest.uri());
      JsonNode status =
          await()
              .atMost(Fixtures.PATIENCE)
              .until(
                  () -> api.get("/switches/s1"),
                  json -> json.get("forwarding_reason").asText().contains("no HTB loop"));
      assertThat(status.get("forwarding").asText()).isEqualTo("unknown");
      assertThat(status.get("unknown_ports")).hasSize(64);
      assertThat(api.call("GET", "/../../metrics", "").body())
          .contains("weir_switch_ports_unknown{switch=\"s1\"} 64.0")
          .doesNotContain("weir_port_up", "weir_switch_forwarding");
    }
  }

  @ParameterizedTest
  @CsvSource({"', ports: 1-64', true", "'', false"})
  void portWithoutAnInterfaceIsDownOnlyIfTheTopologyNamesIt(String ports, boolean down)
      throws Exception {
    try (SwitchServer device = Fixtures.embedded(0);
        ReportingSwitch cabled = new ReportingSwitch(device.port())) {
      cabled.removeLastInterface();
      String topology =
          "{version: 1, rate: 50Mbps, switches: [{name: s1, target: embedded, address: '127.0.0.1:%d', device_id: 1%s}]}"
              .formatted(cabled.port(), ports);
      try (Controller controller =
          new Controller(
              Node.parse("p", Fixtures.POLICY).decode(Policy::read),
              Node.parse("t", topology).decode(Topology::read))) {
        controller.start();
        Health health =
            await()
                .atMost(Fixtures.PATIENCE)
                .until(() -> controller.status("s1").health(), found -> !found.upPorts().isEmpty());
        assertThat(health.upPorts()).hasSize(63).doesNotContain(64);
        assertThat(health.downPorts().keySet()).isEqualTo(down ? Set.of(64) : Set.of());
      }
    }
  }

  @Test
  void simulatedSwitchIsSentNoProbe() throws Exception {
    try (SwitchServer device = Fixtures.embedded(0);
        Controller controller = Fixtures.controller("target: embedded", device.port())) {
      controller.awaitApplied(Fixtures.PATIENCE);
      await().until(() -> controller.status("s1").health().forwarding() == Forwarding.YES);
      assertThat(controller.telemetry("s1").received(List.of(Program.CPU_PORT))).isZero();
    }
  }

  @Test
  void healthReachesTheOtherMembers() {
    SwitchStatus own =
        status(
            DEVICE,
            new Health(
                Forwarding.NO, Optional.of("stuck"), Set.of(1), Map.of(3, "gone", 2, "down")));
    assertThat(heardByAnotherMember(Membership.report(List.of(own)).toString())).isEqualTo(own);
  }

  @Test
  void earlierReleasesReportLeavesHealthUnknown() {
    String report =
        """
        {"s1": {"role": "primary", "applied": 1, "error": null, "pushes": 1, "entries": 2,
                "settings": 3, "warnings": []}}""";
    assertThat(heardByAnotherMember(report)).isEqualTo(status(DEVICE, Health.UNKNOWN));
  }

  @Test
  void reportOfALargeFabricWithEveryPortDownFitsEtcd() {
    Health health =
        new Health(
            Forwarding.NO,
            Optional.of("x".repeat(200)),
            Set.of(),
            Maps.toMap(IntStream.range(0, 250).iterator(), port -> "x".repeat(150)));
    List<SwitchStatus> fabric =
        IntStream.range(0, 256)
            .mapToObj(
                i ->
                    new Switch(
                        "s" + i,
                        DEVICE.target(),
                        DEVICE.address(),
                        i,
                        DEVICE.scheduling(),
                        Set.of()))
            .map(device -> status(device, health))
            .toList();
    String report = Membership.report(fabric).toString();
    // etcd's default for --max-request-bytes.
    assertThat(report.length()).isLessThan(3 << 19);
    assertThat(heardByAnotherMember(report).health().downPorts()).hasSize(250);
  }

  @Test
  void queuesBehindASlowLinkAreJudgedByWhatItCarries() {
    Policy policy = Node.parse("p", Fixtures.POLICY).decode(Policy::read);
    ManagedPort port = Plan.of(policy, TOPOLOGY).get("s1").managed().get(0);
    // 2 Mbit/s of 50, shared 1:9 by two queues of equal weight that both lose packets.
    PortUse use =
        PortUse.of(
            port,
            Collections.nCopies(2, QueueCounters.ZERO),
            List.of(
                new QueueCounters(25, 25_000, 9, 9, 0), new QueueCounters(225, 225_000, 9, 9, 0)),
            Duration.ofSeconds(1),
            true,
            id -> new PortUse.Clues(0, false, Double.POSITIVE_INFINITY));
    assertThat(use.queues())
        .allSatisfy(queue -> assertThat(queue.due()).isCloseTo(0.02, within(1e-9)))
        .extracting(PortUse.QueueUse::standing)
        .containsExactly(Standing.STARVED, Standing.HOGGING);
  }
}
