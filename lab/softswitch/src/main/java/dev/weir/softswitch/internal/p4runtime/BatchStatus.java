package dev.weir.softswitch.internal.p4runtime;

import com.google.common.base.Strings;
import com.google.protobuf.Any;
import com.google.rpc.Code;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import p4.v1.P4RuntimeOuterClass;

/** How each item of a Write or a Read has fared. One that fails does not stop the rest. */
final class BatchStatus {
  private static final Any NO_ERROR = Any.pack(P4RuntimeOuterClass.Error.getDefaultInstance());

  private final com.google.rpc.Status.Builder outcome = com.google.rpc.Status.newBuilder();

  /** Does the next item, and says whether that succeeded. */
  boolean attempt(Runnable item) {
    Status status;
    try {
      item.run();
      outcome.addDetails(NO_ERROR);
      return true;
    } catch (StatusRuntimeException e) {
      status = e.getStatus();
    } catch (IllegalArgumentException e) {
      status = Status.INVALID_ARGUMENT.withDescription(e.getMessage());
    }
    outcome
        .setCode(Code.UNKNOWN_VALUE)
        .addDetails(
            Any.pack(
                P4RuntimeOuterClass.Error.newBuilder()
                    .setCanonicalCode(status.getCode().value())
                    .setMessage(Strings.nullToEmpty(status.getDescription()))
                    .build()));
    return false;
  }

  /** Throws UNKNOWN, with an error for each item in its details, if any has failed. */
  void requireSuccess(String items) {
    if (outcome.getCode() != Code.OK_VALUE) {
      throw StatusProto.toStatusRuntimeException(
          outcome.setMessage("some " + items + " failed; see the details").build());
    }
  }
}
