package dev.weir.pipeline.internal.v1model;

import com.google.common.math.LongMath;
import dev.weir.pipeline.DepthBridge;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.Tenancy;
import dev.weir.pipeline.internal.entries.RouteEntries;
import dev.weir.pipeline.internal.entries.TargetPlanner;
import dev.weir.pipeline.internal.entries.TrunkEntries;
import dev.weir.policy.Bytes;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Plans a switch that runs the v1model program: BMv2, or the embedded switch. */
public record V1ModelPlanner(Context context, Switch device) implements TargetPlanner {
  @Override
  public Profile adapt(Profile profile, String at) {
    if (profile.notification().isPresent() && !context.program().has("weir_notification")) {
      context.refuse(
          at + "/notification",
          "notification: the pipeline does not include Weir's congestion point, qcn.p4");
    }
    if (device.scheduling() instanceof Switch.Scheduling.Htb) {
      checkHtb(profile, at);
      return withWholeTurns(profile);
    }
    return profile;
  }

  @Override
  public Profile.DepthSource depthSource(Profile profile, String at) {
    Profile.DepthSource source = profile.depthSource().orElse(Profile.DepthSource.SHARED);
    if (source != Profile.DepthSource.SHARED && source != Profile.DepthSource.BRIDGE) {
      context.refuse(
          at + "/depth_source",
          "depth_source: the target "
              + Words.of(device.target())
              + " has shared and bridge, and not "
              + Words.of(source));
    }
    return source;
  }

  @Override
  public void checkTables(List<Entry> entries) {
    entries.stream()
        .map(entry -> entry.key().table())
        .distinct()
        .filter(table -> !context.program().has(table))
        .forEach(
            table ->
                context.refuse(
                    "/profiles",
                    "this needs the table "
                        + table
                        + ", which the pipeline never reaches; see what it puts in traffic_t"));
  }

  @Override
  public List<Entry> entries(Set<Integer> ports, List<ManagedPort> managed, Tenancy tenancy) {
    ports.stream()
        .filter(port -> port > Endpoint.LAST_PORT)
        .findFirst()
        .ifPresent(
            port ->
                context.refuse(
                    "/bindings", device.name() + ": " + Endpoint.lacking(device.target(), port)));
    List<Entry> entries =
        new ArrayList<>(
            context.budget().share(List.of("queues", managed), () -> queueEntries(managed)));
    entries.addAll(context.budget().share(List.of(tenancy), tenancy::entries));
    entries.addAll(context.budget().own(NotificationEntries.of(device, managed)));
    entries.addAll(
        context.budget().share(List.of("bridge", managed), () -> DepthBridge.entries(managed)));
    if (device.scheduling().usesLoop()) {
      // Bare ACKs may skip Weir's own HTB loop, but an operator's qdisc must see every packet.
      int shortcut =
          device.scheduling() instanceof Switch.Scheduling.Htb ? context.mtu().frameBytes() : 0;
      entries.addAll(
          context.budget().share(List.of(ports, shortcut), () -> loopEntries(ports, shortcut)));
    }
    // A router that was compiled without the table still runs, and checks nothing.
    if (context.hasNotifications() && context.program().has(TrunkEntries.TABLE)) {
      List<Integer> trunks = context.paths().trunks(device.name());
      entries.addAll(
          context.budget().share(List.of("trunks", trunks), () -> TrunkEntries.of(trunks)));
    }
    if (context.program().has(RouteEntries.TABLE)) {
      entries.addAll(
          context.router().of(device, Function.identity(), RouteEntries.Ecmp.SCALED_HASH));
    }
    return entries;
  }

  private List<Entry> loopEntries(Set<Integer> ports, int shortcut) {
    return ports.stream()
        .map(
            port ->
                Entry.in("weir_loop")
                    .match("port", port)
                    .with("shortcut", shortcut)
                    .with("frame", context.mtu().frameBytes())
                    .run("weir_go_round"))
        .toList();
  }

  private static List<Entry> queueEntries(List<ManagedPort> managed) {
    List<Entry> entries = new ArrayList<>(RoundEntries.forSwitch(managed));
    entries.addAll(PortTemplates.expand(managed, PortEntries::of));
    entries.addAll(MarkingEntries.of(managed));
    return entries;
  }

  private void checkHtb(Profile profile, String at) {
    if (profile.scheduler() == Profile.Scheduler.WRR) {
      context.refuse(
          at + "/scheduler",
          "scheduler: the target bmv2 schedules with HTB, which has dwrr and no wrr");
    }
    if (IntStream.range(0, profile.queues().size())
        .anyMatch(queue -> profile.quantumOf(queue) < Bytes.PACKET)) {
      context.refuse(
          at + "/quantum",
          "quantum: the target bmv2 schedules with HTB, where a turn is at least a frame; use 1500B or more");
    }
  }

  /**
   * HTB sends a frame in every turn whatever the quantum, which would make small weights act alike.
   * So the quantum is multiplied until the shortest turn is a full packet; the shares stay.
   */
  private Profile withWholeTurns(Profile profile) {
    long shortest =
        IntStream.range(0, profile.queues().size())
            .mapToLong(profile::quantumOf)
            .min()
            .orElseThrow();
    long factor = LongMath.divide(context.mtu().bytes(), shortest, RoundingMode.CEILING);
    return profile.withQuantum(new Bytes(factor * profile.quantum().count()));
  }
}
