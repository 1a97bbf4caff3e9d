package dev.weir.southbound;

import dev.weir.pipeline.PortSchedule;
import dev.weir.policy.Switch;
import dev.weir.protocol.scheduler.GetHealthResponse;
import dev.weir.southbound.internal.scheduler.EmbeddedScheduler;
import dev.weir.southbound.internal.scheduler.HtbScheduler;
import java.util.List;
import java.util.Optional;

/** Sets the port rates, quanta and priorities that P4Runtime cannot. */
public interface SchedulerDriver {
  /** Brings the switch's ports to these settings, and gives how many of them had to change. */
  int reconcile(List<PortSchedule> ports) throws SwitchException;

  /** What the embedded switch says of itself. Empty for any other switch, once it has answered. */
  static Optional<GetHealthResponse> health(Connection connection) throws SwitchException {
    return new EmbeddedScheduler(connection).health();
  }

  /** The driver for a switch; empty if its scheduler is the operator's to set. */
  static Optional<SchedulerDriver> of(Switch device, Connection connection) {
    if (device.scheduling() instanceof Switch.Scheduling.Htb htb) {
      return Optional.of(new HtbScheduler(htb, connection.access));
    }
    return device.scheduling() instanceof Switch.Scheduling.Native
        ? Optional.of(new EmbeddedScheduler(connection))
        : Optional.empty();
  }
}
