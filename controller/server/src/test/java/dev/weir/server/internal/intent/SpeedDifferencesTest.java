package dev.weir.server.internal.intent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Intent;
import org.junit.jupiter.api.Test;

class SpeedDifferencesTest {
  private static Intent intent(String mode) {
    Policy policy =
        Node.parse("p", "{version: 1, profiles: {p: {buffer: 96KB, queues: [{name: q}]}}}")
            .decode(Policy::read);
    String text =
        """
        version: 1
        rate: 10Gbps
        switches: [{name: s1, target: stratum, ports: [5/0, {port: 2/0, %1$s}]}]
        hosts: [{name: h1, ip: 10.0.0.1}]
        links: [{a: h1, b: "s1:1/0", %1$s}]
        """;
    Topology topology = Node.parse("t", text.formatted(mode)).decode(Topology::read);
    return new Intent(1, policy, topology, Program.bundled(), Plan.of(policy, topology));
  }

  @Test
  void changeOfSpeedOrFecNamesItsLinkOrPort() {
    assertThat(Differences.between(intent("speed: 25G"), intent("speed: 100G, fec: none")))
        .containsExactly(
            "topology.switches.s1.ports.2/0.speed: 25Gbps -> 100Gbps",
            "topology.switches.s1.ports.2/0.fec: added none",
            "topology.links.h1-s1:1/0.speed: 25Gbps -> 100Gbps",
            "topology.links.h1-s1:1/0.fec: added none");
  }
}
