package dev.weir.server;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import dev.weir.policy.Internal;
import dev.weir.policy.Switch;
import dev.weir.southbound.Connection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Where the controller stands with one switch. The counts run from the controller's start.
 *
 * @param appliedRevision the last that was written in full; 0 if none has been
 * @param lastError why the switch is behind; empty once it has caught up
 * @param warnings what the switch has seen that is wrong with the network around it
 * @param health whether it forwards, and which of its ports are up
 */
public record SwitchStatus(
    Switch device,
    Connection.Role role,
    long appliedRevision,
    Optional<String> lastError,
    List<String> warnings,
    long pipelinePushes,
    long entryWrites,
    long schedulerWrites,
    Health health) {
  /** Whether a switch forwards. */
  public enum Forwarding {
    YES,
    NO,
    UNKNOWN
  }

  /**
   * What was last found of a switch's data plane. A port that is neither up nor down is unknown.
   *
   * @param reason why it does not forward, or why that is unknown
   * @param downPorts with why each is down
   */
  public record Health(
      Forwarding forwarding,
      Optional<String> reason,
      Set<Integer> upPorts,
      Map<Integer, String> downPorts) {
    @Internal public static final Health UNKNOWN = of(Forwarding.UNKNOWN, Optional.empty());

    /** For a port of which no more is known than that it is down. */
    @Internal public static final String LINK_DOWN = "its link is down";

    public Health {
      upPorts = ImmutableSortedSet.copyOf(upPorts);
      downPorts = ImmutableSortedMap.copyOf(downPorts);
    }

    /** With every port unknown. */
    @Internal
    public static Health of(Forwarding forwarding, Optional<String> reason) {
      return new Health(forwarding, reason, Set.of(), Map.of());
    }
  }

  /** A status in which nothing is known of the data plane. */
  public SwitchStatus(
      Switch device,
      Connection.Role role,
      long appliedRevision,
      Optional<String> lastError,
      List<String> warnings,
      long pipelinePushes,
      long entryWrites,
      long schedulerWrites) {
    this(
        device,
        role,
        appliedRevision,
        lastError,
        warnings,
        pipelinePushes,
        entryWrites,
        schedulerWrites,
        Health.UNKNOWN);
  }
}
