package dev.weir.pipeline.internal.tofino;

import dev.weir.pipeline.Entry;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.Tenancy;
import dev.weir.pipeline.Wiring;
import dev.weir.pipeline.internal.entries.RouteEntries;
import dev.weir.pipeline.internal.entries.TargetPlanner;
import dev.weir.pipeline.internal.entries.TrunkEntries;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Plans a switch that runs the Tofino program, with its ports where the wiring says. */
public record TofinoPlanner(Context context, Switch device, Wiring wiring)
    implements TargetPlanner {
  /** For a switch that has not been asked where its ports are. */
  public static TofinoPlanner assumed(Context context, Switch device, Set<Integer> ports) {
    return new TofinoPlanner(context, device, Wiring.assumed(device.chip().orElseThrow(), ports));
  }

  @Override
  public Profile adapt(Profile profile, String at) {
    return profile;
  }

  @Override
  public Profile.DepthSource depthSource(Profile profile, String at) {
    return profile
        .depthSource()
        .orElse(
            switch (device.chip().orElseThrow()) {
              case TOFINO1 -> Profile.DepthSource.FEEDBACK;
              case TOFINO2 -> Profile.DepthSource.GHOST;
            });
  }

  @Override
  public List<Entry> entries(Set<Integer> ports, List<ManagedPort> managed, Tenancy tenancy) {
    TofinoEntries tofino = new TofinoEntries(device, wiring, managed);
    TofinoLimits limits = new TofinoLimits(device, wiring, context.problems()::add);
    limits.checkPorts(managed, tofino.profilesAtRate());
    if (!context.problems().isEmpty()) {
      return List.of();
    }
    List<Entry> entries = context.budget().own(tofino.entries(tenancy));
    if (context.hasNotifications()) {
      List<Integer> trusted = new ArrayList<>();
      context.paths().trunks(device.name()).forEach(port -> trusted.add(devicePort(port)));
      // The switch's own notifications come in by the recirculation port that the mirror session
      // leads to.
      trusted.add(wiring.recirculation(device.chip().orElseThrow()).get(0));
      entries.addAll(context.budget().own(TrunkEntries.of(trusted)));
    }
    entries.addAll(context.router().of(device, this::devicePort, RouteEntries.Ecmp.BUCKETS));
    limits.checkEntries(entries);
    return entries;
  }

  private int devicePort(int port) {
    return wiring.of(port).devicePort();
  }
}
