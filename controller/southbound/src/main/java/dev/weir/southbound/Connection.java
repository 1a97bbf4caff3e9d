package dev.weir.southbound;

import com.google.common.net.HostAndPort;
import com.google.protobuf.ByteString;
import dev.weir.policy.Internal;
import dev.weir.southbound.internal.p4runtime.Election;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.StreamObserver;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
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
 * <p>A member of a cluster deposes its predecessor. A lone controller never deposes another, and
 * bids only when there is no primary.
 */
public final class Connection implements AutoCloseable {
  private static final int MAX_MESSAGE_BYTES = 256 << 20;

  /** A failed batch has a status for each update, and gRPC carries them all in its trailers. */
  private static final int MAX_METADATA_BYTES = 16 << 20;

  /** Where a controller stands with a switch. */
  public enum Role {
    CONNECTING,
    STANDBY,
    PRIMARY,
    DISCONNECTED
  }

  @Internal public final ManagedChannel channel;
  @Internal public final long deviceId;
  final Access access;

  private final Election election;
  private final Runnable onRole;
  private final Consumer<byte[]> onPacket;
  private final io.grpc.stub.ClientCallStreamObserver<StreamMessageRequest> stream;
  private final AtomicLong terms = new AtomicLong();
  private volatile Role role = Role.CONNECTING;
  private volatile Uint128 electionId;
  private volatile Optional<SwitchException> failure = Optional.empty();

  /** Connects in the background. The two listeners run on gRPC's threads, and must not block. */
  public Connection(
      HostAndPort address, long deviceId, Runnable onRole, Consumer<byte[]> onPacket) {
    this(address, deviceId, Access.lone(Optional.empty()), onRole, onPacket);
  }

  /** Likewise, with TLS or for a member of a cluster. */
  public Connection(
      HostAndPort address,
      long deviceId,
      Access access,
      Runnable onRole,
      Consumer<byte[]> onPacket) {
    this(address, deviceId, access, 0, onRole, onPacket);
  }

  /** Likewise, for a switch that refuses a stream with an election id below {@code lowestId}. */
  @Internal
  public Connection(
      HostAndPort address,
      long deviceId,
      Access access,
      int lowestId,
      Runnable onRole,
      Consumer<byte[]> onPacket) {
    this(channelTo(address, access), deviceId, access, lowestId, onRole, onPacket);
  }

  /** For a switch in this process. The channel is shut down with the connection. */
  @Internal
  public Connection(
      ManagedChannel channel,
      long deviceId,
      Access access,
      Runnable onRole,
      Consumer<byte[]> onPacket) {
    this(channel, deviceId, access, 0, onRole, onPacket);
  }

  private Connection(
      ManagedChannel channel,
      long deviceId,
      Access access,
      int lowestId,
      Runnable onRole,
      Consumer<byte[]> onPacket) {
    this.deviceId = deviceId;
    this.access = access;
    this.onRole = onRole;
    this.onPacket = onPacket;
    this.channel = channel;
    election = new Election(access, lowestId);
    electionId = election.id();
    synchronized (this) {
      stream =
          (io.grpc.stub.ClientCallStreamObserver<StreamMessageRequest>)
              P4RuntimeGrpc.newStub(channel).streamChannel(new Inbox());
      bid();
    }
  }

  @Internal
  public static ManagedChannel channelTo(HostAndPort address, Access access) {
    return NettyChannelBuilder.forAddress(
            address.getHost(), address.getPort(), access.credentials())
        .proxyDetector(target -> null)
        .maxInboundMessageSize(MAX_MESSAGE_BYTES)
        .maxInboundMetadataSize(MAX_METADATA_BYTES)
        .directExecutor()
        .build();
  }

  public Role role() {
    return role;
  }

  /**
   * Rises each time that this connection becomes primary. While it is unchanged, no other
   * controller has written.
   */
  public long term() {
    return terms.get();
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

  @Internal
  public Uint128 electionId() {
    return electionId;
  }

  private void bid() {
    MasterArbitrationUpdate.Builder update =
        MasterArbitrationUpdate.newBuilder().setDeviceId(deviceId);
    if (!electionId.equals(Uint128.getDefaultInstance())) {
      update.setElectionId(electionId);
    }
    send(StreamMessageRequest.newBuilder().setArbitration(update));
  }

  private synchronized void send(StreamMessageRequest.Builder request) {
    stream.onNext(request.build());
  }

  private void arbitrate(MasterArbitrationUpdate notice) {
    switch (election.hear(notice)) {
      case BID -> {
        electionId = election.id();
        bid();
      }
      case LEAD -> {
        terms.incrementAndGet();
        become(Role.PRIMARY);
      }
      case STAND_BY -> become(Role.STANDBY);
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
      end(
          switch (Status.fromThrowable(error).getCode()) {
            case INVALID_ARGUMENT ->
                new SwitchException(
                    "refuses the election id ("
                        + Status.fromThrowable(error).getDescription()
                        + "); if another controller holds it, Weir is standing by",
                    error);
            case NOT_FOUND -> SwitchException.ofDevice(deviceId, error);
            case UNIMPLEMENTED ->
                new SwitchException(
                    "this is not a P4Runtime server; correct its \"target\" or its address", error);
            default -> SwitchException.of("keep the stream open", error);
          });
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
