package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.net.HostAndPort;
import dev.weir.pipeline.Change;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.Schema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The controller against each kind of switch, over real gRPC. */
class ControllerTest {
  enum Kind {
    EMBEDDED,
    BMV2;

    AutoCloseable start(int port) throws IOException {
      if (this == EMBEDDED) {
        return Fixtures.embedded(port);
      }
      assumeTrue(
          Stream.of(System.getenv("PATH").split(":"))
              .anyMatch(dir -> Files.isExecutable(Path.of(dir, "simple_switch_grpc"))),
          "simple_switch_grpc is not on PATH");
      String command =
          "simple_switch_grpc --no-p4 --device-id 1 -- --cpu-port 255 --grpc-server-addr 127.0.0.1:"
              + port;
      Process process =
          new ProcessBuilder(command.split(" "))
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
      return () -> process.destroyForcibly().waitFor();
    }

    Controller controller(int port) {
      return Fixtures.controller(
          this == EMBEDDED ? "target: embedded" : "target: bmv2, scheduler: external", port);
    }
  }

  private int port;

  @BeforeEach
  void choosePort() throws IOException {
    port = Fixtures.freePort();
  }

  @ParameterizedTest
  @EnumSource
  void secondStartWritesNothing(Kind kind) throws Exception {
    try (AutoCloseable device = kind.start(port)) {
      try (Controller first = kind.controller(port)) {
        first.awaitApplied(Fixtures.PATIENCE);
        assertThat(first.status("s1").pipelinePushes()).isOne();
        assertThat(first.status("s1").entryWrites())
            .isEqualTo(first.intent().plan().get("s1").entries().size());
        assertThat(first.telemetry("s1").reading(64).depths()).containsOnly(0L);
      }
      try (Controller second = kind.controller(port)) {
        second.awaitApplied(Fixtures.PATIENCE);
        assertThat(second.status("s1"))
            .extracting(
                SwitchStatus::pipelinePushes,
                SwitchStatus::entryWrites,
                SwitchStatus::schedulerWrites)
            .containsOnly(0L);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void switchThatRestartsIsProgrammedAgain(Kind kind) throws Exception {
    try (Controller controller = kind.controller(port)) {
      await()
          .until(
              () ->
                  controller
                      .status("s1")
                      .lastError()
                      .orElse("")
                      .contains("is the switch running?"));
      for (long pushes = 1; pushes <= 2; pushes++) {
        try (AutoCloseable device = kind.start(port)) {
          controller.awaitApplied(Fixtures.PATIENCE);
          assertThat(controller.status("s1").pipelinePushes()).isEqualTo(pushes);
          assertThat(controller.status("s1").lastError()).isEmpty();
        }
        await().until(() -> controller.status("s1").appliedRevision() == 0);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void secondControllerStandsByAndThenTakesOver(Kind kind) throws Exception {
    try (AutoCloseable device = kind.start(port);
        Controller first = kind.controller(port)) {
      first.awaitApplied(Fixtures.PATIENCE);
      try (Controller second = kind.controller(port)) {
        await()
            .until(
                () ->
                    second
                        .status("s1")
                        .lastError()
                        .orElse("")
                        .contains("another controller is primary"));
        assertThat(first.status("s1").role()).isEqualTo(Connection.Role.PRIMARY);
        first.close();
        second.awaitApplied(Fixtures.PATIENCE);
        assertThat(second.status("s1").entryWrites()).isZero();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void failedWritesAreNamedAndStrayEntriesAreRemoved(Kind kind) throws Exception {
    Entry stray = Entry.in("weir_admission").match("port", 200).run("weir_pql");
    try (AutoCloseable device = kind.start(port);
        Connection connection = primary()) {
      P4RuntimeClient client = new P4RuntimeClient(connection, new Schema(Program.bundled()));
      client.ensureProgram();
      client.write(List.of(new Change(Change.Kind.INSERT, stray)));
      assertThatThrownBy(
              () -> client.write(Collections.nCopies(1000, new Change(Change.Kind.INSERT, stray))))
          .hasMessageStartingWith(
              "1000 of 1000 writes failed: insert weir_admission[port=200] -> weir_pql(): ALREADY_EXISTS");
      assertThat(client.reconcile(List.of())).isOne();
      assertThat(client.entries()).isEmpty();
    }
  }

  @ParameterizedTest
  @EnumSource
  void wrongDeviceIdIsNamed(Kind kind) throws Exception {
    String topology =
        "{version: 1, rate: 50Mbps, switches: [{name: s1, target: bmv2, scheduler: external, device_id: 2, address: '127.0.0.1:%d'}]}";
    try (AutoCloseable device = kind.start(port);
        Controller controller =
            new Controller(
                Node.parse("p", Fixtures.POLICY).decode(Policy::read),
                Node.parse("t", topology.formatted(port)).decode(Topology::read))) {
      controller.start();
      await()
          .atMost(Duration.ofSeconds(20))
          .untilAsserted(
              () ->
                  assertThat(controller.status("s1").lastError().orElse(""))
                      .contains("correct its \"device_id\""));
    }
  }

  @ParameterizedTest
  @EnumSource
  void cloneSessionsAreMadeAgainAfterAPushOverAnotherBuild(Kind kind) throws Exception {
    Program other =
        new Program(
            Program.bundled().p4Info(),
            Program.bundled().json().replaceFirst("\\{", "{\"build\": 2,"));
    try (AutoCloseable device = kind.start(port);
        Connection connection = primary()) {
      for (Program program : List.of(other, Program.bundled())) {
        P4RuntimeClient client = new P4RuntimeClient(connection, new Schema(program));
        assertThat(client.ensureProgram()).isTrue();
        client.ensureCloneSessions(Map.of(87, Program.CPU_PORT));
        assertThat(client.ensureCloneSessions(Map.of(87, Program.CPU_PORT))).isZero();
      }
    }
  }

  private Connection primary() {
    return await()
        .atMost(Fixtures.PATIENCE)
        .until(
            () -> {
              Connection connection =
                  new Connection(
                      HostAndPort.fromParts("127.0.0.1", port), 1, () -> {}, packet -> {});
              await().until(() -> connection.role() != Connection.Role.CONNECTING);
              if (connection.role() != Connection.Role.PRIMARY) {
                connection.close();
              }
              return connection;
            },
            connection -> connection.role() == Connection.Role.PRIMARY);
  }
}
