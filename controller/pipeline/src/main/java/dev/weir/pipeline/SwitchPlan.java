package dev.weir.pipeline;

import com.google.common.collect.ImmutableSortedMap;
import dev.weir.pipeline.internal.v1model.NotificationEntries;
import dev.weir.policy.Mtu;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What one switch should hold: entries for P4Runtime, and ports for its scheduler driver. */
public record SwitchPlan(
    Switch device, List<Entry> entries, Map<Integer, PortPlan> ports, Tenancy tenancy) {
  private static final int CONTROLLER_SESSION = 87;

  public SwitchPlan {
    entries = List.copyOf(entries);
    ports = ImmutableSortedMap.copyOf(ports);
  }

  public List<PortSchedule> schedules() {
    return ports.values().stream().map(PortPlan::schedule).toList();
  }

  /** The clone sessions that the entries need: each one's id, and the port that it leads to. */
  public Map<Integer, Integer> cloneSessions() {
    Map<Integer, Integer> sessions = new TreeMap<>();
    if (!tenancy.ports().isEmpty()
        || managed().stream().anyMatch(port -> port.depthSource() == Profile.DepthSource.BRIDGE)) {
      sessions.put(CONTROLLER_SESSION, Program.CPU_PORT);
    }
    if (managed().stream().anyMatch(port -> port.profile().notification().isPresent())) {
      sessions.putAll(NotificationEntries.sessions(ports.keySet()));
    }
    return sessions;
  }

  /** The topology's MTU, which all ports have. */
  public Mtu mtu() {
    return ports.values().stream().map(PortPlan::mtu).findFirst().orElse(Mtu.DEFAULT);
  }

  /** The ports that a profile governs. */
  public List<ManagedPort> managed() {
    return ports.values().stream().flatMap(port -> port.managed().stream()).toList();
  }
}
