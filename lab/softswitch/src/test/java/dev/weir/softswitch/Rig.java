package dev.weir.softswitch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import com.google.common.io.Resources;
import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.TextFormat;
import com.google.rpc.Code;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.MasterArbitrationUpdate;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageResponse;
import p4.v1.P4RuntimeOuterClass.Uint128;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/** The embedded switch running a fixture, with a bare P4Runtime client as its primary. */
final class Rig implements AutoCloseable {
  static final Uint128 ELECTION = Uint128.newBuilder().setLow(5).build();

  final EventLoop loop = new EventLoop();
  final List<String> sent = new CopyOnWriteArrayList<>();
  final SoftSwitch device =
      new SoftSwitch(
          loop,
          new SoftSwitch.Options(1, 255, 511, 1),
          (port, frame, done) ->
              sent.add(port + ":" + HexFormat.of().formatHex(frame.toByteArray())));
  final SwitchServer server =
      new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
  final ManagedChannel channel =
      Grpc.newChannelBuilderForAddress(
              "127.0.0.1", server.port(), InsecureChannelCredentials.create())
          .build();
  final P4RuntimeGrpc.P4RuntimeBlockingStub stub = P4RuntimeGrpc.newBlockingStub(channel);
  final Client primary = new Client(ELECTION);
  final P4Info info;

  Rig() throws Exception {
    this("features");
  }

  Rig(String program) throws Exception {
    primary.next();
    P4Info.Builder builder = P4Info.newBuilder();
    TextFormat.Parser.newBuilder()
        .setAllowUnknownFields(true)
        .build()
        .merge(resource(program + ".p4info.txtpb"), builder);
    info = builder.build();
    push(resource(program + ".json"));
  }

  static String resource(String name) throws IOException {
    return Resources.toString(Resources.getResource(name), UTF_8);
  }

  void push(String json) {
    stub.setForwardingPipelineConfig(
        SetForwardingPipelineConfigRequest.newBuilder()
            .setDeviceId(1)
            .setElectionId(ELECTION)
            .setAction(SetForwardingPipelineConfigRequest.Action.VERIFY_AND_COMMIT)
            .setConfig(
                ForwardingPipelineConfig.newBuilder()
                    .setP4Info(info)
                    .setP4DeviceConfig(ByteString.copyFromUtf8(json)))
            .build());
  }

  /** What comes out for a packet on port 2, each as "port:bytes". */
  List<String> send(String hex) {
    sent.clear();
    loop.run(() -> device.receive(2, Frame.of(HexFormat.of().parseHex(hex.replace(" ", "")))));
    return sent;
  }

  /** An entity in protobuf's text format, where $name stands for an object's id. */
  Entity entity(String text) throws IOException {
    Map<String, Integer> ids = new HashMap<>();
    Streams.concat(
            info.getTablesList().stream().map(P4InfoOuterClass.Table::getPreamble),
            info.getActionsList().stream().map(P4InfoOuterClass.Action::getPreamble),
            info.getActionProfilesList().stream().map(P4InfoOuterClass.ActionProfile::getPreamble),
            info.getMetersList().stream().map(P4InfoOuterClass.Meter::getPreamble),
            info.getValueSetsList().stream().map(P4InfoOuterClass.ValueSet::getPreamble),
            info.getDigestsList().stream().map(P4InfoOuterClass.Digest::getPreamble),
            info.getRegistersList().stream().map(P4InfoOuterClass.Register::getPreamble))
        .forEach(preamble -> ids.put(preamble.getAlias(), preamble.getId()));
    return TextFormat.parse(
        Pattern.compile("\\$(\\w+)").matcher(text).replaceAll(m -> ids.get(m.group(1)).toString()),
        Entity.class);
  }

  /** The status of each update of a batch. */
  List<Code> write(Update.Type type, String... entities) throws IOException {
    WriteRequest.Builder request = WriteRequest.newBuilder().setDeviceId(1).setElectionId(ELECTION);
    for (String text : entities) {
      request.addUpdatesBuilder().setType(type).setEntity(entity(text));
    }
    try {
      stub.write(request.build());
      return Collections.nCopies(entities.length, Code.OK);
    } catch (StatusRuntimeException e) {
      assertThat(e.getStatus().getCode()).isEqualTo(Status.Code.UNKNOWN);
      List<Code> codes = new ArrayList<>();
      for (Any detail : StatusProto.fromThrowable(e).getDetailsList()) {
        codes.add(
            Code.forNumber(detail.unpack(P4RuntimeOuterClass.Error.class).getCanonicalCode()));
      }
      return codes;
    }
  }

  Code insert(String entity) throws IOException {
    return write(Update.Type.INSERT, entity).get(0);
  }

  Code modify(String entity) throws IOException {
    return write(Update.Type.MODIFY, entity).get(0);
  }

  Code delete(String entity) throws IOException {
    return write(Update.Type.DELETE, entity).get(0);
  }

  void pass(Duration time) {
    loop.runUntil(loop.nowNanos() + time.toNanos());
  }

  List<Entity> read(String query) throws IOException {
    List<Entity> found = new ArrayList<>();
    stub.read(ReadRequest.newBuilder().setDeviceId(1).addEntities(entity(query)).build())
        .forEachRemaining(response -> found.addAll(response.getEntitiesList()));
    return found;
  }

  @Override
  public void close() {
    channel.shutdownNow();
    server.close();
  }

  final class Client implements StreamObserver<StreamMessageResponse> {
    final BlockingQueue<StreamMessageResponse> inbox = new LinkedBlockingQueue<>();
    final CompletableFuture<Status> end = new CompletableFuture<>();
    final StreamObserver<StreamMessageRequest> out =
        P4RuntimeGrpc.newStub(channel).streamChannel(this);

    Client(Uint128 id) {
      out.onNext(
          StreamMessageRequest.newBuilder()
              .setArbitration(MasterArbitrationUpdate.newBuilder().setDeviceId(1).setElectionId(id))
              .build());
    }

    StreamMessageResponse next() throws InterruptedException {
      return requireNonNull(inbox.poll(30, TimeUnit.SECONDS));
    }

    Code nextRole() throws InterruptedException {
      return Code.forNumber(next().getArbitration().getStatus().getCode());
    }

    @Override
    public void onNext(StreamMessageResponse response) {
      inbox.add(response);
    }

    @Override
    public void onError(Throwable error) {
      end.complete(Status.fromThrowable(error));
    }

    @Override
    public void onCompleted() {
      end.complete(Status.OK);
    }
  }
}
