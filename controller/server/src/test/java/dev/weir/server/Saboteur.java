package dev.weir.server;

import static org.awaitility.Awaitility.await;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.Any;
import com.google.rpc.Code;
import dev.weir.pipeline.Message;
import dev.weir.protocol.scheduler.GetPortsRequest;
import dev.weir.protocol.scheduler.GetPortsResponse;
import dev.weir.protocol.scheduler.SchedulerGrpc;
import dev.weir.protocol.scheduler.SetPortsRequest;
import dev.weir.protocol.scheduler.SetPortsResponse;
import io.grpc.Context;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigResponse;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.ReadResponse;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigResponse;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageResponse;
import p4.v1.P4RuntimeOuterClass.WriteRequest;
import p4.v1.P4RuntimeOuterClass.WriteResponse;

/**
 * Stands before a switch's gRPC server and passes its calls on, except that each fault that has
 * been armed strikes the next call, or the next reports, that it can.
 */
final class Saboteur implements AutoCloseable {
  private static final int FLOOD = 2000;
  private static final int STRIKES_IN_A_ROW = 4;

  /**
   * A server logs a stack for each stream that is cut as it writes. Held, so that the level is
   * kept.
   */
  private static final java.util.logging.Logger SERVER_LOG =
      java.util.logging.Logger.getLogger("io.grpc.netty.shaded.io.grpc.netty.NettyServerHandler");

  final Relay relay;
  private final Supplier<ManagedChannel> device;
  private final Consumer<Fault> onStrike;
  private final Random random;
  private final Multiset<Fault> armed = ConcurrentHashMultiset.create();
  private final AtomicInteger writing = new AtomicInteger();
  private final Server server;

  Saboteur(Supplier<ManagedChannel> device, long seed, Consumer<Fault> onStrike)
      throws IOException {
    this.device = device;
    this.onStrike = onStrike;
    random = new Random(seed);
    SERVER_LOG.setLevel(java.util.logging.Level.SEVERE);
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(new Tables())
            .addService(new Ports())
            .build()
            .start();
    relay = new Relay(server.getPort());
  }

  void arm(Fault fault) {
    armed.add(
        fault,
        switch (fault) {
          case SLOW_SWITCH, LOST_REPORTS, REPEATED_REPORTS, REORDERED_REPORTS -> STRIKES_IN_A_ROW;
          default -> 1;
        });
  }

  /** Returns when no fault is left to strike, and no write is on its way. */
  void disarm() {
    armed.clear();
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .atMost(Fixtures.PATIENCE)
        .until(() -> writing.get() == 0);
  }

  @Override
  public void close() throws IOException {
    relay.close();
    server.shutdownNow();
  }

  private boolean strikes(Fault fault) {
    boolean strikes = armed.remove(fault);
    if (strikes) {
      onStrike.accept(fault);
    }
    return strikes;
  }

