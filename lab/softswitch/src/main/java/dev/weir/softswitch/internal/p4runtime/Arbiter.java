package dev.weir.softswitch.internal.p4runtime;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import com.google.rpc.Code;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import p4.v1.P4RuntimeOuterClass.MasterArbitrationUpdate;
import p4.v1.P4RuntimeOuterClass.Role;
import p4.v1.P4RuntimeOuterClass.StreamMessageResponse;
import p4.v1.P4RuntimeOuterClass.Uint128;

/** Decides which controller is primary, as section 5.3 of the P4Runtime specification has it. */
public final class Arbiter {
  private static final Comparator<Uint128> ORDER =
      Comparator.comparing(Uint128::getHigh, Long::compareUnsigned)
          .thenComparing(Uint128::getLow, Long::compareUnsigned);

  /** Where P4Runtime 1.4 has a role's name. */
  private static final int ROLE_NAME_FIELD = 3;

  private final long deviceId;

  @GuardedBy("this")
  private final Map<ServerCallStreamObserver<StreamMessageResponse>, Optional<Uint128>> clients =
      new LinkedHashMap<>();

  @GuardedBy("this")
  private Optional<Uint128> highest = Optional.empty();

  public Arbiter(long deviceId) {
    this.deviceId = deviceId;
  }

  void requireDevice(long id) {
    Rpc.require(
        id == deviceId, Status.NOT_FOUND, "this switch is device " + deviceId + ", not " + id);
  }

  synchronized void requirePrimary(long device, Uint128 electionId) {
    requireDevice(device);
    Rpc.require(
        hasPrimary() && highest.equals(Optional.of(electionId)),
        Status.PERMISSION_DENIED,
        "only the primary controller may write");
  }

  synchronized void bid(
      ServerCallStreamObserver<StreamMessageResponse> client, MasterArbitrationUpdate update) {
    Role role = update.getRole();
    boolean isDefaultRole = role.getId() == 0 && !role.getUnknownFields().hasField(ROLE_NAME_FIELD);
    Rpc.require(
        !clients.containsKey(client) || (update.getDeviceId() == deviceId && isDefaultRole),
        Status.FAILED_PRECONDITION,
        "a stream cannot change its device or its role; open another");
    requireDevice(update.getDeviceId());
    Rpc.require(isDefaultRole, Status.UNIMPLEMENTED, "there are no roles");
    Rpc.require(!role.hasConfig(), Status.INVALID_ARGUMENT, "the default role takes no config");
    Optional<Uint128> id =
        update.hasElectionId() ? Optional.of(update.getElectionId()) : Optional.empty();
    Rpc.require(
        id.isEmpty() || id.equals(clients.get(client)) || !clients.containsValue(id),
        Status.INVALID_ARGUMENT,
        "this election id is in use");
    boolean wasPrimary = isPrimary(client);
    clients.put(client, id);
    if (id.isPresent() && (highest.isEmpty() || ORDER.compare(id.get(), highest.get()) > 0)) {
      highest = id;
    }
    // A new primary is told last, once the others know that they are not.
    if (wasPrimary || isPrimary(client)) {
      clients.keySet().stream().filter(other -> !other.equals(client)).forEach(this::tell);
    }
    tell(client);
  }

  synchronized void leave(ServerCallStreamObserver<StreamMessageResponse> client) {
    boolean wasPrimary = isPrimary(client);
    clients.remove(client);
    if (wasPrimary) {
      clients.keySet().forEach(this::tell);
    }
  }

  synchronized boolean isPrimary(ServerCallStreamObserver<StreamMessageResponse> client) {
    return highest.isPresent() && highest.equals(clients.get(client));
  }

  /** Drops the message if there is no primary, or if it is not keeping up. */
  synchronized void sendToPrimary(StreamMessageResponse message) {
    for (var client : clients.keySet()) {
      if (isPrimary(client) && client.isReady()) {
        client.onNext(message);
      }
    }
  }

  /**
   * Sends on a stream, unless the client is not keeping up. Only one thread at a time may send on a
   * stream.
   */
  synchronized void send(
      ServerCallStreamObserver<StreamMessageResponse> client, StreamMessageResponse message) {
    if (client.isReady()) {
      client.onNext(message);
    }
  }

  @GuardedBy("this")
  private boolean hasPrimary() {
    return highest.isPresent() && clients.containsValue(highest);
  }

  private synchronized void tell(ServerCallStreamObserver<StreamMessageResponse> client) {
    MasterArbitrationUpdate.Builder update =
        MasterArbitrationUpdate.newBuilder().setDeviceId(deviceId);
    highest.ifPresent(update::setElectionId);
    Code code = isPrimary(client) ? Code.OK : hasPrimary() ? Code.ALREADY_EXISTS : Code.NOT_FOUND;
    update.getStatusBuilder().setCode(code.getNumber());
    client.onNext(StreamMessageResponse.newBuilder().setArbitration(update).build());
  }
}
