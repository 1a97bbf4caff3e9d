package dev.weir.southbound.internal.stratum;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.weir.pipeline.Change;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Setting;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.TofinoSettings;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.Switch;
import dev.weir.southbound.Access;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.TofinoBuild;
import dev.weir.southbound.TofinoClient;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.Replica;

/**
 * A Tofino under Stratum. Its ports and queues are in its chassis config, which Weir does not set.
 */
public final class StratumClient implements TofinoClient {
  /**
   * Stratum ends a stream that has no election id, though P4Runtime allows a standby to have none.
   */
  private static final int LOWEST_ELECTION_ID = 1;

  private final Connection connection;
  private final P4RuntimeClient client;
  private final StratumPorts ports;

  public StratumClient(Switch device, Access access, TofinoBuild build, Runnable onRole) {
    connection =
        new Connection(
            device.address().orElseThrow(),
            device.deviceId(),
            access,
            LOWEST_ELECTION_ID,
            onRole,
            packet -> {});
    client = new P4RuntimeClient(connection, build.schema);
    ports = new StratumPorts(connection.channel);
  }

  @Override
  public Connection.Role role() {
    return connection.role();
  }

  @Override
  public Optional<SwitchException> failure() {
    return connection.failure();
  }

  @Override
  public Holding holding() throws SwitchException {
    return client.holding();
  }

  @Override
  public void probe() throws SwitchException {
    client.probe();
  }

  @Override
  public void push() throws SwitchException {
    client.push();
  }

  @Override
  public Wiring locate(Set<Integer> numbers) throws SwitchException {
    return ports.locate(numbers);
  }

  @Override
  public Map<Integer, PortState> portStates(Wiring wiring) throws SwitchException {
    return ports.states(wiring);
  }

  @Override
  public List<Setting> closedPorts(TofinoPlan plan) {
    return List.of();
  }

  @Override
  public List<Setting> unmet(TofinoPlan plan) throws SwitchException {
    Setting mirror = TofinoSettings.mirror(plan);
    CloneSessionEntry wanted = session(mirror);
    return wanted.equals(client.cloneSessions().get(wanted.getSessionId()))
        ? List.of()
        : List.of(mirror);
  }

  @Override
  public void set(List<Setting> settings) throws SwitchException {
    client.ensure(Lists.transform(settings, StratumClient::session));
  }

  @Override
  public List<Entry> entries() throws SwitchException {
    return client.entries();
  }

  @Override
  public void write(List<Change> changes) throws SwitchException {
    client.write(changes);
  }

  @Override
  public Map<Integer, P4RuntimeClient.Count> counts(String counter, Collection<Integer> indices)
      throws SwitchException {
    // For each entity that is asked for, Stratum copies the whole counter from the chip, and adds a
    // line to a log on its disk.
    return indices.size() <= 1
        ? client.counts(counter, indices)
        : Map.copyOf(Maps.filterKeys(client.allCounts(counter), Set.copyOf(indices)::contains));
  }

  @Override
  public List<Integer> registers(String register, int pipe, List<Integer> indices)
      throws SwitchException {
    if (pipe != 0) {
      throw new SwitchException(
          "Stratum reads registers in pipe 0 alone, and this port is in pipe " + pipe);
    }
    // Reading a register's cell costs as much as a counter's, but a wildcard read cannot be used.
    // For that, Stratum asks the SDE how many rows are in use, and the SDE refuses to say for a
    // register.
    return client.registers(register, indices);
  }

  @Override
  public void setRegisters(String register, Map<Integer, Integer> values) throws SwitchException {
    client.setRegisters(register, values);
  }

  @Override
  public void close() {
    connection.close();
  }

  /** Stratum takes one replica, whose instance is 0. */
  private static CloneSessionEntry session(Setting mirror) {
    return CloneSessionEntry.newBuilder()
        .setSessionId(TofinoPlan.NOTE_SESSION)
        .setPacketLengthBytes(TofinoPlan.NOTE_BYTES)
        .addReplicas(
            Replica.newBuilder()
                .setEgressPort(
                    ((Long) requireNonNull(mirror.data().get("$ucast_egress_port"))).intValue()))
        .build();
  }
}
