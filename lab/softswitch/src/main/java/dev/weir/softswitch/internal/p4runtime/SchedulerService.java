package dev.weir.softswitch.internal.p4runtime;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Iterables;
import dev.weir.protocol.scheduler.Discipline;
import dev.weir.protocol.scheduler.GetHealthRequest;
import dev.weir.protocol.scheduler.GetHealthResponse;
import dev.weir.protocol.scheduler.GetPortsRequest;
import dev.weir.protocol.scheduler.GetPortsResponse;
import dev.weir.protocol.scheduler.Port;
import dev.weir.protocol.scheduler.Queue;
import dev.weir.protocol.scheduler.SchedulerGrpc;
import dev.weir.protocol.scheduler.SetPortsRequest;
import dev.weir.protocol.scheduler.SetPortsResponse;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.internal.queueing.OutputPort;
import dev.weir.softswitch.internal.queueing.RoundRobin;
import io.grpc.stub.StreamObserver;
import java.util.List;
import p4.v1.P4RuntimeOuterClass.Uint128;

/**
 * Lets the primary controller set port rates, quanta and priorities, and anyone read them and the
 * links' states.
 */
public final class SchedulerService extends SchedulerGrpc.SchedulerImplBase {
  private final SoftSwitch device;
  private final Arbiter arbiter;

  public SchedulerService(SoftSwitch device, Arbiter arbiter) {
    this.device = device;
    this.arbiter = arbiter;
  }

  @Override
  public void setPorts(SetPortsRequest request, StreamObserver<SetPortsResponse> observer) {
    Uint128 election =
        Uint128.newBuilder()
            .setHigh(request.getElectionIdHigh())
            .setLow(request.getElectionIdLow())
            .build();
    Rpc.answer(
        observer,
        () -> {
          request.getPortsList().forEach(SchedulerService::check);
          device
              .loop()
              .run(
                  () -> {
                    arbiter.requirePrimary(request.getDeviceId(), election);
                    request
                        .getPortsList()
                        .forEach(
                            port ->
                                device.port(port.getNumber()).configure(port, device.portSpeed()));
                  });
          return SetPortsResponse.getDefaultInstance();
        });
  }

  @Override
  public void getPorts(GetPortsRequest request, StreamObserver<GetPortsResponse> observer) {
    Rpc.answer(
        observer,
        () -> {
          arbiter.requireDevice(request.getDeviceId());
          List<Port> ports =
              device
                  .loop()
                  .call(() -> device.portsInUse().stream().map(OutputPort::settings).toList());
          return GetPortsResponse.newBuilder()
              .addAllPorts(Iterables.filter(ports, port -> port.getRateBps() > 0))
              .build();
        });
  }

  @Override
  public void getHealth(GetHealthRequest request, StreamObserver<GetHealthResponse> observer) {
    Rpc.answer(
        observer,
        () -> {
          arbiter.requireDevice(request.getDeviceId());
          return device.health();
        });
  }

  private static void check(Port port) {
    int number = port.getNumber();
    checkArgument(number >= 0 && number < SoftSwitch.PORTS, "there is no port %s", number);
    checkArgument(port.getRateBps() >= 0, "port %s: the rate is too large", number);
    checkArgument(
        port.getDiscipline() != Discipline.UNRECOGNIZED, "port %s: unknown discipline", number);
    checkArgument(
        port.getQueuesCount() <= RoundRobin.QUEUES,
        "port %s: more than %s queues",
        number,
        RoundRobin.QUEUES);
    for (Queue queue : port.getQueuesList()) {
      checkArgument(
          queue.getQuantumBytes() > 0 && queue.getLimitBytes() > 0,
          "port %s: a queue needs a quantum and a limit",
          number);
    }
  }
}
