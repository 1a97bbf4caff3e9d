package dev.weir.server.internal.tofino;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import dev.weir.pipeline.Setting;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.TofinoSettings;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.server.TofinoOptions;
import dev.weir.server.internal.driver.Backend;
import dev.weir.server.internal.driver.SwitchDriver;
import dev.weir.server.internal.time.Scheduler;
import dev.weir.southbound.TofinoBuild;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A Tofino under Stratum or bf_switchd, whose control loops poll registers. */
public final class TofinoBackend implements Backend {
  private final TofinoOptions options;
  private final Scheduler scheduler;
  private final Map<Chip, TofinoBuild> builds = new ConcurrentHashMap<>();
  private volatile boolean pollsItself = true;

  public TofinoBackend(TofinoOptions options, Scheduler scheduler) {
    this.options = options;
    this.scheduler = scheduler;
  }

  /** Leaves the control loops to {@link SwitchDriver#poll}. */
  public void pollOnlyOnRequest() {
    pollsItself = false;
  }

  /** Reads the build for the switch's chip now. */
  @Override
  public void validate(Switch device) {
    build(device);
  }

  @Override
  public SwitchDriver connect(Session session) {
    TofinoDriver driver =
        new TofinoDriver(session, build(session.device()), options.replacePipeline(), scheduler);
    if (pollsItself) {
      driver.registerLoops.start();
    }
    return driver;
  }

  @Override
  public List<String> setup(SwitchPlan plan) {
    Switch device = plan.device();
    TofinoPlan tofino = TofinoPlan.assumed(plan);
    List<String> lines =
        new ArrayList<>(List.of("push the pipeline for " + Words.of(device.chip().orElseThrow())));
    Maps.filterKeys(tofino.wiring().places(), Endpoint::isFrontPanel)
        .forEach(
            (port, place) ->
                lines.add(
                    "# the switch will say where port "
                        + Endpoint.portName(port)
                        + " is; here it is device port "
                        + place.devicePort()));
    Iterable<Setting> settings =
        device.target() == Switch.Target.STRATUM
            ? List.of(TofinoSettings.mirror(tofino))
            : Iterables.concat(TofinoSettings.ports(tofino), TofinoSettings.of(tofino));
    settings.forEach(setting -> lines.add("set " + setting));
    return lines;
  }

  private TofinoBuild build(Switch device) {
    return builds.computeIfAbsent(
        device.chip().orElseThrow(), chip -> TofinoBuild.read(options.builds(), chip));
  }
}
