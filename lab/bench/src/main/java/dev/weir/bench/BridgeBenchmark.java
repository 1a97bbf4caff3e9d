package dev.weir.bench;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.net.HostAndPort;
import com.google.protobuf.ByteString;
import dev.weir.pipeline.Message;
import dev.weir.southbound.Connection;
import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.PacketIn;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageResponse;

/**
 * The depth bridge's round trip: from a switch's report, over P4Runtime's stream on loopback, to
 * the correction from {@code weir serve}. Its peer is a client that sends each packet straight
 * back.
 */
final class BridgeBenchmark extends P4RuntimeGrpc.P4RuntimeImplBase {
  private static final int REPORTS = 20_000;
  private static final int REPORT_BYTES = 110;

  private final BlockingQueue<StreamObserver<StreamMessageResponse>> joined =
      new LinkedBlockingQueue<>();
  private final Semaphore answers = new Semaphore(0);

  private BridgeBenchmark() {}

  static void run(Path scratch) throws Exception {
    BridgeBenchmark device = new BridgeBenchmark();
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .directExecutor()
            .addService(device)
            .build()
            .start();
    HostAndPort address = HostAndPort.fromParts("127.0.0.1", server.getPort());
    try {
      Path topology =
          Files.writeString(
              scratch.resolve("topology.yaml"),
              "{version: 1, rate: 10Gbps, switches: [{name: s1, target: embedded, device_id: 1, address: '"
                  + address
                  + "'}]}");
      try (Child serve =
          new Child(
              scratch,
              Map.of(),
              Benchmarks.weir(),
              "serve",
              "--listen",
              "127.0.0.1:0",
              "--data",
              scratch,
              "--topology",
              topology)) {
        serve.await("(REST API)");
        Benchmarks.reportTimes(
            "A report until its correction, from weir serve", device.roundTrips());
      }
      AtomicReference<Connection> echo = new AtomicReference<>();
      try (Connection connection =
          new Connection(
              address, 1, () -> {}, packet -> requireNonNull(echo.get()).packetOut(packet))) {
        echo.set(connection);
        Benchmarks.reportTimes("  until its echo, from a bare client", device.roundTrips());
      }
    } finally {
      server.shutdownNow();
    }
  }

  @Override
  public StreamObserver<StreamMessageRequest> streamChannel(
      StreamObserver<StreamMessageResponse> out) {
    return new StreamObserver<>() {
      @Override
      public void onNext(StreamMessageRequest request) {
        if (request.hasPacket()) {
          answers.release();
          return;
        }
        out.onNext(
            StreamMessageResponse.newBuilder().setArbitration(request.getArbitration()).build());
        if (request.getArbitration().hasElectionId()) {
          joined.add(out);
        }
      }

      @Override
      public void onError(Throwable error) {}

      @Override
      public void onCompleted() {}
    };
  }

  /** After as many again to warm up. */
  private List<Long> roundTrips() throws InterruptedException {
    StreamObserver<StreamMessageResponse> out = requireNonNull(joined.poll(1, TimeUnit.MINUTES));
    byte[] packet = Arrays.copyOf(new Message(Message.Kind.REPORT, 1, 0).toPacket(), REPORT_BYTES);
    StreamMessageResponse report =
        StreamMessageResponse.newBuilder()
            .setPacket(PacketIn.newBuilder().setPayload(ByteString.copyFrom(packet)))
            .build();
    List<Long> times = new ArrayList<>();
    while (times.size() < 2 * REPORTS) {
      long start = System.nanoTime();
      out.onNext(report);
      checkState(answers.tryAcquire(10, TimeUnit.SECONDS), "a report has had no answer");
      times.add(System.nanoTime() - start);
    }
    return times.subList(REPORTS, times.size());
  }
}
