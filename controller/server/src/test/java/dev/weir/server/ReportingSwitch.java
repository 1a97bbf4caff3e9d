package dev.weir.server;

import dev.weir.protocol.scheduler.GetHealthRequest;
import dev.weir.protocol.scheduler.GetHealthResponse;
import dev.weir.protocol.scheduler.GetPortsRequest;
import dev.weir.protocol.scheduler.GetPortsResponse;
import dev.weir.protocol.scheduler.LinkState;
import dev.weir.protocol.scheduler.SchedulerGrpc;
import dev.weir.protocol.scheduler.SetPortsRequest;
import dev.weir.protocol.scheduler.SetPortsResponse;
import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import p4.v1.P4RuntimeGrpc;

/**
 * Stands before an embedded switch, and reports its health as one on 64 Linux interfaces would. So
 * a test can take links down without root.
 */
final class ReportingSwitch extends SchedulerGrpc.SchedulerImplBase implements AutoCloseable {
  private static final int PORTS = 64;

  private final GetHealthResponse.Builder health = GetHealthResponse.newBuilder();
  private final ManagedChannel channel;
  private final Server server;

  ReportingSwitch(int devicePort) throws IOException {
    for (int port = 1; port <= PORTS; port++) {
      health.addInterfacesBuilder().setPort(port).setName("veth" + port);
      setState(port, LinkState.LINK_STATE_UP);
    }
    channel = NettyChannelBuilder.forAddress("127.0.0.1", devicePort).usePlaintext().build();
    ServerServiceDefinition.Builder tables =
        ServerServiceDefinition.builder(P4RuntimeGrpc.getServiceDescriptor());
    P4RuntimeGrpc.getServiceDescriptor().getMethods().forEach(method -> passOn(tables, method));
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(tables.build())
            .addService(this)
            .build()
            .start();
  }

  int port() {
    return server.getPort();
  }

  synchronized void setState(int port, LinkState state) {
    health.getInterfacesBuilder(port - 1).setState(state);
  }

  /** As if the switch had been started without its highest port. */
  synchronized void removeLastInterface() {
    health.removeInterfaces(health.getInterfacesCount() - 1);
  }

  synchronized void setStalled(boolean stalled) {
    health.setStalled(stalled);
  }

  @Override
  public synchronized void getHealth(
      GetHealthRequest request, StreamObserver<GetHealthResponse> out) {
    out.onNext(health.build());
    out.onCompleted();
  }

  @Override
  public void getPorts(GetPortsRequest request, StreamObserver<GetPortsResponse> out) {
    SchedulerGrpc.newStub(channel).getPorts(request, out);
  }

  @Override
  public void setPorts(SetPortsRequest request, StreamObserver<SetPortsResponse> out) {
    SchedulerGrpc.newStub(channel).setPorts(request, out);
  }

  @Override
  public void close() {
    server.shutdownNow();
    channel.shutdownNow();
  }

  private <Q, A> void passOn(
      ServerServiceDefinition.Builder service, MethodDescriptor<Q, A> method) {
    service.addMethod(
        method,
        ServerCalls.asyncBidiStreamingCall(
            out ->
                ClientCalls.asyncBidiStreamingCall(
                    channel.newCall(method, CallOptions.DEFAULT), out)));
  }
}
