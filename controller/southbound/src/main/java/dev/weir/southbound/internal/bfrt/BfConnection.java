package dev.weir.southbound.internal.bfrt;

import com.google.common.net.HostAndPort;
import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.weir.protocol.tofino.Bf;
import dev.weir.protocol.tofino.BfRuntimeGrpc;
import dev.weir.southbound.Access;
import dev.weir.southbound.Connection;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.internal.p4runtime.SlowCall;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicLong;

/**
 * One connection to a BF Runtime server. It has no elections: the server lets one client have an id
 * at a time, and Weir's lone controllers all ask for the same one. A member of a cluster has an id
 * of its own, and checks its lease before each write.
 */
final class BfConnection implements AutoCloseable {
  private static final Duration DEADLINE = Duration.ofSeconds(30);
  private static final Duration PUSH_DEADLINE = Duration.ofMinutes(3);
  private static final int EVERY_PIPE = 0xffff;
  private static final int EVERY_OTHER = 0xff;
  private static final int BATCH = 2000;

  /** Where the switch keeps the files of a pushed program, under its own working folder. */
  private static final String FOLDER = "weir/";

  private final ManagedChannel channel;
  private final int device;
  private final int client;
  private final Access access;
  private final Runnable onRole;
  private final AtomicLong pushesHeard = new AtomicLong();
  private volatile Connection.Role role = Connection.Role.CONNECTING;
  private volatile Optional<SwitchException> failure = Optional.empty();

  BfConnection(HostAndPort address, int device, int client, Access access, Runnable onRole) {
    this.channel = Connection.channelTo(address, access);
    this.access = access;
    this.device = device;
    this.client = client;
    this.onRole = onRole;
    Bf.Hello.Builder hello = Bf.Hello.newBuilder().setClient(client);
    hello.getSubscriptionBuilder().setDevice(device);
    BfRuntimeGrpc.newStub(channel).streamChannel(new Inbox()).onNext(hello.build());
  }

  Connection.Role role() {
    return role;
  }

  Optional<SwitchException> failure() {
    return failure;
  }

  /** Rises whenever any client pushes a pipeline. */
  long pushesHeard() {
    return pushesHeard.get();
  }

  /**
   * Downloads every program whole, binaries and all. Empty if the switch runs one whose schema is
   * no longer on its disk, because the switch then reports nothing.
   */
  Optional<Bf.Running> running() throws SwitchException {
    try {
      return Optional.of(
          stub()
              .getForwardingPipelineConfig(
                  Bf.Caller.newBuilder().setDevice(device).setClient(client).build()));
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() == Status.Code.NOT_FOUND) {
        return Optional.empty();
      }
      // For an unknown device id, the server's handler throws, and gRPC gives only this message.
      if (String.valueOf(e.getStatus().getDescription()).contains("error in RPC handling")) {
        throw SwitchException.ofDevice(device, e);
      }
      throw SwitchException.of("read the pipeline", e);
    }
  }

  /** Whether a program of this name is loaded. An empty read fails if it is not. */
  boolean runs(String program) throws SwitchException {
    try {
      stub().read(query(program, OptionalInt.empty()).build()).forEachRemaining(part -> {});
      return true;
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() == Status.Code.NOT_FOUND) {
        return false;
      }
      throw SwitchException.of("read the pipeline", e);
    }
  }

  void push(Bf.Program program) throws SwitchException {
    access.requireTenure();
    try {
      SlowCall.await(
          BfRuntimeGrpc.newFutureStub(channel)
              .withDeadlineAfter(PUSH_DEADLINE)
              .setForwardingPipelineConfig(
                  Bf.Push.newBuilder()
                      .setDevice(device)
                      .setClient(client)
                      .setAction(Bf.Push.Action.VERIFY_AND_WARM_INIT)
                      .setFolder(FOLDER)
                      .addPrograms(program)
                      .build()),
          channel,
          DEADLINE);
    } catch (StatusRuntimeException e) {
      throw SwitchException.of("push the pipeline to device " + device, e);
    }
  }

  /** {@code names} says, for messages, what each row of the query is. */
  List<Bf.Row> read(String program, OptionalInt pipe, List<Bf.Row> query, List<?> names)
      throws SwitchException {
    List<Bf.Row> found = new ArrayList<>();
    for (int from = 0; from < query.size(); from += BATCH) {
      int to = Math.min(query.size(), from + BATCH);
      Bf.Query.Builder request = query(program, pipe);
      query.subList(from, to).forEach(row -> request.addItemsBuilder().setRow(row));
      try {
        stub()
            .read(request.build())
            .forEachRemaining(
                part -> part.getItemsList().forEach(item -> found.add(item.getRow())));
      } catch (StatusRuntimeException e) {
        throw SwitchException.ofBatch("read", e, names.subList(from, to), BfConnection::reason);
      }
    }
    return found;
  }

  /** {@code names} says, for messages, what each update is. */
  void write(String program, OptionalInt pipe, List<Bf.Update> updates, List<?> names)
      throws SwitchException {
    for (int from = 0; from < updates.size(); from += BATCH) {
      int to = Math.min(updates.size(), from + BATCH);
      access.requireTenure();
      try {
        stub()
            .write(
                Bf.Writes.newBuilder()
                    .setTarget(target(pipe))
                    .setClient(client)
                    .setProgram(program)
                    .addAllUpdates(updates.subList(from, to))
                    .build());
      } catch (StatusRuntimeException e) {
        throw SwitchException.ofBatch("write", e, names.subList(from, to), BfConnection::reason);
      }
    }
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }

  private static Status reason(Any detail) throws InvalidProtocolBufferException {
    Bf.Error error = detail.unpack(Bf.Error.class);
    return Status.fromCodeValue(error.getCode()).withDescription(error.getMessage());
  }

  private Bf.Query.Builder query(String program, OptionalInt pipe) {
    return Bf.Query.newBuilder().setTarget(target(pipe)).setClient(client).setProgram(program);
  }

  private Bf.Target target(OptionalInt pipe) {
    return Bf.Target.newBuilder()
        .setDevice(device)
        .setPipe(pipe.orElse(EVERY_PIPE))
        .setDirection(EVERY_OTHER)
        .setParser(EVERY_OTHER)
        .build();
  }

  private BfRuntimeGrpc.BfRuntimeBlockingStub stub() {
    return BfRuntimeGrpc.newBlockingStub(channel).withDeadlineAfter(DEADLINE);
  }

  private final class Inbox implements StreamObserver<Bf.Notice> {
    @Override
    public void onNext(Bf.Notice notice) {
      if (notice.hasSubscribed()) {
        role = Connection.Role.PRIMARY;
        onRole.run();
      } else if (notice.hasPushed()) {
        pushesHeard.incrementAndGet();
      }
    }

    @Override
    public void onError(Throwable error) {
      end(
          switch (Status.fromThrowable(error).getCode()) {
            // bf_switchd reports a client id that is in use as an invalid argument.
            case INVALID_ARGUMENT ->
                new SwitchException(
                    "another controller has client id " + client + "; Weir is standing by", error);
            case UNIMPLEMENTED ->
                new SwitchException(
                    "this is not a BF Runtime server; correct its \"target\" or its address",
                    error);
            default -> SwitchException.of("keep the stream open", error);
          });
    }

    @Override
    public void onCompleted() {
      end(new SwitchException("the switch closed the stream"));
    }

    private void end(SwitchException reason) {
      failure = Optional.of(reason);
      role = Connection.Role.DISCONNECTED;
      onRole.run();
    }
  }
}
