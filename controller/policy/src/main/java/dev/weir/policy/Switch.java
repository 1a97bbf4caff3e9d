package dev.weir.policy;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Maps;
import com.google.common.net.HostAndPort;
import dev.weir.policy.internal.capability.PortSpeeds;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A switch, and how the controller reaches it.
 *
 * @param address of its P4Runtime server; empty where Weir is to start the switch itself
 * @param ports that it has besides those on a link of the topology
 * @param chip empty unless it is a Tofino
 * @param modes of the ports that have a speed or a FEC, on a link or not
 */
public record Switch(
    String name,
    Target target,
    Optional<HostAndPort> address,
    long deviceId,
    Scheduling scheduling,
    Set<Integer> ports,
    Optional<Chip> chip,
    Map<Integer, PortMode> modes) {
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
    modes =
        ImmutableSortedMap.copyOf(Maps.filterValues(modes, mode -> !mode.equals(PortMode.DEFAULT)));
    checkArgument(
        chip.isPresent() == target.isTofino(), "a Tofino has a chip, and no other switch");
  }

  /** A switch whose ports have no speed or FEC. */
  public Switch(
      String name,
      Target target,
      Optional<HostAndPort> address,
      long deviceId,
      Scheduling scheduling,
      Set<Integer> ports,
      Optional<Chip> chip) {
    this(name, target, address, deviceId, scheduling, ports, chip, Map.of());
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

  /**
   * This switch, as started by Weir. Only a Tofino keeps its port modes, since only it has cables.
   */
  public Switch runningAs(Target kind, Optional<HostAndPort> at, Scheduling how) {
    return kind.isTofino()
        ? new Switch(name, kind, at, deviceId, how, ports, chip, modes)
        : new Switch(name, kind, at, deviceId, how, ports);
  }

  public PortMode mode(int port) {
    return modes.getOrDefault(port, PortMode.DEFAULT);
  }

  /**
   * The mode in which this Tofino opens a port.
   *
   * @param allPorts the switch's ports, on links or not, whose lanes this one must not take
   * @throws IllegalArgumentException if the chip has no such port
   */
  public PortMode.Resolved resolve(int port, BitRate rate, Set<Integer> allPorts) {
    return PortSpeeds.resolve(this, port, rate, allPorts);
  }

  @Internal
  public Switch withModes(Map<Integer, PortMode> changed) {
    return new Switch(name, target, address, deviceId, scheduling, ports, chip, changed);
  }

  @Override
  public String toString() {
    return name + address.map(at -> " (" + at + ")").orElse("");
  }
}
