package dev.weir.server;

import dev.weir.pipeline.PortReading;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SwitchException;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;

/** One connection to a switch, with all that depends on the kind of switch. It is not reopened. */
interface Link extends AutoCloseable {
  /** What it took to bring a switch to its plan. */
  record Writes(boolean pushed, int entries, int settings) {}

  Connection.Role role();

  Optional<SwitchException> failure();

  /**
   * Brings the switch to the intent. {@code afresh} if none has been applied on this connection.
   */
  Writes apply(Intent intent, boolean afresh) throws SwitchException;

  /** The pipeline's own number for a port of the topology. */
  int devicePort(int port) throws SwitchException;

  Map<Integer, P4RuntimeClient.Count> counts(String counter, Collection<Integer> indices)
      throws SwitchException;

  PortReading reading(int port) throws SwitchException;

  @Override
  void close();
}
