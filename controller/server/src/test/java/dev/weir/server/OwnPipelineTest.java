package dev.weir.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.net.HostAndPort;
import com.google.protobuf.ByteString;
import com.google.protobuf.TextFormat;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.Schema;
import dev.weir.southbound.Shell;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.MasterArbitrationUpdate;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Uint128;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/**
 * The example pipeline on real BMv2, pushed and given an entry by a controller of the user's own.
 */
class OwnPipelineTest {
  private static final Uint128 ELECTION = Uint128.newBuilder().setHigh(1).build();
  private static final Path ROOT = Path.of(System.getProperty("weir.root"));
  private static final String RELEASED = "cli/src/test/resources/released/77d7a8d/";
  private static final Map<String, Program> COMPILED = new HashMap<>();

  /** The released copy stands for users' programs, so it must never be edited. */
  @ParameterizedTest
  @ValueSource(strings = {RELEASED + "own_pipeline.p4", "p4src/examples/own_pipeline.p4"})
  void usersEntriesSurviveAPolicyChangeAndARestart(String source, @TempDir Path folder)
      throws Exception {
    assumeTrue(Shell.has("p4c-bm2-ss"), "p4c-bm2-ss is not on PATH");
    int port = Fixtures.freePort();
    try (AutoCloseable device = ControllerTest.Kind.BMV2.start(port)) {
      Program program = compile(ROOT.resolve(source), folder);
      new Schema(program).requireTablesOf(new Schema(Program.bundled()));
      ManagedChannel channel =
          Grpc.newChannelBuilderForAddress("127.0.0.1", port, InsecureChannelCredentials.create())
              .build();
      P4RuntimeGrpc.P4RuntimeBlockingStub stub =
          P4RuntimeGrpc.newBlockingStub(channel)
              .withWaitForReady()
              .withDeadlineAfter(Fixtures.PATIENCE);
      TableEntry own =
          new Schema(program)
              .encode(
                  Entry.in("OwnIngress.stations")
                      .match("mac", 0x020000000002L)
                      .with("port", 2)
                      .run("OwnIngress.send"));
      pushAndInsert(channel, stub, program, own);
      ReadRequest query =
          ReadRequest.newBuilder()
              .setDeviceId(1)
              .addEntities(
                  Entity.newBuilder()
                      .setTableEntry(TableEntry.newBuilder().setTableId(own.getTableId())))
              .build();
      for (int start = 1; start <= 2; start++) {
        try (Controller controller =
            Fixtures.controller(
                "scheduler: external", port, program, Fixtures.POLICY.replace(", pcp: 2", ""))) {
          controller.awaitApplied(Fixtures.PATIENCE);
          controller.update(
              present ->
                  present.policy().patchQueue("tenants", "search", Node.parse("p", "weight: 3")));
          controller.awaitApplied(Fixtures.PATIENCE);
          assertThat(controller.status("s1").pipelinePushes()).isZero();
          assertThat(controller.telemetry("s1").reading(2).depths()).containsOnly(0L);
          assertThat(stub.read(query).next().getEntitiesList())
              .extracting(Entity::getTableEntry)
              .containsExactly(own);
          Policy tagged = Node.parse("p", Fixtures.POLICY).decode(Policy::read);
          assertThatThrownBy(() -> controller.update(present -> tagged))
              .hasMessageContaining("weir_pcp, which the pipeline never reaches");
          Policy notifying =
              Node.parse("p", Fixtures.POLICY + "    notification: qcn").decode(Policy::read);
          assertThatThrownBy(() -> controller.update(present -> notifying))
              .hasMessageContaining("does not include Weir's congestion point");
        }
      }
      channel.shutdownNow();
      try (Connection user =
          new Connection(HostAndPort.fromParts("127.0.0.1", port), 1, () -> {}, packet -> {})) {
        await().until(() -> user.role() == Connection.Role.PRIMARY);
        // To the station, with DSCP 10: the user's entry forwards it, and Weir's queue 0 sends it.
        user.packetOut(
            ByteBuffer.allocate(100).putLong(0x020000000002L << 16).putInt(12, 0x08004528).array());
        int index = Program.queueIndex(2, 0);
        P4RuntimeClient client = new P4RuntimeClient(user, new Schema(program));
        await()
            .until(
                () -> client.counts("weir_transmitted", List.of(index)).get(index).bytes() == 100);
      }
    }
  }

  @Test
  void includeKeepsItsReleasedNames() throws Exception {
    assumeTrue(Shell.has("p4c-bm2-ss"), "p4c-bm2-ss is not on PATH");
    run("p4c-bm2-ss", "-I", "p4src", RELEASED + "names.p4");
  }

  private static void run(String... command) throws Exception {
    Process process =
        new ProcessBuilder(command).directory(ROOT.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }

  /**
   * p4c is slow, so a source that differs from an earlier one only in comments reuses its build.
   */
  private static Program compile(Path source, Path folder) throws Exception {
    String code = Files.readString(source).replaceAll("\\s*//.*", "");
    Program program = COMPILED.get(code);
    if (program == null) {
      run(
          ROOT.resolve("p4src/compile.sh").toString(),
          source.toString(),
          folder.resolve("own").toString());
      program =
          new Program(
              Files.readString(folder.resolve("own.p4info.txtpb")),
              Files.readString(folder.resolve("own.json")));
      COMPILED.put(code, program);
    }
    return program;
  }

  private static void pushAndInsert(
      ManagedChannel channel,
      P4RuntimeGrpc.P4RuntimeBlockingStub stub,
      Program program,
      TableEntry own)
      throws Exception {
    var stream =
        P4RuntimeGrpc.newBlockingV2Stub(channel)
            .withWaitForReady()
            .withDeadlineAfter(Fixtures.PATIENCE)
            .streamChannel();
    stream.write(
        StreamMessageRequest.newBuilder()
            .setArbitration(
                MasterArbitrationUpdate.newBuilder().setDeviceId(1).setElectionId(ELECTION))
            .build());
    assertThat(stream.read().getArbitration().getStatus().getCode()).isZero();
    P4Info.Builder info = P4Info.newBuilder();
    TextFormat.Parser.newBuilder()
        .setAllowUnknownFields(true)
        .build()
        .merge(program.p4Info(), info);
    stub.setForwardingPipelineConfig(
        SetForwardingPipelineConfigRequest.newBuilder()
            .setDeviceId(1)
            .setElectionId(ELECTION)
            .setAction(SetForwardingPipelineConfigRequest.Action.VERIFY_AND_COMMIT)
            .setConfig(
                ForwardingPipelineConfig.newBuilder()
                    .setP4Info(info)
                    .setP4DeviceConfig(ByteString.copyFromUtf8(program.json())))
            .build());
    stub.write(
        WriteRequest.newBuilder()
            .setDeviceId(1)
            .setElectionId(ELECTION)
            .addUpdates(
                Update.newBuilder()
                    .setType(Update.Type.INSERT)
                    .setEntity(Entity.newBuilder().setTableEntry(own)))
            .build());
    stream.cancel("done", null);
  }
}
