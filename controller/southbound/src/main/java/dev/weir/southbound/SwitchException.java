package dev.weir.southbound;

import com.google.common.base.Strings;
import com.google.common.base.Throwables;
import com.google.common.collect.Iterables;
import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.weir.policy.Failures;
import dev.weir.policy.Internal;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.net.ssl.SSLException;

/** A switch could not be reached, or refused. The message says why, in the operator's terms. */
public final class SwitchException extends Exception {
  private static final long serialVersionUID = 1L;
  private static final int ERRORS_SHOWN = 3;

  public SwitchException(String message) {
    super(message);
  }

  public SwitchException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Whether a call went unanswered, so that its connection may be dead without having ended. */
  public boolean isSilence() {
    return Status.fromThrowable(this).getCode() == Status.Code.DEADLINE_EXCEEDED;
  }

  /** Reads what a failed batch says of one of its items. */
  @Internal
  public interface Detail {
    Status read(Any detail) throws InvalidProtocolBufferException;
  }

  /** A failed batch says only UNKNOWN; the details have one status for each of the named items. */
  @Internal
  public static SwitchException ofBatch(
      String doing, StatusRuntimeException error, List<?> names, Detail detail) {
    com.google.rpc.Status status = StatusProto.fromThrowable(error);
    List<String> failures = new ArrayList<>();
    for (int i = 0; status != null && i < Math.min(status.getDetailsCount(), names.size()); i++) {
      try {
        Status item = detail.read(status.getDetails(i));
        if (!item.isOk()) {
          failures.add(names.get(i) + ": " + item.getCode() + ", " + item.getDescription());
        }
      } catch (InvalidProtocolBufferException e) {
        failures.add(names.get(i) + ": the switch's reason cannot be read");
      }
    }
    if (failures.isEmpty()) {
      return of(doing, error);
    }
    return new SwitchException(
        String.format(
            Locale.ROOT,
            "%d of %d %ss failed: %s",
            failures.size(),
            names.size(),
            doing,
            String.join("; ", Iterables.limit(failures, ERRORS_SHOWN))),
        error);
  }

  /** For a switch that is not the device that was asked for. */
  @Internal
  public static SwitchException ofDevice(long deviceId, Throwable error) {
    return new SwitchException(
        "has no device "
            + deviceId
            + " ("
            + Status.fromThrowable(error).getDescription()
            + "); correct its \"device_id\"",
        error);
  }

  /** For a failed call; {@code doing} completes "cannot ...". */
  @Internal
  public static SwitchException of(String doing, Throwable error) {
    Status status = Status.fromThrowable(error);
    String detail = status.getCause() != null ? Failures.reason(error) : status.getDescription();
    return new SwitchException(
        switch (status.getCode()) {
          case UNAVAILABLE ->
              "cannot be reached ("
                  + detail
                  + "); "
                  + (Throwables.getCausalChain(error).stream()
                          .anyMatch(SSLException.class::isInstance)
                      ? "check its certificate, and Weir's"
                      : Throwables.getCausalChain(error).stream()
                              .anyMatch(
                                  cause ->
                                      cause instanceof java.net.SocketException
                                          || cause instanceof UnknownHostException)
                          ? "is the switch running?"
                          : "is the switch running, and does it agree with Weir on TLS?");
          case DEADLINE_EXCEEDED -> "cannot " + doing + ": the switch did not answer in time";
          default ->
              "cannot "
                  + doing
                  + ": "
                  + status.getCode()
                  + (Strings.isNullOrEmpty(detail) ? "" : ", " + detail);
        },
        error);
  }
}
