package dev.weir.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import java.util.List;
import org.junit.jupiter.api.Test;

class TrunkEntriesTest {
  private static List<Integer> trusted(String firstSwitch, String scheme, Program program) {
    String topology =
        """
        version: 1
        rate: 10Gbps
        switches: [{name: s1, ports: 7, %s}, {name: s2}]
        hosts: [{name: h1, ip: 10.0.0.1}, {name: h2, ip: 10.0.0.2}]
        links: [{a: h1, b: "s1:1"}, {a: "s1:2", b: "s2:1"}, {a: "s2:3", b: "s1:4"}, {a: h2, b: "s2:2"}]
        """;
    String policy =
        """
        version: 1
        profiles: {p: {buffer: 150KB, queues: [{name: q}], notification: %s}}
        bindings: [{profile: p, switches: s2}]
        """;
    return Plan.of(
            Node.parse("p", policy.formatted(scheme)).decode(Policy::read),
            Node.parse("t", topology.formatted(firstSwitch)).decode(Topology::read),
            program)
        .get("s1")
        .entries()
        .stream()
        .filter(entry -> entry.key().table().equals("weir_trunks"))
        .map(entry -> ((Entry.Match.Exact) entry.key().fields().get("port")).value().intValue())
        .toList();
  }

  @Test
  void onlyLinksFromSwitchesAreTrusted() {
    assertThat(trusted("target: bmv2", "qcn", Program.bundled())).containsExactly(2, 4);
  }

  @Test
  void tofinoAlsoTrustsItsRecirculationPort() {
    assertThat(trusted("target: bfrt, chip: tofino1", "qcn", Program.bundled()))
        .containsExactly(2, 4, 68);
  }

  @Test
  void nothingIsTrustedWhereNoSwitchNotifies() {
    assertThat(trusted("target: bmv2", "none", Program.bundled())).isEmpty();
  }

  @Test
  void routerThatWasCompiledWithoutTheTableIsStillPlanned() {
    Program bundled = Program.bundled();
    Program older =
        new Program(
            bundled.p4Info().replace("weir_trunks", "other"),
            bundled.json().replace("weir_trunks", "other"));
    assertThat(trusted("target: bmv2", "qcn", older)).isEmpty();
  }
}
