package dev.weir.southbound.internal.scheduler;

import com.google.common.collect.Maps;
import dev.weir.pipeline.PortSchedule;
import dev.weir.protocol.scheduler.Discipline;
import dev.weir.protocol.scheduler.GetHealthRequest;
import dev.weir.protocol.scheduler.GetHealthResponse;
import dev.weir.protocol.scheduler.GetPortsRequest;
import dev.weir.protocol.scheduler.GetPortsResponse;
import dev.weir.protocol.scheduler.Port;
import dev.weir.protocol.scheduler.SchedulerGrpc;
import dev.weir.protocol.scheduler.SetPortsRequest;
import dev.weir.southbound.Connection;
import dev.weir.southbound.SchedulerDriver;
import dev.weir.southbound.SwitchException;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/** Drives the embedded switch's own scheduler service. */
public record EmbeddedScheduler(Connection connection) implements SchedulerDriver {
  private static final Duration DEADLINE = Duration.ofSeconds(10);

  @Override
  public int reconcile(List<PortSchedule> ports) throws SwitchException {
    SchedulerGrpc.SchedulerBlockingStub stub =
        SchedulerGrpc.newBlockingStub(connection.channel).withDeadlineAfter(DEADLINE);
    SetPortsRequest.Builder request =
        SetPortsRequest.newBuilder()
            .setDeviceId(connection.deviceId)
            .setElectionIdHigh(connection.electionId().getHigh())
            .setElectionIdLow(connection.electionId().getLow());
    try {
      GetPortsResponse present =
          stub.getPorts(GetPortsRequest.newBuilder().setDeviceId(connection.deviceId).build());
      Map<Integer, Port> left =
          new TreeMap<>(Maps.uniqueIndex(present.getPortsList(), Port::getNumber));
      for (PortSchedule schedule : ports) {
        Port wanted = encode(schedule);
        if (!Objects.equals(wanted, left.remove(schedule.port()))) {
          request.addPorts(wanted);
        }
      }
      left.keySet().forEach(number -> request.addPortsBuilder().setNumber(number));
      if (request.getPortsCount() > 0) {
        stub.setPorts(request.build());
      }
      return request.getPortsCount();
    } catch (StatusRuntimeException e) {
      throw e.getStatus().getCode() == Status.Code.UNIMPLEMENTED
          ? new SwitchException("this is not the embedded switch; correct its \"target\"", e)
          : SwitchException.of("set the scheduler", e);
    }
  }

  public Optional<GetHealthResponse> health() throws SwitchException {
    try {
      return Optional.of(
          SchedulerGrpc.newBlockingStub(connection.channel)
              .withDeadlineAfter(DEADLINE)
              .getHealth(GetHealthRequest.newBuilder().setDeviceId(connection.deviceId).build()));
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() == Status.Code.UNIMPLEMENTED) {
        return Optional.empty();
      }
      throw SwitchException.of("read the links' states", e);
    }
  }

  private static Port encode(PortSchedule schedule) {
    Port.Builder port =
        Port.newBuilder()
            .setNumber(schedule.port())
            .setRateBps(schedule.rate().bitsPerSecond())
            .setDiscipline(
                switch (schedule.scheduler()) {
                  case DWRR -> Discipline.DISCIPLINE_DWRR;
                  case WRR -> Discipline.DISCIPLINE_WRR;
                });
    for (PortSchedule.Lane lane : schedule.lanes()) {
      port.addQueuesBuilder()
          .setQuantumBytes(Math.toIntExact(lane.quantumBytes()))
          .setStrict(lane.strict())
          .setLimitBytes(lane.limitBytes());
    }
    return port.build();
  }
}
