package dev.weir.southbound;

import com.google.common.net.HostAndPort;
import com.google.protobuf.ByteString;
import com.google.rpc.Code;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.StreamObserver;
import java.util.Optional;
import java.util.function.Consumer;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.MasterArbitrationUpdate;
import p4.v1.P4RuntimeOuterClass.PacketOut;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageResponse;
import p4.v1.P4RuntimeOuterClass.Uint128;

/**
 * One connection to a P4Runtime server, with its stream: arbitration and packet I/O. It is not
 * reopened; when it ends, make another.
 *
 * <p>A member of a cluster bids with its tenure's election id, and so deposes its predecessor. A
 * lone controller never deposes another. It first joins without an election id, and bids, one above
 * the highest that the switch has seen, only when there is no primary.
 */
public final class Connection implements AutoCloseable {
  private static final int MOST_MESSAGE_BYTES = 256 << 20;

  /** A failed batch has a status for each update, and gRPC carries them all in its trailers. */
  private static final int MOST_METADATA_BYTES = 16 << 20;

  /** Where a controller stands with a switch. */
  public enum Role {
    CONNECTING,
    STANDBY,
    PRIMARY,
    DISCONNECTED
  }

  final ManagedChannel channel;
  final long deviceId;
  final Access access;

  private final Runnable onRole;
  private final Consumer<byte[]> onPacket;
  private final io.grpc.stub.ClientCallStreamObserver<StreamMessageRequest> stream;
  private volatile Role role = Role.CONNECTING;
  private volatile Uint128 electionId;
  private volatile Optional<SwitchException> failure = Optional.empty();

  /** Connects in the background. The two listeners run on gRPC's threads, and must not block. */
  public Connection(
      HostAndPort address, long deviceId, Runnable onRole, Consumer<byte[]> onPacket) {
    this(address, deviceId, Access.PLAIN, onRole, onPacket);
  }

  /** Likewise, with TLS or for a member of a cluster. */
  public Connection(
      HostAndPort address,
      long deviceId,
      Access access,
      Runnable onRole,
      Consumer<byte[]> onPacket) {
    this.deviceId = deviceId;
    this.access = access;
    this.onRole = onRole;
    this.onPacket = onPacket;
    channel = channelTo(address, access);
    MasterArbitrationUpdate.Builder first = arbitration();
    access
        .tenure()
        .ifPresent(
            tenure ->
                first
                    .getElectionIdBuilder()
                    .setHigh(tenure.electionIdHigh())
                    .setLow(tenure.electionIdLow()));
    electionId = first.getElectionId();
    synchronized (this) {
      stream =
          (io.grpc.stub.ClientCallStreamObserver<StreamMessageRequest>)
              P4RuntimeGrpc.newStub(channel).streamChannel(new Inbox());
      send(StreamMessageRequest.newBuilder().setArbitration(first));
    }
  }

  static ManagedChannel channelTo(HostAndPort address, Access access) {
    return NettyChannelBuilder.forAddress(
            address.getHost(), address.getPort(), access.credentials())
        .proxyDetector(target -> null)
        .maxInboundMessageSize(MOST_MESSAGE_BYTES)
        .maxInboundMetadataSize(MOST_METADATA_BYTES)
        .directExecutor()
        .build();
  }

  public Role role() {
    return role;
  }

  /** Why the connection ended, if it has. */
  public Optional<SwitchException> failure() {
    return failure;
  }

  /** Hands a packet to the switch's CPU port. It is dropped if the switch is not keeping up. */
  public void packetOut(byte[] packet) {
    if (!stream.isReady()) {
      return;
    }
    send(
        StreamMessageRequest.newBuilder()
            .setPacket(PacketOut.newBuilder().setPayload(ByteString.copyFrom(packet))));
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }

  Uint128 electionId() {
    return electionId;
  }

  private MasterArbitrationUpdate.Builder arbitration() {
    return MasterArbitrationUpdate.newBuilder().setDeviceId(deviceId);
  }

  private synchronized void send(StreamMessageRequest.Builder request) {
    stream.onNext(request.build());
  }

  private void arbitrate(MasterArbitrationUpdate update) {
    int code = update.getStatus().getCode();
    Uint128 highest = update.getElectionId();
    boolean hasBid = !electionId.equals(Uint128.getDefaultInstance());
    if (code == Code.OK_VALUE && hasBid) {
      become(Role.PRIMARY);
    } else if (access.tenure().isEmpty()
        && (code == Code.OK_VALUE || code == Code.NOT_FOUND_VALUE)) {
      // BMv2 takes a missing id for 0 and may make that primary; the next to join will need the 0.
      long low = highest.getLow() + 1;
      electionId =
          Uint128.newBuilder().setHigh(highest.getHigh() + (low == 0 ? 1 : 0)).setLow(low).build();
      send(
          StreamMessageRequest.newBuilder()
              .setArbitration(arbitration().setElectionId(electionId)));
    } else {
      become(Role.STANDBY);
    }
  }

  private void become(Role next) {
    role = next;
    onRole.run();
  }

  private final class Inbox implements StreamObserver<StreamMessageResponse> {
    @Override
    public void onNext(StreamMessageResponse response) {
      if (response.hasPacket()) {
        onPacket.accept(response.getPacket().getPayload().toByteArray());
      } else if (response.hasArbitration()) {
        arbitrate(response.getArbitration());
      }
    }

    @Override
    public void onError(Throwable error) {
      boolean contested = Status.fromThrowable(error).getCode() == Status.Code.INVALID_ARGUMENT;
      end(
          contested
              ? new SwitchException(
                  "another controller holds the election id; Weir is standing by", error)
              : SwitchException.of("keep the stream open", error));
    }

    @Override
    public void onCompleted() {
      end(new SwitchException("the switch closed the stream"));
    }

    private void end(SwitchException reason) {
      failure = Optional.of(reason);
      become(Role.DISCONNECTED);
    }
  }
}
