package dev.weir.southbound;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.weir.pipeline.Change;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Setting;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.TofinoSettings;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Switch;
import dev.weir.protocol.tofino.Gnmi;
import dev.weir.protocol.tofino.gNMIGrpc;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.Replica;

/**
 * A Tofino under Stratum. Its ports and queues are in its chassis config, which Weir does not set.
 */
final class StratumClient implements TofinoClient {
  private static final Duration DEADLINE = Duration.ofSeconds(10);

  /** Stratum ends a stream that has no election id, though P4Runtime lets a backup go without. */
  private static final int LOWEST_ELECTION_ID = 1;

  private final Connection connection;
  private final P4RuntimeClient client;

  StratumClient(Switch device, Access access, TofinoBuild build, Runnable onRole) {
    connection =
        new Connection(
            device.address().orElseThrow(),
            device.deviceId(),
            access,
            LOWEST_ELECTION_ID,
            onRole,
            packet -> {});
    client = new P4RuntimeClient(connection, build.schema);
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
  public void push() throws SwitchException {
    client.push();
  }

  @Override
  public Wiring locate(Set<Integer> ports) throws SwitchException {
    Map<Integer, Wiring.Place> places = new HashMap<>();
    for (int port : ports) {
      places.put(
          port,
          Wiring.Place.usual(Chip.TOFINO1, Endpoint.isFrontPanel(port) ? devicePort(port) : port));
    }
    return new Wiring(places);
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
    return client.counts(counter, indices);
  }

  @Override
  public List<Integer> registers(String register, int pipe, List<Integer> indices)
      throws SwitchException {
    if (pipe != 0) {
      throw new SwitchException(
          "Stratum reads registers in pipe 0 alone, and this port is in pipe " + pipe);
    }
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

  /**
   * Stratum gives a port's number for P4Runtime as its ifindex, under its name in the chassis
   * config.
   */
  private int devicePort(int port) throws SwitchException {
    String name = Endpoint.portName(port);
    Gnmi.Question.Builder question =
        Gnmi.Question.newBuilder().setEncoding(Gnmi.Question.Encoding.PROTO);
    Gnmi.Path.Builder path = question.addPathsBuilder();
    List.of("interfaces", "interface", "state", "ifindex")
        .forEach(step -> path.addStepsBuilder().setName(step));
    path.getStepsBuilder(1).putKeys("name", name);
    try {
      return gNMIGrpc
          .newBlockingStub(connection.channel)
          .withDeadlineAfter(DEADLINE)
          .get(question.build())
          .getBatchesList()
          .stream()
          .flatMap(batch -> batch.getLeavesList().stream())
          .map(leaf -> (int) leaf.getValue().getNumber())
          .findFirst()
          .orElseThrow(() -> new SwitchException("its chassis config has no port named " + name));
    } catch (StatusRuntimeException e) {
      throw SwitchException.of("find the port named " + name + " in its chassis config", e);
    }
  }
}
