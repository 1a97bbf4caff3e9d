package dev.weir.softswitch;

import com.google.common.base.Strings;
import com.google.protobuf.Any;
import com.google.rpc.Code;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.CapabilitiesRequest;
import p4.v1.P4RuntimeOuterClass.CapabilitiesResponse;
import p4.v1.P4RuntimeOuterClass.DigestList;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigResponse;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.ReadResponse;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigResponse;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageResponse;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;
import p4.v1.P4RuntimeOuterClass.WriteResponse;

/** P4Runtime 1.3 for one switch. */
final class P4RuntimeService extends P4RuntimeGrpc.P4RuntimeImplBase {
  /** Keeps each answer to a read below the 4 MB that gRPC's clients accept by default. */
  private static final int ENTITIES_IN_A_RESPONSE = 4096;

  private static final Any NO_ERROR = Any.pack(P4RuntimeOuterClass.Error.getDefaultInstance());

  private final SoftSwitch device;
  private final Arbiter arbiter;
  private volatile @Nullable Pipeline pipeline;

  P4RuntimeService(SoftSwitch device, Arbiter arbiter) {
    this.device = device;
    this.arbiter = arbiter;
    device.loop().run(() -> device.onPacketIn(this::packetIn));
  }

  @Override
  public void capabilities(
      CapabilitiesRequest request, StreamObserver<CapabilitiesResponse> observer) {
    Rpc.answer(
        observer, () -> CapabilitiesResponse.newBuilder().setP4RuntimeApiVersion("1.3.0").build());
  }

  @Override
  public void setForwardingPipelineConfig(
      SetForwardingPipelineConfigRequest request,
      StreamObserver<SetForwardingPipelineConfigResponse> observer) {
    Rpc.answer(
        observer,
        () -> {
          arbiter.requirePrimary(request.getDeviceId(), request.getElectionId());
          boolean commit =
              request.getAction() == SetForwardingPipelineConfigRequest.Action.VERIFY_AND_COMMIT;
          Rpc.require(
              commit || request.getAction() == SetForwardingPipelineConfigRequest.Action.VERIFY,
              Status.UNIMPLEMENTED,
              "the embedded switch has VERIFY and VERIFY_AND_COMMIT, and not "
                  + request.getAction());
          ForwardingPipelineConfig config = request.getConfig();
          V1Model model = device.prepare(DeviceConfig.json(config.getP4DeviceConfig()));
          Pipeline next = new Pipeline(config, model, device.loop(), this::digest);
          if (commit) {
            device
                .loop()
                .run(
                    () -> {
                      arbiter.requirePrimary(request.getDeviceId(), request.getElectionId());
                      device.install(model);
                      Optional.ofNullable(pipeline).ifPresent(Pipeline::retire);
                      pipeline = next;
                    });
          }
          return SetForwardingPipelineConfigResponse.getDefaultInstance();
        });
  }

  @Override
  public void getForwardingPipelineConfig(
      GetForwardingPipelineConfigRequest request,
      StreamObserver<GetForwardingPipelineConfigResponse> observer) {
    Rpc.answer(
        observer,
        () -> {
          arbiter.requireDevice(request.getDeviceId());
          GetForwardingPipelineConfigResponse.Builder response =
              GetForwardingPipelineConfigResponse.newBuilder();
          Pipeline current = pipeline;
          if (current != null) {
            ForwardingPipelineConfig.Builder config = current.config.toBuilder();
            switch (request.getResponseType()) {
              case COOKIE_ONLY -> config.clearP4Info().clearP4DeviceConfig();
              case P4INFO_AND_COOKIE -> config.clearP4DeviceConfig();
              case DEVICE_CONFIG_AND_COOKIE -> config.clearP4Info();
              default -> {}
            }
            response.setConfig(config);
          }
          return response.build();
        });
  }

  @Override
  public void write(WriteRequest request, StreamObserver<WriteResponse> observer) {
    Rpc.answer(observer, () -> device.loop().call(() -> write(request)));
  }

