package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.policy.Node;
import dev.weir.policy.Topology;
import dev.weir.policy.Yaml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ForeignTopologyTest {
  private static final Path INPUTS = Invocation.ROOT.resolve("../shared/inputs/topologies");

  @TempDir Path folder;

  private double goodput(Path topology, String from, String to) throws IOException {
    String experiment =
        """
        version: 1
        topology: "%s"
        policy: {profiles: {all: {buffer: 96KB, queues: [{name: only}]}}}
        duration: 500ms
        traffic: [{name: probe, from: %s, to: %s, transport: udp, rate: 400Kbps}]
        """
            .formatted(topology.toAbsolutePath(), from, to);
    Path file = Files.writeString(folder.resolve("experiment.yaml"), experiment);
    return Invocation.of("sim", "--json", file).json().at("/traffic/0/goodput_bps").asDouble();
  }

  @ParameterizedTest
  @CsvSource({
    "p4learning-ecn.p4app.json, 3, 1, 3",
    "p4learning-fattree.p4app.json, 16, 20, 48",
    "p4learning-multiqueueing.p4app.json, 3, 1, 3",
    "p4learning-rsvp.p4app.json, 6, 7, 16",
    "tutorials-basic-pod-topo.topology.json, 4, 4, 8",
    "tutorials-basic-triangle-topo.topology.json, 3, 3, 6",
    "tutorials-ecn.topology.json, 5, 3, 8",
    "tutorials-firewall-pod-topo.topology.json, 4, 4, 8",
    "tutorials-load_balance.topology.json, 3, 3, 6",
    "tutorials-mri.topology.json, 5, 3, 8",
    "tutorials-multicast-sig-topo.topology.json, 4, 1, 4",
    "tutorials-qos.topology.json, 5, 3, 8"
  })
  void publishedFileIsCountedAndCarriesTraffic(String name, int hosts, int switches, int links)
      throws IOException {
    Path file = INPUTS.resolve(name);
    assumeTrue(Files.exists(file), "there is no ../shared/inputs");
    JsonNode found = Invocation.of("check", "--json", file).json();
    assertThat(found.get("kind").asText()).isEqualTo("topology");
    assertThat(found.get("hosts").asInt()).isEqualTo(hosts);
    assertThat(found.get("switches").asInt()).isEqualTo(switches);
    assertThat(found.get("links").asInt()).isEqualTo(links);
    Topology running = Node.read(file).decode(Topology::readRunning);
    assertThat(Node.parse("written", Yaml.of(running.toJson())).decode(Topology::readRunning))
        .isEqualTo(running);
    assertThat(goodput(file, "h1", running.hosts().get(hosts - 1).name())).isBetween(360e3, 440e3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        """
        {"hosts": {"h1": {"ip": "10.0.1.1/24", "commands": ["%1$s"]}, "h2": {"ip": "10.0.2.2/24"}},
         "switches": {"s1": {"cli_input": "$(%1$s)"}}, "links": [["h1", "s1-p1"], ["h2", "s1-p2"]]}
        """,
        """
        {"exec_scripts": [{"cmd": "%1$s", "reboot_run": true}],
         "topology": {"hosts": {"h1": {"commands": ["%1$s"]}, "h2": {}}, "switches": {"s1": {}},
                      "links": [["h1", "s1"], ["h2", "s1"]]}}
        """
      })
  void commandsAreNeverRun(String form) throws IOException {
    Path trace = folder.resolve("ran");
    Path file = Files.writeString(folder.resolve("t.json"), form.formatted("touch " + trace));
    assertThat(Invocation.of("check", "--json", file).json().toString()).doesNotContain("touch");
    assertThat(goodput(file, "h1", "h2")).isPositive();
    assertThat(trace).doesNotExist();
  }
}
