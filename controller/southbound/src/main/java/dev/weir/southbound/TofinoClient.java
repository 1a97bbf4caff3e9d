package dev.weir.southbound;

import dev.weir.pipeline.Change;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Setting;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.BitRate;
import dev.weir.policy.Switch;
import dev.weir.southbound.internal.bfrt.BfRuntimeClient;
import dev.weir.southbound.internal.stratum.StratumClient;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** One connection to a Tofino, by whichever protocol it speaks. It is not reopened. */
public interface TofinoClient extends AutoCloseable {
  /** What a switch is running. */
  enum Holding {
    NOTHING,
    THIS_BUILD,
    ANOTHER_PROGRAM
  }

  /**
   * A port as the switch has it.
   *
   * @param speed empty if the port is not open, or the switch does not say
   */
  record PortState(boolean up, Optional<BitRate> speed) {}

  /** Connects in the background. {@code onRole} runs on gRPC's threads, and must not block. */
  static TofinoClient control(Switch device, Access access, TofinoBuild build, Runnable onRole) {
    return device.target() == Switch.Target.STRATUM
        ? new StratumClient(device, access, build, onRole)
        : new BfRuntimeClient(device, access, build, BfRuntimeClient.controllerId(access), onRole);
  }

  /** As {@link #control}, only to read, so that it can be done beside a running controller. */
  static TofinoClient inspect(Switch device, Access access, TofinoBuild build, Runnable onRole) {
    return device.target() == Switch.Target.STRATUM
        ? new StratumClient(device, access, build, onRole)
        : new BfRuntimeClient(device, access, build, BfRuntimeClient.INSPECTOR, onRole);
  }

  Connection.Role role();

  /** Why the connection ended, if it has. */
  Optional<SwitchException> failure();

  /** Asks cheaply, and downloads the pipeline only if it may have changed since the last time. */
  Holding holding() throws SwitchException;

  /** Throws unless the switch answers. A standby may call this too. */
  default void probe() throws SwitchException {
    holding();
  }

  /** Loads the build, which empties the switch and takes its ports down. */
  void push() throws SwitchException;

  /** Where these ports of the topology are. A port has the default queues until it is open. */
  Wiring locate(Set<Integer> ports) throws SwitchException;

  /** Where these ports will be after a push; empty if the switch cannot say until then. */
  default Optional<Wiring> locateBeforePush(Set<Integer> ports) throws SwitchException {
    return Optional.of(locate(ports));
  }

  /**
   * The states by the port's number in the topology. A port that the switch does not report is left
   * out.
   */
  default Map<Integer, PortState> portStates(Wiring wiring) throws SwitchException {
    return Map.of();
  }

  /**
   * The settings that open the plan's ports that the switch lacks, or has at another speed or FEC
   * than the topology gives. Empty where Weir cannot open ports.
   */
  List<Setting> closedPorts(TofinoPlan plan) throws SwitchException;

  /** The settings that the switch does not yet have as planned, of those that Weir can set. */
  List<Setting> unmet(TofinoPlan plan) throws SwitchException;

  void set(List<Setting> settings) throws SwitchException;

  /** The entries of the tables that the controller owns. */
  List<Entry> entries() throws SwitchException;

  /** Makes the changes, in no particular order. Those that do not fail stay made. */
  void write(List<Change> changes) throws SwitchException;

  /** Some cells of a counter, added up over the pipes. */
  Map<Integer, P4RuntimeClient.Count> counts(String counter, Collection<Integer> indices)
      throws SwitchException;

  /** Some cells of a register in one pipe, in the order asked for. */
  List<Integer> registers(String register, int pipe, List<Integer> indices) throws SwitchException;

  /** Sets cells of a register, in every pipe. */
  void setRegisters(String register, Map<Integer, Integer> values) throws SwitchException;

  @Override
  void close();
}
