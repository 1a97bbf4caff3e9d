package dev.weir.southbound.internal.p4runtime;

import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.CapabilitiesRequest;

/**
 * Waits for a call that may take minutes, and tells a switch that is busy with it from a connection
 * that has silently died.
 */
public final class SlowCall {
  private SlowCall() {}

  /**
   * Throws as a blocking call does, and with {@code DEADLINE_EXCEEDED} also if the switch leaves a
   * question unanswered for {@code patience}.
   */
  public static void await(Future<?> call, Channel channel, Duration patience) {
    try {
      while (!endsWithin(call, patience.dividedBy(2))) {
        Optional<StatusRuntimeException> silence = ask(channel, patience);
        if (silence.isPresent() && !call.isDone()) {
          throw silence.get();
        }
      }
    } finally {
      call.cancel(true);
    }
  }

  private static boolean endsWithin(Future<?> call, Duration time) {
    try {
      call.get(time.toNanos(), TimeUnit.NANOSECONDS);
      return true;
    } catch (TimeoutException e) {
      return false;
    } catch (ExecutionException e) {
      throw Status.fromThrowable(e).asRuntimeException(Status.trailersFromThrowable(e));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withCause(e).asRuntimeException();
    }
  }

  /**
   * BMv2 and Stratum answer this without the lock that a push holds. A server that lacks the method
   * says so, which is an answer too.
   */
  private static Optional<StatusRuntimeException> ask(Channel channel, Duration patience) {
    try {
      P4RuntimeGrpc.newBlockingStub(channel)
          .withDeadlineAfter(patience)
          .capabilities(CapabilitiesRequest.getDefaultInstance());
      return Optional.empty();
    } catch (StatusRuntimeException e) {
      return Optional.of(e).filter(x -> x.getStatus().getCode() == Status.Code.DEADLINE_EXCEEDED);
    }
  }
}
