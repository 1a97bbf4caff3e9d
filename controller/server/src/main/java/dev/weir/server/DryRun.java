package dev.weir.server;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import dev.weir.pipeline.Change;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Setting;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.TofinoSettings;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import java.util.ArrayList;
import java.util.List;

/** Every write that the controller would make to switches that hold nothing, one to a line. */
public final class DryRun {
  private DryRun() {}

  public static List<String> of(Plan plan) {
    List<String> lines = new ArrayList<>();
    plan.switches()
        .forEach((name, each) -> writes(each).forEach(line -> lines.add(name + ": " + line)));
    return lines;
  }

  private static List<String> writes(SwitchPlan plan) {
    Switch device = plan.device();
    List<String> lines = new ArrayList<>();
    lines.add("push the pipeline for " + device.chip().map(Words::of).orElse("v1model"));
    if (device.target().isTofino()) {
      TofinoPlan tofino = TofinoPlan.assumed(plan);
      tofino
          .wiring()
          .places()
          .forEach(
              (port, place) -> {
                if (Endpoint.isFrontPanel(port)) {
                  lines.add(
                      "# the switch will say where port "
                          + Endpoint.portName(port)
                          + " is; here it is device port "
                          + place.devicePort());
                }
              });
      List<Setting> settings =
          device.target() == Switch.Target.STRATUM
              ? List.of(TofinoSettings.mirror(tofino))
              : ImmutableList.copyOf(
                  Iterables.concat(TofinoSettings.ports(tofino), TofinoSettings.of(tofino)));
      settings.forEach(setting -> lines.add("set " + setting));
    } else {
      if (!(device.scheduling() instanceof Switch.Scheduling.External)) {
        plan.schedules().forEach(schedule -> lines.add("set " + schedule));
      }
      plan.cloneSessions()
          .forEach((id, port) -> lines.add("set clone session " + id + " to port " + port));
    }
    if (device.scheduling() instanceof Switch.Scheduling.External) {
      lines.add(
          "# scheduler: external, so port rates, quanta and priorities are the operator's to set");
    }
    Change.between(List.of(), plan.entries())
        .forEach(step -> step.forEach(change -> lines.add(change.toString())));
    return lines;
  }
}
