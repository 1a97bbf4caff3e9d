package dev.weir.policy;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WritingTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "{version: 1}",
        "{version: 1, star: {hosts: 3}, rate: 1Gbps, rtt: 500us}",
        """
        version: 1
        rate: 1234567bps
        rtt: 100us
        switches:
          - {name: "no", address: "[::1]:9559", scheduler: {interface: loop0, namespace: lab}}
          - {name: s2, scheduler: external-loop, ports: [1-4, 9]}
          - {name: s3, target: bfrt, chip: tofino2, ports: [1/0-4/0, 5/0-5/3, 300]}
          - {name: s4, target: stratum, device_id: 7}
          - {name: s5, target: embedded}
        hosts: [{name: "null", ip: [10.0.0.1/24, "fd00::1/64"], mac: "10:20:30:40:50:59"}]
        links: [{a: "null", b: "no:1", delay: 0s}, {a: "s3:6/0", b: "s4:1/0", rate: 100Gbps}]
        """
      })
  void topologyReadsBackEqual(String text) {
    Topology topology = Node.parse("t", text).decode(Topology::read);
    assertThat(Node.parse("json", topology.toJson().toString()).decode(Topology::read))
        .isEqualTo(topology);
    assertThat(Node.parse("yaml", Yaml.of(topology.toJson())).decode(Topology::read))
        .isEqualTo(topology);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tenants", "null", "Off", "007", "1e3", "0x1F", "a b", "_x", "검색", "1.0"})
  void policyReadsBackEqualWhateverItsNames(String name) {
    String text =
        """
        version: 1
        profiles:
          "%1$s":
            buffer: 64KiB
            queues: [{name: "%1$s", dscp: [EF, 10], pcp: 3, strict: true}, {name: rest, weight: 3}]
            admission: {scheme: dynamic-threshold, alpha: 0.0009765625}
            marking: {scheme: mq-ecn, rtt: 80us, lambda: 0.17, cedm: true}
          shared: {buffer: 1MB, queues: [{name: all}], admission: afd}
        bindings: [{profile: shared}, {profile: "%1$s", switches: s1, ports: [1-3, 2/0]}]
        tenants: [{name: "%1$s", source: [10.1.0.0/16, "fd00::/8"], cap: 1Gbps}]
        """
            .formatted(name);
    Policy policy = Node.parse("p", text).decode(Policy::read);
    assertThat(Node.parse("yaml", Yaml.of(policy.toJson())).decode(Policy::read)).isEqualTo(policy);
  }
}
