package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import com.google.common.net.HostAndPort;
import dev.weir.policy.Node;
import dev.weir.server.RestServer;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Run;
import dev.weir.simulator.VirtualNetwork;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What {@code weir top} and the metrics say while an experiment's traffic goes on, as under --keep.
 */
class LiveVerdictTest {
  @AutoClose private VirtualNetwork network;
  @AutoClose private Run run;
  @AutoClose private RestServer rest;
  @TempDir Path folder;
  private Duration now;

  private void keep(Path file) throws Exception {
    Experiment experiment =
        Node.read(file).decode(node -> Experiment.read(node, VirtualNetwork.TARGET));
    network = new VirtualNetwork(experiment);
    run = new Run(experiment, network);
    rest = new RestServer(run.controller(), HostAndPort.fromParts("127.0.0.1", 0));
    run.measure(time -> {});
    now = experiment.duration();
    // Rates are measured from a first reading.
    top();
  }

  private String top() {
    return Invocation.of("top", "--url", rest.uri()).out();
  }

  /** One reading after each of so many seconds. */
  private List<String> readings(int seconds) throws InterruptedException {
    List<String> readings = new ArrayList<>();
    for (int i = 0; i < seconds; i++) {
      now = now.plusSeconds(1);
      network.runUntil(now);
      readings.add(top());
    }
    return readings;
  }

  @Test
  void victimThatBacksOffIsHurtInEveryReading() throws Exception {
    keep(Cases.file("figures/victim-backs-off"));
    assertThat(readings(60)).allMatch(reading -> reading.contains("backup is hurting search"));
  }

  @Test
  void queuesThatAStrictOneShutsOutAreNamed() throws Exception {
    keep(Cases.file("figures/strict-starves"));
    assertThat(readings(15))
        .allSatisfy(
            reading ->
                assertThat(reading)
                    .contains("control is hurting db and be")
                    .containsPattern("db .* <- starved, shut out by control"));
    assertThat(Resources.toString(rest.uri().resolve("/metrics").toURL(), UTF_8))
        .contains(
            "weir_queue_starved{port=\"4\",queue=\"db\",switch=\"s1\"} 1.0",
            "weir_queue_shut_out{port=\"4\",queue=\"db\",switch=\"s1\"} 1.0",
            "weir_queue_shut_out{port=\"4\",queue=\"be\",switch=\"s1\"} 1.0",
            "weir_queue_starved{port=\"4\",queue=\"control\",switch=\"s1\"} 0.0");
  }

  @Test
  void capIsNotStarvation() throws Exception {
    keep(Cases.file("figures/capped"));
    assertThat(readings(5))
        .allSatisfy(
            reading ->
                assertThat(reading)
                    .containsPattern("control .* 5\\.\\d% +5\\.\\d% ")
                    .doesNotContain("starved"));
  }

  /** It drops to the end, and in its last second it has half of its share. */
  @Test
  void floodThatHasStoppedIsSoonIdle() throws Exception {
    keep(
        Cases.edited(folder, "isolation/three-floods", "udp, dscp: 4}", "udp, dscp: 4, stop: 4s}"));
    List<String> readings = readings(8);
    assertThat(readings.subList(0, 2)).noneMatch(reading -> reading.contains("starved"));
    assertThat(readings.subList(5, 8)).noneMatch(reading -> reading.contains("starved"));
  }
}
