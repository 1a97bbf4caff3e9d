package dev.weir.softswitch.differential;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.stub.StreamObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.CounterData;
import p4.v1.P4RuntimeOuterClass.CounterEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageResponse;
import p4.v1.P4RuntimeOuterClass.Uint128;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/** The primary P4Runtime client of one switch, and all that has come out of that switch. */
final class Client implements StreamObserver<StreamMessageResponse>, AutoCloseable {
  static final long DEVICE = 1;
  static final int PATIENCE_SECONDS = 30;

  private static final Uint128 ELECTION = Uint128.newBuilder().setLow(1).build();

  final BlockingQueue<Output> outputs = new LinkedBlockingQueue<>();

  private final ManagedChannel channel;
  private final P4RuntimeGrpc.P4RuntimeBlockingStub stub;
  private final StreamObserver<StreamMessageRequest> stream;
  private final CompletableFuture<Boolean> elected = new CompletableFuture<>();

  Client(int port, ForwardingPipelineConfig program) {
    channel = connect(port);
    stub = P4RuntimeGrpc.newBlockingStub(channel);
    stream = P4RuntimeGrpc.newStub(channel).withWaitForReady().streamChannel(this);
    StreamMessageRequest.Builder bid = StreamMessageRequest.newBuilder();
    bid.getArbitrationBuilder().setDeviceId(DEVICE).setElectionId(ELECTION);
    stream.onNext(bid.build());
    elected.orTimeout(PATIENCE_SECONDS, SECONDS).join();
    stub.setForwardingPipelineConfig(
        SetForwardingPipelineConfigRequest.newBuilder()
            .setDeviceId(DEVICE)
            .setElectionId(ELECTION)
            .setAction(SetForwardingPipelineConfigRequest.Action.VERIFY_AND_COMMIT)
            .setConfig(program)
            .build());
  }

  static ManagedChannel connect(int port) {
    return Grpc.newChannelBuilderForAddress("127.0.0.1", port, InsecureChannelCredentials.create())
        .directExecutor()
        .build();
  }

  void write(Update.Type type, List<Entity> entities) {
    WriteRequest.Builder request =
        WriteRequest.newBuilder().setDeviceId(DEVICE).setElectionId(ELECTION);
    entities.forEach(entity -> request.addUpdatesBuilder().setType(type).setEntity(entity));
    stub.write(request.build());
  }

  void packetOut(byte[] frame) {
    StreamMessageRequest.Builder request = StreamMessageRequest.newBuilder();
    request.getPacketBuilder().setPayload(ByteString.copyFrom(frame));
    stream.onNext(request.build());
  }

  /** The cells of a counter that have counted something. */
  Map<Long, CounterData> counter(int id) {
    ReadRequest.Builder request = ReadRequest.newBuilder().setDeviceId(DEVICE);
    request.addEntitiesBuilder().getCounterEntryBuilder().setCounterId(id);
    Map<Long, CounterData> cells = new TreeMap<>();
    stub.read(request.build())
        .forEachRemaining(
            response -> {
              for (CounterEntry cell :
                  Lists.transform(response.getEntitiesList(), Entity::getCounterEntry)) {
                if (cell.getData().getPacketCount() > 0) {
                  cells.put(cell.getIndex().getIndex(), cell.getData());
                }
              }
            });
    return cells;
  }

  /** So many outputs, or fewer if no more come. */
  List<Output> take(int count) throws InterruptedException {
    List<Output> taken = new ArrayList<>();
    while (taken.size() < count) {
      Output next = outputs.poll(PATIENCE_SECONDS, SECONDS);
      if (next == null) {
        break;
      }
      taken.add(next);
    }
    return taken;
  }

  @Override
  public void onNext(StreamMessageResponse response) {
    if (response.hasPacket()) {
      outputs.add(Output.of(Output.CPU, response.getPacket().getPayload().toByteArray()));
    } else if (response.hasArbitration()) {
      elected.complete(true);
    }
  }

  @Override
  public void onError(Throwable error) {
    elected.completeExceptionally(error);
  }

  @Override
  public void onCompleted() {}

  @Override
  public void close() {
    channel.shutdownNow();
  }
}
