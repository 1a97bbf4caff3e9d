package dev.weir.simulator;

import io.grpc.ManagedChannel;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.MasterArbitrationUpdate;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.Uint128;

/** Lets a test write to a switch beside its controller. */
final class Primary {
  private Primary() {}

  /** The primary's election id, which a switch tells to each backup that joins. */
  static Uint128 electionId(ManagedChannel channel, long deviceId) {
    var stream = P4RuntimeGrpc.newBlockingV2Stub(channel).streamChannel();
    try {
      stream.write(
          StreamMessageRequest.newBuilder()
              .setArbitration(MasterArbitrationUpdate.newBuilder().setDeviceId(deviceId))
              .build());
      return stream.read().getArbitration().getElectionId();
    } catch (io.grpc.StatusException | InterruptedException e) {
      throw new AssertionError(e);
    } finally {
      stream.cancel("done", null);
    }
  }
}
