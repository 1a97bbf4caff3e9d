package dev.weir.simulator;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.rpc.Code;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.CounterEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigResponse;
import p4.v1.P4RuntimeOuterClass.MasterArbitrationUpdate;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.ReadResponse;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigResponse;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageResponse;
import p4.v1.P4RuntimeOuterClass.Uint128;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;
import p4.v1.P4RuntimeOuterClass.WriteResponse;

/**
 * As much of Stratum as Weir uses, with the rules of its p4_service.cc, sdn_controller_manager.cc
 * and bf_sde_wrapper.cc. It is node 1. A counter's cell has counted as many packets as its index.
 */
final class StrictStratum extends P4RuntimeGrpc.P4RuntimeImplBase implements AutoCloseable {
  private static final long NODE = 1;
  private static final Comparator<Uint128> ID_ORDER =
      Comparator.comparing(Uint128::getHigh, Long::compareUnsigned)
          .thenComparing(Uint128::getLow, Long::compareUnsigned);

  final StrictGnmi gnmi = new StrictGnmi();
  final Map<Entity, Entity> entities = new ConcurrentHashMap<>();
  final AtomicInteger pushes = new AtomicInteger();
  final AtomicInteger downloads = new AtomicInteger();
  final AtomicInteger cookieReads = new AtomicInteger();

  /** Each entity that is read makes Stratum copy its whole counter or register from the chip. */
  final Multiset<Entity.EntityCase> syncs = ConcurrentHashMultiset.create();

  volatile ForwardingPipelineConfig config;

  private final Map<StreamObserver<StreamMessageResponse>, Uint128> streams = new HashMap<>();
  private final Server server;
  private Uint128 highest = Uint128.getDefaultInstance();

  StrictStratum() throws IOException {
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .maxInboundMessageSize(256 << 20)
            .addService(this)
            .addService(gnmi)
            .build()
            .start();
  }

  String address() {
    return "127.0.0.1:" + server.getPort();
  }

  @Override
  public StreamObserver<StreamMessageRequest> streamChannel(
      StreamObserver<StreamMessageResponse> out) {
    // With a handler, a notice to a client that has just left is dropped and does not throw.
    ((ServerCallStreamObserver<StreamMessageResponse>) out).setOnCancelHandler(() -> {});
    return new StreamObserver<>() {
      @Override
      public void onNext(StreamMessageRequest request) {
        arbitrate(out, request.getArbitration());
      }

      @Override
      public void onError(Throwable error) {
        leave(out);
      }

      @Override
      public void onCompleted() {
        leave(out);
      }
    };
  }

  @Override
  public void getForwardingPipelineConfig(
      GetForwardingPipelineConfigRequest request,
      StreamObserver<GetForwardingPipelineConfigResponse> out) {
    if (hasPipeline(request.getDeviceId(), out)) {
      boolean cookieOnly =
          request.getResponseType() == GetForwardingPipelineConfigRequest.ResponseType.COOKIE_ONLY;
      (cookieOnly ? cookieReads : downloads).incrementAndGet();
      reply(
          out,
          GetForwardingPipelineConfigResponse.newBuilder()
              .setConfig(
                  cookieOnly
                      ? ForwardingPipelineConfig.newBuilder().setCookie(config.getCookie()).build()
                      : config)
              .build());
    }
  }

  @Override
  public void setForwardingPipelineConfig(
      SetForwardingPipelineConfigRequest request,
      StreamObserver<SetForwardingPipelineConfigResponse> out) {
    if (isPrimary(request.getElectionId(), out)) {
      config = request.getConfig();
      entities.clear();
      pushes.incrementAndGet();
      reply(out, SetForwardingPipelineConfigResponse.getDefaultInstance());
    }
  }

  @Override
  public void write(WriteRequest request, StreamObserver<WriteResponse> out) {
    if (hasPipeline(request.getDeviceId(), out)
        && isPrimary(request.getElectionId(), out)
        && tryEach(request.getUpdatesList(), this::write, out)) {
      reply(out, WriteResponse.getDefaultInstance());
    }
  }

  @Override
  public void read(ReadRequest request, StreamObserver<ReadResponse> out) {
    // Each entity has a response of its own, and an empty one comes last.
    if (hasPipeline(request.getDeviceId(), out)
        && tryEach(request.getEntitiesList(), query -> out.onNext(read(query)), out)) {
      reply(out, ReadResponse.getDefaultInstance());
    }
  }

  @Override
  public void close() {
    server.shutdownNow();
  }

  private synchronized void arbitrate(
      StreamObserver<StreamMessageResponse> out, MasterArbitrationUpdate update) {
    Uint128 id = update.getElectionId();
    if (id.equals(Uint128.getDefaultInstance())
        || (streams.containsValue(id) && !id.equals(streams.get(out)))) {
      leave(out);
      out.onError(Status.INVALID_ARGUMENT.asRuntimeException());
    } else if (update.getDeviceId() != NODE) {
      out.onError(Status.NOT_FOUND.withDescription("the node is unknown").asRuntimeException());
    } else if (highest.equals(streams.put(out, id)) || ID_ORDER.compare(id, highest) >= 0) {
      highest = ID_ORDER.compare(id, highest) > 0 ? id : highest;
      streams.keySet().forEach(this::inform);
    } else {
      inform(out);
    }
  }

