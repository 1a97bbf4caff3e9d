package dev.weir.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.CharMatcher;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Sonic;
import dev.weir.policy.Text;
import dev.weir.policy.Topology;
import dev.weir.policy.Yaml;
import dev.weir.simulator.Sweep;
import dev.weir.simulator.Target;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * As any kind of document, a text is refused with a reason, or else it can be stored and read back.
 */
class DocumentFuzzTest {
  private static final String POLICY =
      """
      version: 1
      profiles:
        p: &p
          buffer: 85KB
          queues: [{name: a, dscp: [EF], strict: true}, {name: b, pcp: 3, weight: 4}]
          marking: {scheme: mq-ecn, threshold: 30KB, cedm: true, k2: 60KB}
          pias: true
        q: {<<: *p, admission: {scheme: afd, target: 9KB}, interval: 2ms}
      bindings: [{profile: p}, {profile: q, switches: [s1], ports: [1-2]}]
      tenants: [{name: t, source: [10.0.0.0/8, "fd00::/8"], vlan: 4, cap: 1G}]
      """;

  private static final String TOPOLOGY =
      """
      {"version": 1, "rate": "1G", "rtt": "90us",
       "switches": [{"name": "s1", "address": "127.0.0.1:9559", "ports": ["4-6"]}, {"name": "s2", "target": "bfrt", "chip": "tofino2"}],
       "hosts": [{"name": "h1", "ip": "10.0.0.1/8", "mac": "02:00:00:00:00:01"}],
       "links": [{"a": "h1", "b": "s1:1", "delay": "1us"}, {"a": "s1:2", "b": "s2:1/0"}]}""";

  private static final String TUTORIAL =
      """
      {"hosts": {"h1": {"ip": "10.0.1.1/24"}}, "switches": {"s1": {}}, "links": [["h1", "s1-p1", "0", 0.5]]}""";

  private static final String P4APP =
      """
      {"topology": {"assignment_strategy": "mixed", "hosts": {"h1": {}}, "switches": {"s1": {"cpu_port": true}, "s2": {}},
       "links": [["h1", "s1", {"bw": 5}], ["s1", "s2", {"port1": 7}]]}}""";

  private static final String SONIC =
      """
      {"DSCP_TO_TC_MAP": {"M": {"10": "1"}}, "PORT_QOS_MAP": {"Ethernet0": {"dscp_to_tc_map": "M"}},
       "SCHEDULER": {"s": {"type": "DWRR", "weight": "10"}},
       "WRED_PROFILE": {"w": {"ecn": "ecn_all", "green_min_threshold": "300", "green_max_threshold": "900"}},
       "BUFFER_PROFILE": {"b": {"dynamic_th": "-1"}}, "BUFFER_QUEUE": {"Ethernet0|0-7": {"profile": "b"}},
       "QUEUE": {"Ethernet0|0-1": {"scheduler": "s", "wred_profile": "w"}}}""";

  private static final String SWEEP =
      """
      version: 1
      topology: {star: {hosts: 3}, rate: 1G, rtt: 90us}
      policy: {profiles: {p: {buffer: 85KB, queues: [{name: a}], admission: $how}}}
      duration: 2s
      sample: 1s
      watch: [h3]
      traffic:
        - {from: h1-h2, to: h3, transport: reno, size: 1MB, every: 1ms, dscp: AF11}
        - {from: all, to: all, transport: dctcp, workload: cache, load: 60%}
      steps: [{at: 1s, link: "s1:3", rate: 5M}]
      sweep: {how: [dynaq], seed: [1]}
      """;

  @TempDir static Path folder;

  static Stream<byte[]> seeds() {
    return Stream.of(POLICY, TOPOLOGY, TUTORIAL, P4APP, SONIC, SWEEP)
        .map(text -> text.getBytes(UTF_8));
  }

  @MethodSource("seeds")
  @FuzzTest
  void documentIsRefusedOrReadsBack(byte[] input) {
    read(input, root -> root.decode(Policy::read))
        .ifPresent(
            policy -> assertThat(stored(policy.toJson()).decode(Policy::read)).isEqualTo(policy));
    read(input, root -> root.decode(Topology::read))
        .ifPresent(
            topology ->
                assertThat(stored(topology.toJson()).decode(Topology::read)).isEqualTo(topology));
    read(input, root -> Sonic.toPolicy(root, Optional.empty()));
    // An experiment names files, and with a slash or an escape a fuzzed name could lead out of the
    // folder.
    if (CharMatcher.anyOf("/\\").matchesNoneOf(new String(input, StandardCharsets.ISO_8859_1))) {
      read(input, root -> root.decode(node -> Sweep.read(node, Target.ANY, false)))
          .ifPresent(sweep -> assertThat(sweep.points()).isNotEmpty());
    }
  }

  private static Node stored(JsonNode document) {
    return Node.parse("stored", Yaml.of(document));
  }

  private static <T> Optional<T> read(byte[] input, Function<Node, T> reader) {
    String source = folder.resolve("input").toString();
    try {
      return Optional.of(reader.apply(Node.parse(source, Text.decode(source, input))));
    } catch (InvalidInputException e) {
      assertThat(e.problems())
          .isNotEmpty()
          .noneMatch(problem -> problem.message().endsWith(": null"));
      return Optional.empty();
    }
  }
}
