package dev.weir.southbound.internal.scheduler;

import dev.weir.pipeline.PortSchedule;
import dev.weir.policy.Switch;
import dev.weir.southbound.Access;
import dev.weir.southbound.SchedulerDriver;
import dev.weir.southbound.Shell;
import dev.weir.southbound.SwitchException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Gives BMv2 port rates, DWRR and strict priority through Linux's HTB.
 *
 * <p>BMv2's loop port is one end of a veth pair. The other end mirrors what it receives back out of
 * itself, through HTB. Mirroring makes a copy that belongs to no socket; were the packets to wait
 * on BMv2's own side, they would fill its send buffer at about 90 frames and stall every port.
 */
public record HtbScheduler(Switch.Scheduling.Htb loop, Access access) implements SchedulerDriver {
  @Override
  public int reconcile(List<PortSchedule> ports) throws SwitchException {
    String device = loop.device();
    try {
      HtbState present = new HtbState(tc(HtbState.query(device)));
      if (present.hasForeignRoot()) {
        throw new SwitchException(
            device + " has a qdisc that is not Weir's; is it the right interface?");
      }
      List<String> commands = new ArrayList<>(present.foundation(device));
      int changed = 0;
      for (PortSchedule port : ports) {
        List<String> own = present.changes(device, port);
        commands.addAll(own);
        changed += own.isEmpty() ? 0 : 1;
      }
      if (!commands.isEmpty()) {
        access.requireTenure();
        tc(commands);
      }
      return changed;
    } catch (IOException e) {
      throw new SwitchException(explain(String.valueOf(e.getMessage())), e);
    }
  }

  private String explain(String error) {
    if (error.contains("Cannot find device")) {
      return "there is no interface "
          + loop.device()
          + " for the HTB loop; make it as docs/bmv2.md shows, or give the switch \"scheduler: external\"";
    }
    return error.contains("not permitted") ? "setting HTB needs root, or CAP_NET_ADMIN" : error;
  }

  private String tc(List<String> commands) throws IOException {
    return Shell.runAt(
        loop, List.of("tc", "-d", "-batch", "-"), String.join("\n", commands) + "\n");
  }
}