  private synchronized void leave(StreamObserver<StreamMessageResponse> out) {
    if (highest.equals(streams.remove(out))) {
      streams.keySet().forEach(this::inform);
    }
  }

  private void inform(StreamObserver<StreamMessageResponse> out) {
    StreamMessageResponse.Builder notice = StreamMessageResponse.newBuilder();
    Code backup = streams.containsValue(highest) ? Code.ALREADY_EXISTS : Code.NOT_FOUND;
    notice
        .getArbitrationBuilder()
        .setDeviceId(NODE)
        .setElectionId(highest)
        .getStatusBuilder()
        .setCode((highest.equals(streams.get(out)) ? Code.OK : backup).getNumber());
    out.onNext(notice.build());
  }

  private synchronized boolean isPrimary(Uint128 id, StreamObserver<?> out) {
    boolean primary = id.equals(highest) && streams.containsValue(id);
    if (!primary) {
      out.onError(Status.PERMISSION_DENIED.asRuntimeException());
    }
    return primary;
  }

  private boolean hasPipeline(long node, StreamObserver<?> out) {
    boolean has = config != null && node == NODE;
    if (!has) {
      out.onError(Status.FAILED_PRECONDITION.asRuntimeException());
    }
    return has;
  }

  private void write(Update update) {
    Entity entity = update.getEntity();
    Entity.Builder key = entity.toBuilder();
    if (entity.hasRegisterEntry()) {
      checkArgument(
          update.getType() == Update.Type.MODIFY
              && !entity.getRegisterEntry().getData().getBitstring().isEmpty());
      key.getRegisterEntryBuilder().clearData();
      entities.put(key.build(), entity);
      return;
    } else if (entity.hasTableEntry()) {
      key.getTableEntryBuilder().clearAction();
      checkArgument(
          entity.getTableEntry().getMatchList().stream()
              .noneMatch(field -> field.hasLpm() && field.getLpm().getPrefixLen() == 0));
    } else {
      CloneSessionEntry session = entity.getPacketReplicationEngineEntry().getCloneSessionEntry();
      checkArgument(
          session.getReplicasCount() == 1
              && session.getReplicas(0).getInstance() == 0
              && session.getReplicas(0).getEgressPort() != 0);
      key.getPacketReplicationEngineEntryBuilder()
          .getCloneSessionEntryBuilder()
          .clearReplicas()
          .clearPacketLengthBytes();
    }
    checkArgument(entities.containsKey(key.build()) != (update.getType() == Update.Type.INSERT));
    entities.compute(
        key.build(), (any, old) -> update.getType() == Update.Type.DELETE ? null : entity);
  }

  private ReadResponse read(Entity query) {
    ReadResponse.Builder found = ReadResponse.newBuilder();
    if (query.hasCounterEntry()) {
      syncs.add(query.getEntityCase());
      indices(query.getCounterEntry())
          .forEach(
              index -> {
                CounterEntry.Builder cell =
                    found.addEntitiesBuilder().mergeFrom(query).getCounterEntryBuilder();
                cell.getIndexBuilder().setIndex(index);
                cell.getDataBuilder().setPacketCount(index).setByteCount(1000 * index);
              });
    } else if (query.hasRegisterEntry()) {
      syncs.add(query.getEntityCase());
      // For a wildcard, Stratum asks the SDE for the table's usage, which a register does not have.
      checkArgument(query.getRegisterEntry().hasIndex(), "tableUsageGet: Not supported");
      Entity.Builder zero = query.toBuilder();
      zero.getRegisterEntryBuilder()
          .getDataBuilder()
          .setBitstring(ByteString.copyFrom(new byte[1]));
      found.addEntities(entities.getOrDefault(query, zero.build()));
    } else {
      entities.values().stream()
          .filter(
              held ->
                  held.getEntityCase() == query.getEntityCase()
                      && held.getTableEntry().getTableId() == query.getTableEntry().getTableId())
          .forEach(found::addEntities);
    }
    return found.build();
  }

  private LongStream indices(CounterEntry query) {
    return query.hasIndex()
        ? LongStream.of(query.getIndex().getIndex())
        : config.getP4Info().getCountersList().stream()
            .filter(counter -> counter.getPreamble().getId() == query.getCounterId())
            .flatMapToLong(counter -> LongStream.range(0, counter.getSize()));
  }

  /** Every item is tried, and a failure lists a status for each. False after a failure. */
  private static <T> boolean tryEach(List<T> items, Consumer<T> step, StreamObserver<?> out) {
    com.google.rpc.Status.Builder status = com.google.rpc.Status.newBuilder();
    for (T item : items) {
      P4RuntimeOuterClass.Error.Builder error = P4RuntimeOuterClass.Error.newBuilder();
      try {
        step.accept(item);
      } catch (IllegalArgumentException e) {
        error
            .setCanonicalCode(Code.INVALID_ARGUMENT_VALUE)
            .setMessage(String.valueOf(e.getMessage()));
        status.setCode(Code.UNKNOWN_VALUE);
      }
      status.addDetails(Any.pack(error.build()));
    }
    if (status.getCode() != Code.OK_VALUE) {
      out.onError(StatusProto.toStatusRuntimeException(status.build()));
    }
    return status.getCode() == Code.OK_VALUE;
  }

  private static <T> void reply(StreamObserver<T> out, T answer) {
    out.onNext(answer);
    out.onCompleted();
  }
}