  private void pause() {
    Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(random.nextInt(20, 300)));
  }

  /** The call to the switch outlives its caller, as one does that has been sent. */
  private <T> void pass(StreamObserver<T> out, Supplier<Iterator<T>> call) {
    if (strikes(Fault.SLOW_SWITCH)) {
      pause();
    }
    ((ServerCallStreamObserver<T>) out).setOnCancelHandler(() -> {});
    try {
      Context.ROOT.run(() -> call.get().forEachRemaining(out::onNext));
      out.onCompleted();
    } catch (StatusRuntimeException e) {
      out.onError(e);
    }
  }

  private <T> void passOne(StreamObserver<T> out, Supplier<T> call) {
    pass(out, () -> List.of(call.get()).iterator());
  }

  private P4RuntimeGrpc.P4RuntimeBlockingStub tables() {
    return P4RuntimeGrpc.newBlockingStub(device.get());
  }

  private WriteResponse write(WriteRequest request) {
    WriteRequest.Builder part = request.toBuilder().clearUpdates();
    if (strikes(Fault.CUT_MID_BATCH)) {
      tables()
          .write(
              part.addAllUpdates(
                      request
                          .getUpdatesList()
                          .subList(0, random.nextInt(request.getUpdatesCount())))
                  .build());
      relay.cut();
    } else if (strikes(Fault.PARTIAL_WRITE)) {
      com.google.rpc.Status.Builder outcome =
          com.google.rpc.Status.newBuilder().setCode(Code.UNKNOWN_VALUE);
      int doomed = random.nextInt(request.getUpdatesCount());
      for (int i = 0; i < request.getUpdatesCount(); i++) {
        P4RuntimeOuterClass.Error.Builder error = P4RuntimeOuterClass.Error.newBuilder();
        if (i == doomed || random.nextBoolean()) {
          error.setCanonicalCode(Code.RESOURCE_EXHAUSTED_VALUE).setMessage("no room");
        } else {
          part.addUpdates(request.getUpdates(i));
        }
        outcome.addDetails(Any.pack(error.build()));
      }
      tables().write(part.build());
      throw StatusProto.toStatusRuntimeException(outcome.build());
    } else if (strikes(Fault.LOST_ANSWER)) {
      tables().write(request);
    } else {
      writing.incrementAndGet();
      try {
        if (strikes(Fault.LATE_WRITE)) {
          relay.cut();
          pause();
        }
        return tables().write(request);
      } finally {
        writing.decrementAndGet();
      }
    }
    throw Status.UNAVAILABLE.asRuntimeException();
  }

  private final class Tables extends P4RuntimeGrpc.P4RuntimeImplBase {
    @Override
    public void write(WriteRequest request, StreamObserver<WriteResponse> out) {
      passOne(out, () -> Saboteur.this.write(request));
    }

    @Override
    public void read(ReadRequest request, StreamObserver<ReadResponse> out) {
      pass(out, () -> tables().read(request));
    }

    @Override
    public void setForwardingPipelineConfig(
        SetForwardingPipelineConfigRequest request,
        StreamObserver<SetForwardingPipelineConfigResponse> out) {
      passOne(out, () -> tables().setForwardingPipelineConfig(request));
    }

    @Override
    public void getForwardingPipelineConfig(
        GetForwardingPipelineConfigRequest request,
        StreamObserver<GetForwardingPipelineConfigResponse> out) {
      passOne(out, () -> tables().getForwardingPipelineConfig(request));
    }

    @Override
    public StreamObserver<StreamMessageRequest> streamChannel(
        StreamObserver<StreamMessageResponse> out) {
      ((ServerCallStreamObserver<?>) out).setOnCancelHandler(() -> {});
      return P4RuntimeGrpc.newStub(device.get()).streamChannel(new Reports(out));
    }
  }

  private final class Ports extends SchedulerGrpc.SchedulerImplBase {
    @Override
    public void setPorts(SetPortsRequest request, StreamObserver<SetPortsResponse> out) {
      passOne(
          out,
          () -> {
            if (strikes(Fault.SCHEDULER_REFUSAL)) {
              throw Status.INTERNAL.asRuntimeException();
            }
            return SchedulerGrpc.newBlockingStub(device.get()).setPorts(request);
          });
    }

    @Override
    public void getPorts(GetPortsRequest request, StreamObserver<GetPortsResponse> out) {
      passOne(out, () -> SchedulerGrpc.newBlockingStub(device.get()).getPorts(request));
    }
  }

  /** The switch's side of one stream. */
  private final class Reports implements StreamObserver<StreamMessageResponse> {
    private final StreamObserver<StreamMessageResponse> out;
    private final Deque<StreamMessageResponse> heldBack = new ArrayDeque<>();

    Reports(StreamObserver<StreamMessageResponse> out) {
      this.out = out;
    }

    @Override
    public void onNext(StreamMessageResponse message) {
      if (Message.parse(message.getPacket().getPayload().toByteArray())
          .filter(header -> header.kind() == Message.Kind.REPORT)
          .isEmpty()) {
        out.onNext(message);
      } else if (strikes(Fault.REORDERED_REPORTS)) {
        heldBack.push(message);
      } else if (!strikes(Fault.LOST_REPORTS)) {
        int copies = strikes(Fault.REPORT_FLOOD) ? FLOOD : strikes(Fault.REPEATED_REPORTS) ? 3 : 1;
        Collections.nCopies(copies, message).forEach(out::onNext);
        heldBack.forEach(out::onNext);
        heldBack.clear();
      }
    }

    @Override
    public void onError(Throwable error) {
      out.onError(error);
    }

    @Override
    public void onCompleted() {
      out.onCompleted();
    }
  }
}
