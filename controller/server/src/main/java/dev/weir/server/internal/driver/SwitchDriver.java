package dev.weir.server.internal.driver;

import dev.weir.pipeline.PortReading;
import dev.weir.server.Answer;
import dev.weir.server.Intent;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SwitchException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** One connection to a switch, with all that depends on the kind of switch. It is not reopened. */
public interface SwitchDriver extends AutoCloseable {
  /** What it took to bring a switch to its plan. */
  record Writes(boolean pushed, int entries, int settings) {}

  /** What need not be checked as the switch is brought to an intent. */
  enum Trust {
    /** No intent has been applied on this connection. */
    NOTHING,
    /** Its ports lead where they did, but someone may have changed its tables. */
    WIRING,
    /** It holds what was last written. If it does not, a write fails or the next check finds it. */
    LAST_WRITES
  }

  Connection.Role role();

  default void requirePrimary() throws SwitchException {
    if (role() != Connection.Role.PRIMARY) {
      throw notPrimary();
    }
  }

  static SwitchException notPrimary() {
    return new SwitchException("Weir is not connected to it as primary");
  }

  Optional<SwitchException> failure();

  /** Throws unless the switch answers, whoever is primary. */
  void probe() throws SwitchException;

  Writes apply(Intent intent, Trust trust) throws SwitchException;

  /** What the switch has seen that is wrong with the network around it. */
  default List<String> warnings(Intent intent) throws SwitchException {
    return List.of();
  }

  /**
   * Finds out whether the switch forwards. This and then {@link #downPorts} are called every few
   * seconds while Weir is primary. They are called by one task, which is not the one that calls
   * {@link #apply}.
   */
  default Diagnosis diagnose(Intent intent) throws SwitchException {
    return Diagnosis.of(Diagnosis.Verdict.unknown("Weir sends no probes through a Tofino"));
  }

  /** The ports of the topology that the switch reports to be down. Throws if it cannot tell. */
  default Set<Integer> downPorts(Intent intent) throws SwitchException {
    return Set.of();
  }

  /** Runs one turn of the control loops that poll. A simulation calls it in virtual time. */
  default Answer poll(Duration now) throws SwitchException {
    return () -> {};
  }

  /** What {@link Writes#settings} counts, as words that follow the number. */
  String settingsLabel();

  /** Whether a reading says how far the depth bridge's estimate is from the true depth. */
  boolean readsBridgeError();

  /** The pipeline's own number for a port of the topology. */
  int devicePort(int port) throws SwitchException;

  Map<Integer, P4RuntimeClient.Count> counts(String counter, Collection<Integer> indices)
      throws SwitchException;

  PortReading reading(int port) throws SwitchException;

  @Override
  void close();
}
