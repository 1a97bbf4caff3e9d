package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.net.HostAndPort;
import com.google.protobuf.Any;
import com.google.rpc.Code;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.server.internal.driver.Backend;
import dev.weir.server.internal.driver.ControlLoops;
import dev.weir.server.internal.driver.SwitchDriver;
import dev.weir.server.internal.v1model.V1ModelDriver;
import dev.weir.softswitch.SwitchServer;
import dev.weir.southbound.Access;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.Schema;
import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.StreamObserver;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.ReadResponse;
import p4.v1.P4RuntimeOuterClass.TableEntry;

/** Faults that a controller is not told of. */
class RecoveryTest {
  private static final String EMBEDDED = "target: embedded";

  @Test
  void primaryAndStandbyBothReplaceConnectionsThatDieSilently() throws Exception {
    try (SwitchServer device = Fixtures.embedded(0);
        Relay relay = new Relay(device.port());
        Controller first = Fixtures.controller(EMBEDDED, relay.port())) {
      first.awaitApplied(Fixtures.PATIENCE);
      try (Controller second = Fixtures.controller(EMBEDDED, relay.port())) {
        await()
            .atMost(Fixtures.PATIENCE)
            .until(() -> second.status("s1").role() == Connection.Role.STANDBY);
        relay.silence();

        first.update(
            now ->
                now.policy().patchQueue("tenants", "search", Node.parse("patch", "{weight: 3}")));
        first.awaitApplied(Fixtures.PATIENCE);
        assertThat(second.status("s1").entryWrites()).isZero();

        first.close();
        second.awaitApplied(Fixtures.PATIENCE);
        assertThat(second.status("s1").entryWrites()).isPositive();
      }
    }
  }

  @Test
  void controllerThatIsStartedAgainDeposesItsOwnDeadStream(@TempDir Path folder) throws Exception {
    Controller.Options options =
        new Controller.Options(Program.bundled(), TofinoOptions.DEFAULT, Optional.empty());
    try (SwitchServer device = Fixtures.embedded(0);
        Relay relay = new Relay(device.port())) {
      Optional<Topology> topology = Optional.of(Fixtures.topology(EMBEDDED, relay.port()));
      for (int run = 0; run < 2; run++) {
        try (Store store = Store.inFolder(folder).orElseThrow();
            Controller controller = new Controller(store, Optional.empty(), topology, options)) {
          controller.start();
          controller.awaitApplied(Fixtures.PATIENCE);
          assertThat(controller.status("s1").role()).isEqualTo(Connection.Role.PRIMARY);
          relay.silence();
        }
      }
    }
  }

  @Test
  void connectionThatDiesSilentlyInAPushIsReplacedBeforeThePushRunsOutOfTime() throws Exception {
    try (SwitchServer device = Fixtures.embedded(0);
        Relay relay = new Relay(device.port())) {
      // Only the pipeline is this long. A push may take a minute.
      relay.silenceAfter(50_000);
      try (Controller controller = Fixtures.controller(EMBEDDED, relay.port())) {
        controller.awaitApplied(Duration.ofSeconds(55));
        assertThat(relay.hasSilentConnections()).isTrue();
        assertThat(controller.status("s1").pipelinePushes()).isOne();
      }
    }
  }

  private record Session(Switch device, Access access, ControlLoops loops, Semaphore roles)
      implements Backend.Session {
    @Override
    public void wake() {
      roles.release();
    }
  }

  @Test
  void lastWritesAreNotTrustedOnceARivalHasComeAndGone() throws Exception {
    Schema schema = new Schema(Program.bundled());
    try (FaultySwitch device = new FaultySwitch(1, fault -> {});
        Controller planner = Fixtures.controller(EMBEDDED, device.port())) {
      planner.close();
      Intent intent = planner.intent();
      Semaphore roles = new Semaphore(0);
      try (SwitchDriver link =
          new V1ModelDriver(
              new Session(
                  intent.device("s1"), Access.lone(Optional.empty()), new ControlLoops(), roles),
              Optional.empty(),
              schema,
              Runnable::run)) {
        await().atMost(Fixtures.PATIENCE).until(() -> link.role() == Connection.Role.PRIMARY);
        link.apply(intent, SwitchDriver.Trust.NOTHING);
        Set<TableEntry> planned = device.backDoor().entries();
        roles.drainPermits();

        Entry stray = Entry.in("weir_admission").match("port", 200).run("weir_pql");
        assertThat(device.backDoor().vandalise(new SplittableRandom(1), schema.encode(stray)))
            .isTrue();
        await()
            .atMost(Fixtures.PATIENCE)
            .until(() -> roles.availablePermits() >= 2 && link.role() == Connection.Role.PRIMARY);

        link.apply(intent, SwitchDriver.Trust.LAST_WRITES);
        assertThat(device.backDoor().entries()).isEqualTo(planned);
      }
    }
  }

  @Test
  void failedReadNamesWhatFailedAndWhy() throws Exception {
    P4RuntimeOuterClass.Error.Builder error = P4RuntimeOuterClass.Error.newBuilder();
    com.google.rpc.Status status =
        com.google.rpc.Status.newBuilder()
            .setCode(Code.UNKNOWN_VALUE)
            .addDetails(Any.pack(error.build()))
            .addDetails(
                Any.pack(
                    error
                        .setCanonicalCode(Code.OUT_OF_RANGE_VALUE)
                        .setMessage("no such cell")
                        .build()))
            .build();
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(
                new P4RuntimeGrpc.P4RuntimeImplBase() {
                  @Override
                  public void read(ReadRequest request, StreamObserver<ReadResponse> out) {
                    out.onError(StatusProto.toStatusRuntimeException(status));
                  }
                })
            .build()
            .start();
    try (Connection connection =
        new Connection(
            HostAndPort.fromParts("127.0.0.1", server.getPort()), 1, () -> {}, packet -> {})) {
      P4RuntimeClient client = new P4RuntimeClient(connection, new Schema(Program.bundled()));
      assertThatThrownBy(() -> client.counts("weir_dropped", List.of(1, 2)))
          .hasMessage("1 of 2 reads failed: weir_dropped: OUT_OF_RANGE, no such cell");
    } finally {
      server.shutdownNow();
    }
  }
}
