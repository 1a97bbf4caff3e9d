package dev.weir.softswitch.internal.p4runtime;

import com.google.common.base.Strings;
import com.google.protobuf.Message;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.internal.v1model.V1Model;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import p4.v1.P4RuntimeGrpc;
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
import p4.v1.P4RuntimeOuterClass.StreamError;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageResponse;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;
import p4.v1.P4RuntimeOuterClass.WriteResponse;

/** P4Runtime 1.3 for one switch. */
public final class P4RuntimeService extends P4RuntimeGrpc.P4RuntimeImplBase {
  /** Keeps each answer to a read below the 4 MB that gRPC's clients accept by default. */
  private static final int MAX_RESPONSE_BYTES = 1 << 20;

  /** Where P4Runtime 1.4 names the role in a Write and a SetForwardingPipelineConfig. */
  private static final int ROLE_NAME_FIELD = 6;

  private final SoftSwitch device;
  private final Arbiter arbiter;
  private final PipelineSlots pipelines;

  public P4RuntimeService(SoftSwitch device, Arbiter arbiter) {
    this.device = device;
    this.arbiter = arbiter;
    pipelines = new PipelineSlots(device);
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
    Rpc.answer(observer, () -> configure(request));
  }

  private SetForwardingPipelineConfigResponse configure(
      SetForwardingPipelineConfigRequest request) {
    Runnable authorise =
        () -> {
          requireDefaultRole(request.getRoleId(), request);
          arbiter.requirePrimary(request.getDeviceId(), request.getElectionId());
        };
    authorise.run();
    Runnable change =
        switch (request.getAction()) {
          case VERIFY -> {
            verify(request);
            yield () -> {};
          }
          case VERIFY_AND_SAVE -> {
            PipelineSlots.Loaded next = verify(request);
            yield () -> pipelines.save(next);
          }
          case VERIFY_AND_COMMIT -> {
            PipelineSlots.Loaded next = verify(request);
            yield () -> {
              pipelines.save(next);
              pipelines.commit();
            };
          }
          case COMMIT -> {
            Rpc.require(!request.hasConfig(), Status.INVALID_ARGUMENT, "COMMIT takes no config");
            yield pipelines::commit;
          }
          case RECONCILE_AND_COMMIT ->
              throw Rpc.error(
                  Status.UNIMPLEMENTED,
                  "the embedded switch has no RECONCILE_AND_COMMIT; use VERIFY_AND_SAVE, write the entries, and COMMIT");
          case UNSPECIFIED, UNRECOGNIZED ->
              throw Rpc.error(Status.INVALID_ARGUMENT, "the request has no action");
        };
    device
        .loop()
        .run(
            () -> {
              // Another controller may have become primary while the program was being compiled.
              authorise.run();
              change.run();
            });
    return SetForwardingPipelineConfigResponse.getDefaultInstance();
  }

  private PipelineSlots.Loaded verify(SetForwardingPipelineConfigRequest request) {
    Rpc.require(request.hasConfig(), Status.INVALID_ARGUMENT, "the request has no config");
    ForwardingPipelineConfig config = request.getConfig();
    V1Model model = device.prepare(DeviceConfig.json(config.getP4DeviceConfig()));
    return new PipelineSlots.Loaded(
        new Pipeline(config, model, device.loop(), this::digest), model);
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
          Pipeline current = pipelines.newest().orElse(null);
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
    requireDefaultRole(request.getRoleId(), request);
    arbiter.requirePrimary(request.getDeviceId(), request.getElectionId());
    Rpc.require(
        request.getAtomicity() == WriteRequest.Atomicity.CONTINUE_ON_ERROR,
        Status.UNIMPLEMENTED,
        "the embedded switch has no atomicity " + request.getAtomicity());
    Pipeline current = loaded(pipelines.newest());
    BatchStatus status = new BatchStatus();
    for (Update update : request.getUpdatesList()) {
      status.attempt(
          () -> {
            requireKind(update.getEntity());
            current.write(update);
          });
    }
    status.requireSuccess("updates");
    return WriteResponse.getDefaultInstance();
  }

  @Override
  public void read(ReadRequest request, StreamObserver<ReadResponse> observer) {
    Rpc.stream(
        observer,
        () -> {
          arbiter.requireDevice(request.getDeviceId());
          BatchStatus status = new BatchStatus();
          send(device.loop().call(() -> find(request, status)), observer);
          status.requireSuccess("reads");
        });
  }

