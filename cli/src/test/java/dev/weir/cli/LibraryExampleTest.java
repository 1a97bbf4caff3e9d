package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.SwitchStatus;
import dev.weir.softswitch.SwitchServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LibraryExampleTest {
  @ParameterizedTest
  @ValueSource(strings = {"examples/java/src/main/java", "cli/src/test/resources/released/77d7a8d"})
  void exampleLeavesTheSwitchWithTheNewWeight(String source, @TempDir Path folder)
      throws Exception {
    Path policy = Invocation.ROOT.resolve("topologies/tenants.yaml");
    try (SwitchServer device = Daemon.device()) {
      Path topology = Daemon.topology(folder, "target: embedded", device.port());
      List<String> compileAndRun =
          List.of(
              Path.of(System.getProperty("java.home"), "bin", "java").toString(),
              "-XX:TieredStopAtLevel=1",
              "-cp",
              System.getProperty("java.class.path"),
              Invocation.ROOT.resolve(source).resolve("SetWeight.java").toString(),
              topology.toString(),
              policy.toString());
      try (Daemon example = new Daemon(folder, compileAndRun)) {
        assertThat(example.awaitLine("s1 is at revision (\\d+)")).isEqualTo("2");
      }

      String heavier = Files.readString(policy).replace("weight: 2", "weight: 6");
      try (Controller witness =
          new Controller(
              Node.parse("heavier", heavier).decode(Policy::read),
              Node.read(topology).decode(Topology::readRunning))) {
        witness.start();
        witness.awaitApplied(Daemon.PATIENCE);
        assertThat(witness.status("s1"))
            .extracting(SwitchStatus::entryWrites, SwitchStatus::schedulerWrites)
            .containsOnly(0L);
      }
    }
  }
}
