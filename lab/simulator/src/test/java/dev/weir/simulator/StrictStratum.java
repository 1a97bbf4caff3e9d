package dev.weir.simulator;

import static com.google.common.base.Preconditions.checkArgument;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.rpc.Code;
import dev.weir.policy.Endpoint;
import dev.weir.protocol.tofino.Gnmi;
import dev.weir.protocol.tofino.gNMIGrpc;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigResponse;
import p4.v1.P4RuntimeOuterClass.MasterArbitrationUpdate;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.ReadResponse;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigResponse;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageResponse;
import p4.v1.P4RuntimeOuterClass.Uint128;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;
import p4.v1.P4RuntimeOuterClass.WriteResponse;

/**
 * As much of Stratum as Weir uses, with the rules that Stratum's source has for it. Cage n is
 * device port 4 n + 120.
 */
final class StrictStratum extends P4RuntimeGrpc.P4RuntimeImplBase implements AutoCloseable {
  final Map<Entity, Entity> entities = new ConcurrentHashMap<>();
  volatile ForwardingPipelineConfig config;

  private final Server server;

  StrictStratum() throws IOException {
    gNMIGrpc.gNMIImplBase gnmi =
        new gNMIGrpc.gNMIImplBase() {
          @Override
          public void get(Gnmi.Question question, StreamObserver<Gnmi.Answer> out) {
            List<Gnmi.Path.Step> steps = question.getPaths(0).getStepsList();
            assertThat(steps)
                .map(Gnmi.Path.Step::getName)
                .containsExactly("interfaces", "interface", "state", "ifindex");
            Gnmi.Answer.Builder answer = Gnmi.Answer.newBuilder();
            answer
                .addBatchesBuilder()
                .addLeavesBuilder()
                .getValueBuilder()
                .setNumber(
                    120
                        + 4L
                            * Endpoint.cage(
                                Endpoint.parsePort(steps.get(1).getKeysOrThrow("name"))));
            reply(out, answer.build());
          }
        };
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .maxInboundMessageSize(64 << 20)
            .addService(this)
            .addService(gnmi)
            .build()
            .start();
  }

  String address() {
    return "127.0.0.1:" + server.getPort();
  }

  @Override
  public StreamObserver<StreamMessageRequest> streamChannel(
      StreamObserver<StreamMessageResponse> out) {
    return new StreamObserver<>() {
      @Override
      public void onNext(StreamMessageRequest request) {
        MasterArbitrationUpdate.Builder update = request.getArbitration().toBuilder();
        if (update.getElectionId().equals(Uint128.getDefaultInstance())) {
          out.onError(Status.INVALID_ARGUMENT.asRuntimeException());
          return;
        }
        update.getStatusBuilder().setCode(Code.OK_VALUE);
        out.onNext(StreamMessageResponse.newBuilder().setArbitration(update).build());
      }

      @Override
      public void onError(Throwable error) {}

      @Override
      public void onCompleted() {}
    };
  }

  @Override
  public void getForwardingPipelineConfig(
      GetForwardingPipelineConfigRequest request,
      StreamObserver<GetForwardingPipelineConfigResponse> out) {
    if (config == null) {
      out.onError(Status.FAILED_PRECONDITION.asRuntimeException());
    } else {
      reply(out, GetForwardingPipelineConfigResponse.newBuilder().setConfig(config).build());
    }
  }

  @Override
  public void setForwardingPipelineConfig(
      SetForwardingPipelineConfigRequest request,
      StreamObserver<SetForwardingPipelineConfigResponse> out) {
    config = request.getConfig();
    entities.clear();
    reply(out, SetForwardingPipelineConfigResponse.getDefaultInstance());
  }

  @Override
  public void write(WriteRequest request, StreamObserver<WriteResponse> out) {
    for (Update update : request.getUpdatesList()) {
      Entity entity = update.getEntity();
      Entity.Builder key = entity.toBuilder();
      if (entity.hasTableEntry()) {
        key.getTableEntryBuilder().clearAction();
        checkArgument(
            entity.getTableEntry().getMatchList().stream()
                .noneMatch(field -> field.hasLpm() && field.getLpm().getPrefixLen() == 0));
      } else {
        CloneSessionEntry session = entity.getPacketReplicationEngineEntry().getCloneSessionEntry();
        checkArgument(
            session.getReplicasCount() == 1
                && session.getReplicas(0).getInstance() == 0
                && session.getReplicas(0).getEgressPort() != 0);
        key.getPacketReplicationEngineEntryBuilder()
            .getCloneSessionEntryBuilder()
            .clearReplicas()
            .clearPacketLengthBytes();
      }
      Entity old =
          update.getType() == Update.Type.DELETE
              ? entities.remove(key.build())
              : entities.put(key.build(), entity);
      checkArgument((old == null) == (update.getType() == Update.Type.INSERT));
    }
    reply(out, WriteResponse.getDefaultInstance());
  }

  @Override
  public void read(ReadRequest request, StreamObserver<ReadResponse> out) {
    ReadResponse.Builder found = ReadResponse.newBuilder();
    for (Entity query : request.getEntitiesList()) {
      entities.values().stream()
          .filter(
              held ->
                  held.getEntityCase() == query.getEntityCase()
                      && held.getTableEntry().getTableId() == query.getTableEntry().getTableId())
          .forEach(found::addEntities);
    }
    reply(out, found.build());
  }

  @Override
  public void close() {
    server.shutdownNow();
  }

  private static <T> void reply(StreamObserver<T> out, T answer) {
    out.onNext(answer);
    out.onCompleted();
  }
}