  private List<Entity> find(ReadRequest request, BatchStatus status) {
    Pipeline current = loaded(pipelines.newest());
    List<Entity> found = new ArrayList<>();
    for (Entity query : request.getEntitiesList()) {
      int before = found.size();
      Runnable read =
          () -> {
            requireKind(query);
            current.read(query, found::add);
          };
      if (!status.attempt(read)) {
        found.subList(before, found.size()).clear();
      }
    }
    return found;
  }

  @Override
  public StreamObserver<StreamMessageRequest> streamChannel(
      StreamObserver<StreamMessageResponse> observer) {
    return new Channel((ServerCallStreamObserver<StreamMessageResponse>) observer);
  }

  private static void send(List<Entity> entities, StreamObserver<ReadResponse> observer) {
    ReadResponse.Builder response = ReadResponse.newBuilder();
    int bytes = 0;
    for (Entity entity : entities) {
      if (bytes > 0 && bytes + entity.getSerializedSize() > MAX_RESPONSE_BYTES) {
        observer.onNext(response.build());
        response.clear();
        bytes = 0;
      }
      response.addEntities(entity);
      bytes += entity.getSerializedSize();
    }
    observer.onNext(response.build());
  }

  private static void requireDefaultRole(long id, Message request) {
    Rpc.require(
        id == 0 && !request.getUnknownFields().hasField(ROLE_NAME_FIELD),
        Status.NOT_FOUND,
        "the embedded switch has only the default role");
  }

  private static void requireKind(Entity entity) {
    Rpc.require(
        entity.getEntityCase() != Entity.EntityCase.ENTITY_NOT_SET,
        Status.INVALID_ARGUMENT,
        "the entity is empty");
  }

  private static Pipeline loaded(Optional<Pipeline> pipeline) {
    return pipeline.orElseThrow(
        () -> Rpc.error(Status.FAILED_PRECONDITION, "no pipeline has been set"));
  }

  /** The error names the message that failed by including it. */
  private static StreamMessageResponse streamError(StreamMessageRequest request, Status status) {
    // An unknown id, or a value that is too wide, has a code of its own only in a Write.
    Status.Code code =
        switch (status.getCode()) {
          case NOT_FOUND, OUT_OF_RANGE -> Status.Code.INVALID_ARGUMENT;
          default -> status.getCode();
        };
    StreamError.Builder error =
        StreamError.newBuilder()
            .setCanonicalCode(code.value())
            .setMessage(Strings.nullToEmpty(status.getDescription()));
    switch (request.getUpdateCase()) {
      case PACKET -> error.getPacketOutBuilder().setPacketOut(request.getPacket());
      case DIGEST_ACK -> error.getDigestListAckBuilder().setDigestListAck(request.getDigestAck());
      default -> error.getOtherBuilder().setOther(request.getOther());
    }
    return StreamMessageResponse.newBuilder().setError(error).build();
  }

  private void digest(DigestList list) {
    arbiter.sendToPrimary(StreamMessageResponse.newBuilder().setDigest(list).build());
  }

  private void packetIn(byte[] frame) {
    pipelines
        .running()
        .flatMap(current -> current.packetIn.strip(frame))
        .ifPresent(
            packet ->
                arbiter.sendToPrimary(
                    StreamMessageResponse.newBuilder().setPacket(packet).build()));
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
          device.loop().run(() -> loaded(pipelines.running()).acknowledge(request.getDigestAck()));
        } else {
          packetOut(request);
        }
      } catch (StatusRuntimeException e) {
        if (request.hasArbitration()) {
          onError(e);
          client.onError(e);
        } else {
          arbiter.send(client, streamError(request, e.getStatus()));
        }
      }
    }

    private void packetOut(StreamMessageRequest request) {
      int port = device.options().cpuPort();
      Rpc.require(
          request.hasPacket(),
          request.hasOther() ? Status.UNIMPLEMENTED : Status.INVALID_ARGUMENT,
          "only arbitration, packet-out and digest acknowledgements are served");
      Rpc.require(
          arbiter.isPrimary(client), Status.PERMISSION_DENIED, "only the primary may send packets");
      Rpc.require(
          port >= 0, Status.FAILED_PRECONDITION, "the switch was started without a CPU port");
      device
          .loop()
          .run(
              () ->
                  device.receive(
                      port,
                      Frame.of(
                          loaded(pipelines.running()).packetOut.prepend(request.getPacket()))));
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