  private WriteResponse write(WriteRequest request) {
    arbiter.requirePrimary(request.getDeviceId(), request.getElectionId());
    Rpc.require(
        request.getAtomicity() == WriteRequest.Atomicity.CONTINUE_ON_ERROR,
        Status.UNIMPLEMENTED,
        "the embedded switch has no atomicity " + request.getAtomicity());
    Pipeline current = loaded();
    com.google.rpc.Status.Builder outcome = com.google.rpc.Status.newBuilder();
    for (Update update : request.getUpdatesList()) {
      try {
        current.write(update);
        outcome.addDetails(NO_ERROR);
      } catch (StatusRuntimeException e) {
        P4RuntimeOuterClass.Error.Builder error = P4RuntimeOuterClass.Error.newBuilder();
        error.setCanonicalCode(e.getStatus().getCode().value());
        error.setMessage(Strings.nullToEmpty(e.getStatus().getDescription()));
        outcome.setCode(Code.UNKNOWN_VALUE).setMessage("some updates failed; see the details");
        outcome.addDetails(Any.pack(error.build()));
      }
    }
    if (outcome.getCode() != Code.OK_VALUE) {
      throw StatusProto.toStatusRuntimeException(outcome.build());
    }
    return WriteResponse.getDefaultInstance();
  }

  @Override
  public void read(ReadRequest request, StreamObserver<ReadResponse> observer) {
    Rpc.answer(
        observer,
        () -> {
          arbiter.requireDevice(request.getDeviceId());
          List<Entity> found = new ArrayList<>();
          device
              .loop()
              .run(
                  () ->
                      request
                          .getEntitiesList()
                          .forEach(entity -> loaded().read(entity, found::add)));
          int sent = 0;
          for (; found.size() - sent > ENTITIES_IN_A_RESPONSE; sent += ENTITIES_IN_A_RESPONSE) {
            observer.onNext(response(found.subList(sent, sent + ENTITIES_IN_A_RESPONSE)));
          }
          return response(found.subList(sent, found.size()));
        });
  }

  @Override
  public StreamObserver<StreamMessageRequest> streamChannel(
      StreamObserver<StreamMessageResponse> observer) {
    return new Channel((ServerCallStreamObserver<StreamMessageResponse>) observer);
  }

  private static ReadResponse response(List<Entity> entities) {
    return ReadResponse.newBuilder().addAllEntities(entities).build();
  }

  private Pipeline loaded() {
    Pipeline current = pipeline;
    if (current == null) {
      throw Rpc.error(Status.FAILED_PRECONDITION, "no pipeline has been set");
    }
    return current;
  }

  private void digest(DigestList list) {
    arbiter.sendToPrimary(StreamMessageResponse.newBuilder().setDigest(list).build());
  }

  private void packetIn(byte[] frame) {
    Pipeline current = pipeline;
    if (current != null) {
      current
          .packetIn
          .strip(frame)
          .ifPresent(
              packet ->
                  arbiter.sendToPrimary(
                      StreamMessageResponse.newBuilder().setPacket(packet).build()));
    }
  }

  /** One controller's stream. */
  private final class Channel implements StreamObserver<StreamMessageRequest> {
    private final ServerCallStreamObserver<StreamMessageResponse> client;
    private boolean ended;

    Channel(ServerCallStreamObserver<StreamMessageResponse> client) {
      this.client = client;
      client.setOnCancelHandler(() -> arbiter.leave(client));
    }

    @Override
    public void onNext(StreamMessageRequest request) {
      if (ended) {
        return;
      }
      try {
        if (request.hasArbitration()) {
          arbiter.bid(client, request.getArbitration());
        } else if (request.hasDigestAck()) {
          Rpc.require(
              arbiter.isPrimary(client),
              Status.PERMISSION_DENIED,
              "only the primary may acknowledge digests");
          device.loop().run(() -> loaded().acknowledge(request.getDigestAck()));
        } else {
          packetOut(request);
        }
      } catch (StatusRuntimeException e) {
        if (request.hasArbitration()) {
          onError(e);
          client.onError(e);
        } else {
          StreamMessageResponse.Builder response = StreamMessageResponse.newBuilder();
          response
              .getErrorBuilder()
              .setCanonicalCode(e.getStatus().getCode().value())
              .setMessage(e.getMessage());
          arbiter.send(client, response.build());
        }
      }
    }

    private void packetOut(StreamMessageRequest request) {
      int port = device.options().cpuPort();
      Rpc.require(
          request.hasPacket(),
          Status.UNIMPLEMENTED,
          "only arbitration, packet-out and digest acknowledgements are served");
      Rpc.require(
          arbiter.isPrimary(client), Status.PERMISSION_DENIED, "only the primary may send packets");
      Rpc.require(
          port >= 0, Status.FAILED_PRECONDITION, "the switch was started without a CPU port");
      device
          .loop()
          .run(
              () ->
                  device.receive(port, Frame.of(loaded().packetOut.prepend(request.getPacket()))));
    }

    @Override
    public void onError(Throwable error) {
      ended = true;
      arbiter.leave(client);
    }

    @Override
    public void onCompleted() {
      arbiter.leave(client);
      if (!ended) {
        client.onCompleted();
      }
    }
  }
}
