package dev.weir.policy;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableSortedSet;
import com.google.common.net.HostAndPort;
import java.util.Optional;
import java.util.Set;

/**
 * A switch, and how the controller reaches it.
 *
 * @param address of its P4Runtime server; empty where Weir is to start the switch itself
 * @param ports that it has besides those on a link of the topology
 * @param chip empty unless it is a Tofino
 */
public record Switch(
    String name,
    Target target,
    Optional<HostAndPort> address,
    long deviceId,
    Scheduling scheduling,
    Set<Integer> ports,
    Optional<Chip> chip) {
  /** The kinds of switch. */
  public enum Target {
    EMBEDDED,
    BMV2,
    /** A Tofino 1 under Stratum, which speaks P4Runtime. */
    STRATUM,
    /** A Tofino under the SDE's bf_switchd, which speaks BF Runtime. */
    BFRT;

    public boolean isTofino() {
      return this == STRATUM || this == BFRT;
    }
  }

  /** Who sets a switch's port rates, quanta and priorities. */
  public sealed interface Scheduling {
    /** Weir does, through the switch's own interface. */
    record Native() implements Scheduling {}

    /** Weir does, in HTB on an interface: here, or in a network namespace, or in a container. */
    record Htb(String device, Optional<String> namespace, Optional<String> container)
        implements Scheduling {}

    /** The operator does: in the switch, or in a qdisc of their own on the loop port. */
    record External(boolean onLoop) implements Scheduling {}

    /** Whether packets wait outside the switch, on its loop port. */
    default boolean usesLoop() {
      return this instanceof Htb || this.equals(new External(true));
    }
  }

  public Switch {
    ports = ImmutableSortedSet.copyOf(ports);
    checkArgument(
        chip.isPresent() == target.isTofino(), "a Tofino has a chip, and no other switch");
  }

  /** A switch that is not a Tofino. */
  public Switch(
      String name,
      Target target,
      Optional<HostAndPort> address,
      long deviceId,
      Scheduling scheduling,
      Set<Integer> ports) {
    this(name, target, address, deviceId, scheduling, ports, Optional.empty());
  }

  /** This switch, as started by Weir. */
  public Switch runningAs(Target kind, Optional<HostAndPort> at, Scheduling how) {
    return new Switch(name, kind, at, deviceId, how, ports, chip.filter(any -> kind.isTofino()));
  }

  @Override
  public String toString() {
    return name + address.map(at -> " (" + at + ")").orElse("");
  }
}
