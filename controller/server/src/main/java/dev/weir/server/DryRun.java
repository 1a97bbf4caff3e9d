package dev.weir.server;

import dev.weir.pipeline.Change;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Switch;
import dev.weir.server.internal.driver.Environment;
import dev.weir.server.internal.session.Backends;
import java.util.ArrayList;
import java.util.List;

/** Every write that the controller would make to switches that hold nothing, one to a line. */
public final class DryRun {
  private DryRun() {}

  public static List<String> of(Plan plan) {
    Backends backends = new Backends(Program.bundled(), TofinoOptions.DEFAULT, Environment.REAL);
    List<String> lines = new ArrayList<>();
    plan.switches()
        .forEach(
            (name, each) -> writes(backends, each).forEach(line -> lines.add(name + ": " + line)));
    return lines;
  }

  private static List<String> writes(Backends backends, SwitchPlan plan) {
    Switch device = plan.device();
    List<String> lines = new ArrayList<>(backends.of(device).setup(plan));
    if (device.scheduling() instanceof Switch.Scheduling.External) {
      lines.add(
          "# scheduler: external, so port rates, quanta and priorities are the operator's to set");
    }
    Change.between(List.of(), plan.entries())
        .forEach(step -> step.forEach(change -> lines.add(change.toString())));
    return lines;
  }
}
