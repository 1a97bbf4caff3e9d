package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MtuTest {
  private static final String SWITCH =
      "{version: 1, rate: 10Mbps, mtu: %s, switches: [{name: s1, target: %s, address: '127.0.0.1:1', ports: 1}]}";

  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private Path policy(String profile) throws IOException {
    return write(
        "p.yaml",
        "{version: 1, profiles: {p: {queues: [{name: a, dscp: 1}, {name: b, weight: 3}], "
            + profile
            + "}}}");
  }

  private Path experiment(String mtu, String traffic) throws IOException {
    return write(
        "e.yaml",
        """
        version: 1
        topology: {star: {hosts: 2}, rate: 1Gbps%s}
        policy: {profiles: {p: {buffer: 300KB, queues: [{name: a}]}}}
        duration: 100ms
        traffic: [{from: h1, to: h2, transport: udp%s}]
        """
            .formatted(mtu, traffic));
  }

  @ParameterizedTest
  @ValueSource(strings = {"9000", "9000B", "'9000'", "9000 B", "9KB"})
  void mtuIsReadAndWrittenBack(String mtu) throws IOException {
    JsonNode topology =
        Invocation.of("check", write("t.yaml", SWITCH.formatted(mtu, "bmv2")), "--json")
            .json()
            .get("topology");
    assertThat(topology.get("mtu").asInt()).isEqualTo(9000);
    assertThat(
            Invocation.of("check", write("t.json", topology.toString()), "--json")
                .json()
                .get("topology"))
        .isEqualTo(topology);
  }

  @ParameterizedTest
  @CsvSource({
    "575, from 576 to 9216",
    "9217, from 576 to 9216",
    "5GB, from 576 to 9216",
    "9.000, ''",
    "jumbo, ''",
    "9k, thousands"
  })
  void mtuThatCannotBeIsRefusedAtItsLine(String mtu, String reason) throws IOException {
    Invocation check = Invocation.of("check", write("t.yaml", SWITCH.formatted(mtu, "bmv2")));
    assertThat(check.code()).isEqualTo(2);
    assertThat(check.err()).contains("t.yaml:1: mtu: ", reason);
  }

  @ParameterizedTest
  @CsvSource({
    "'', '', 1514",
    "', mtu: 9000', '', 9014",
    "', mtu: 576', '', 590",
    "'', ', frame: 9230B', 9230",
    "', mtu: 9000', ', frame: 200B', 200"
  })
  void trafficSendsFullFramesUnlessItGivesItsOwn(String mtu, String traffic, int frame)
      throws IOException {
    JsonNode queue = Cases.queue(Cases.simulate(experiment(mtu, traffic), 1), 2, "a");
    assertThat(queue.get("transmit_pkts").asDouble())
        .isCloseTo(12.5e6 / frame, withinPercentage(0.5));
  }

  @Test
  void frameAboveAGivenMtuIsRefused() throws IOException {
    assertThat(Invocation.of("check", experiment(", mtu: 1500", ", frame: 9014B")).err())
        .contains("e.yaml:5: frame: must be from 128B to 1514B, since the topology's mtu is 1500");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "buffer: 100KB, admission: dynaq | has a share of 18.24KB",
        "buffer: 100KB, admission: pql | has a share of 25KB",
        "buffer: 60KB, admission: dynamic-threshold | while all queues are busy, each may hold 20KB",
        "buffer: 20KB | the buffer is 20KB",
        "buffer: 1MB, marking: {scheme: per-queue, threshold: 8KB} | less than one frame",
        "buffer: 1MB, scheduler: wrr | with a quantum below 9000B"
      })
  void checkJudgesAPolicyByTheTopologysMtu(String profile, String warning) throws IOException {
    assertThat(
            Invocation.of(
                    "check",
                    policy(profile),
                    "--topology",
                    write("t.yaml", SWITCH.formatted(9000, "embedded")))
                .err())
        .contains(warning);
    assertThat(
            Invocation.of(
                    "check",
                    policy(profile),
                    "--topology",
                    write("t.yaml", SWITCH.formatted(1500, "embedded")))
                .err())
        .isEmpty();
  }

  /**
   * The headroom is three frames of 9,014 bytes, and six quanta of 1,514 are the first to hold one.
   */
  @Test
  void headroomAndHtbsTurnsFollowTheMtu() throws IOException {
    Invocation plan =
        Invocation.of(
            "serve",
            "--dry-run",
            "--policy",
            policy("buffer: 227042B, admission: dynaq"),
            "--topology",
            write("t.yaml", SWITCH.formatted(9000, "bmv2")));
    assertThat(plan.out())
        .contains("share0=50000", "share1=150000", "frame=9014", "dwrr: 9084B, 27252B");
  }

  /** 125 KB are 13.9 packets of 9,000 bytes. */
  @Test
  void adviceIsInPacketsOfTheMtu() throws IOException {
    JsonNode advice =
        Invocation.of(
                "advise",
                "--rate",
                "10Gbps",
                "--rtt",
                "100us",
                "--transport",
                "ecn-star",
                "--mtu",
                "9000",
                "--json")
            .json();
    assertThat(advice.get("threshold_packets").asDouble()).isCloseTo(13.89, within(0.005));
    assertThat(advice.get("threshold_bytes").asInt()).isEqualTo(125_000);
  }
}
