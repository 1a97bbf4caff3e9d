package dev.weir.southbound;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.weir.pipeline.Change;
import dev.weir.pipeline.Entry;
import dev.weir.policy.Internal;
import dev.weir.southbound.internal.p4runtime.SlowCall;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.CounterData;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.PacketReplicationEngineEntry;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.RegisterEntry;
import p4.v1.P4RuntimeOuterClass.Replica;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/** Reads and writes one switch over a {@link Connection}, in the terms of one program. */
public final class P4RuntimeClient {
  private static final Duration DEADLINE = Duration.ofSeconds(10);
  private static final Duration PUSH_DEADLINE = Duration.ofSeconds(60);
  private static final int BATCH = 2000;

  /** One cell of a counter. */
  public record Count(long packets, long bytes) {}

  /** What a download showed of a pipeline that does not have this program's cookie. */
  private record Download(long term, Optional<Long> cookie, TofinoClient.Holding holding) {}

  private final Connection connection;
  private final Schema schema;
  private volatile @Nullable Download download;

  public P4RuntimeClient(Connection connection, Schema schema) {
    this.connection = connection;
    this.schema = schema;
  }

  /** Pushes the program, which erases all state, unless the switch has it. True if it pushed. */
  public boolean ensureProgram() throws SwitchException {
    boolean lacks = holding() != TofinoClient.Holding.THIS_BUILD;
    if (lacks) {
      push();
    }
    return lacks;
  }

  /** Throws unless the switch answers. A standby may call this too. */
  public void probe() throws SwitchException {
    config(GetForwardingPipelineConfigRequest.ResponseType.COOKIE_ONLY);
  }

  @Internal
  public TofinoClient.Holding holding() throws SwitchException {
    long term = connection.term();
    Optional<Long> cookie =
        config(GetForwardingPipelineConfigRequest.ResponseType.COOKIE_ONLY)
            .map(config -> config.getCookie().getCookie());
    if (cookie.equals(Optional.of(schema.cookie()))) {
      return TofinoClient.Holding.THIS_BUILD;
    }
    // Only a primary can push, so the last download stays valid while this term lasts.
    Download last = download;
    if (last != null
        && last.term() == term
        && last.cookie().equals(cookie)
        && connection.role() == Connection.Role.PRIMARY) {
      return last.holding();
    }
    TofinoClient.Holding holding =
        config(GetForwardingPipelineConfigRequest.ResponseType.ALL)
            .filter(ForwardingPipelineConfig::hasP4Info)
            .map(
                config ->
                    schema.describes(config)
                        ? TofinoClient.Holding.THIS_BUILD
                        : TofinoClient.Holding.ANOTHER_PROGRAM)
            .orElse(TofinoClient.Holding.NOTHING);
    download = new Download(term, cookie, holding);
    return holding;
  }

  @Internal
  public void push() throws SwitchException {
    download = null;
    try {
      SlowCall.await(
          P4RuntimeGrpc.newFutureStub(connection.channel)
              .withDeadlineAfter(PUSH_DEADLINE)
              .setForwardingPipelineConfig(
                  SetForwardingPipelineConfigRequest.newBuilder()
                      .setDeviceId(connection.deviceId)
                      .setElectionId(connection.electionId())
                      .setAction(SetForwardingPipelineConfigRequest.Action.VERIFY_AND_COMMIT)
                      .setConfig(schema.config())
                      .build()),
          connection.channel,
          DEADLINE);
    } catch (StatusRuntimeException e) {
      // BMv2 opens a stream for any device id, and reports a wrong id only here.
      if (String.valueOf(e.getStatus().getDescription()).contains("assign device")) {
        throw SwitchException.ofDevice(connection.deviceId, e);
      }
      throw SwitchException.of("push the pipeline to device " + connection.deviceId, e);
    }
  }

  /** Reads what the switch has and writes only the difference. Gives the number of writes. */
  public int reconcile(List<Entry> wanted) throws SwitchException {
    return change(entries(), wanted);
  }

  /** As {@link #reconcile}, for a switch whose entries are known. */
  public int change(List<Entry> present, List<Entry> wanted) throws SwitchException {
    int writes = 0;
    for (List<Change> step : Change.between(present, wanted)) {
      write(step);
      writes += step.size();
    }
    return writes;
  }

  /** Makes each of these clone sessions lead to its one port. Gives the number of writes. */
  public int ensureCloneSessions(Map<Integer, Integer> ports) throws SwitchException {
    List<CloneSessionEntry> sessions = new ArrayList<>();
    ports.forEach(
        (id, port) ->
            sessions.add(
                CloneSessionEntry.newBuilder()
                    .setSessionId(id)
                    .addReplicas(Replica.newBuilder().setEgressPort(port).setInstance(1))
                    .build()));
    return ensure(sessions);
  }

  @Internal
  public Map<Integer, CloneSessionEntry> cloneSessions() throws SwitchException {
    return Maps.uniqueIndex(
        Lists.transform(
            read(List.of(entity(CloneSessionEntry.getDefaultInstance()))),
            found -> found.getPacketReplicationEngineEntry().getCloneSessionEntry()),
        CloneSessionEntry::getSessionId);
  }

  @Internal
  public int ensure(List<CloneSessionEntry> sessions) throws SwitchException {
    Map<Integer, CloneSessionEntry> present = sessions.isEmpty() ? Map.of() : cloneSessions();
    List<Update> updates = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (CloneSessionEntry wanted : sessions) {
      int id = wanted.getSessionId();
      if (!Objects.equals(wanted, present.get(id))) {
        updates.add(
            Update.newBuilder()
                .setType(present.containsKey(id) ? Update.Type.MODIFY : Update.Type.INSERT)
                .setEntity(entity(wanted))
                .build());
        names.add("clone session " + id);
      }
    }
    if (!updates.isEmpty()) {
      write(updates, names);
    }
    return updates.size();
  }

  private static Entity entity(CloneSessionEntry session) {
    return Entity.newBuilder()
        .setPacketReplicationEngineEntry(
            PacketReplicationEngineEntry.newBuilder().setCloneSessionEntry(session))
        .build();
  }

  /** The entries of the tables that the controller owns. */
  public List<Entry> entries() throws SwitchException {
    List<Entity> query =
        schema.ownTables().stream()
            .map(
                id ->
                    Entity.newBuilder()
                        .setTableEntry(TableEntry.newBuilder().setTableId(id))
                        .build())
            .toList();
    return read(query).stream().map(entity -> schema.decode(entity.getTableEntry())).toList();
  }

  public boolean hasCounter(String name) {
    return schema.hasCounter(name);
  }

  /** Some cells of a counter, by index. */
  public Map<Integer, Count> counts(String counter, Collection<Integer> indices)
      throws SwitchException {
    return counts(indices.stream().map(index -> schema.counterCell(counter, index)).toList());
  }

  /** Every cell of a counter, by one wildcard. */
  @Internal
  public Map<Integer, Count> allCounts(String counter) throws SwitchException {
    Entity.Builder query = schema.counterCell(counter, 0).toBuilder();
    query.getCounterEntryBuilder().clearIndex();
    return counts(List.of(query.build()));
  }

  private Map<Integer, Count> counts(List<Entity> query) throws SwitchException {
    List<Entity> found = read(query);
    Map<Integer, Count> counts = Maps.newHashMapWithExpectedSize(found.size());
    for (Entity entity : found) {
      CounterData data = entity.getCounterEntry().getData();
      counts.put(
          (int) entity.getCounterEntry().getIndex().getIndex(),
          new Count(data.getPacketCount(), data.getByteCount()));
    }
    return counts;
  }

  /** Some cells of a register of up to 32 bits, in the order asked for. */
  @Internal
  public List<Integer> registers(String register, List<Integer> indices) throws SwitchException {
    Map<Long, Integer> values = new HashMap<>();
    for (Entity found :
        read(
            Lists.transform(
                indices,
                index -> Entity.newBuilder().setRegisterEntry(cell(register, index)).build()))) {
      RegisterEntry cell = found.getRegisterEntry();
      values.put(
          cell.getIndex().getIndex(), Schema.number(cell.getData().getBitstring()).intValue());
    }
    return indices.stream().map(index -> values.getOrDefault((long) index, 0)).toList();
  }

  @Internal
  public void setRegisters(String register, Map<Integer, Integer> values) throws SwitchException {
    List<Update> updates = new ArrayList<>();
    values.forEach(
        (index, value) -> {
          RegisterEntry.Builder cell = cell(register, index);
          cell.getDataBuilder()
              .setBitstring(Schema.shortest(BigInteger.valueOf(Integer.toUnsignedLong(value))));
          updates.add(
              Update.newBuilder()
                  .setType(Update.Type.MODIFY)
                  .setEntity(Entity.newBuilder().setRegisterEntry(cell))
                  .build());
        });
    for (List<Update> batch : Lists.partition(updates, BATCH)) {
      write(batch, Collections.nCopies(batch.size(), register));
    }
  }

  private RegisterEntry.Builder cell(String register, int index) {
    RegisterEntry.Builder cell =
        RegisterEntry.newBuilder().setRegisterId(schema.registerId(register));
    cell.getIndexBuilder().setIndex(index);
    return cell;
  }

  /** Makes the changes, in no particular order. Those that do not fail stay made. */
  public void write(List<Change> changes) throws SwitchException {
    for (List<Change> batch : Lists.partition(changes, BATCH)) {
      write(schema.batches.encode(batch), batch);
    }
  }

  /** {@code names} says, for messages, what each update is. */
  private void write(List<Update> updates, List<?> names) throws SwitchException {
    try {
      stub()
          .write(
              WriteRequest.newBuilder()
                  .setDeviceId(connection.deviceId)
                  .setElectionId(connection.electionId())
                  .addAllUpdates(updates)
                  .build());
    } catch (StatusRuntimeException e) {
      throw SwitchException.ofBatch("write", e, names, P4RuntimeClient::reason);
    }
  }

  private static Status reason(Any detail) throws InvalidProtocolBufferException {
    P4RuntimeOuterClass.Error error = detail.unpack(P4RuntimeOuterClass.Error.class);
    return Status.fromCodeValue(error.getCanonicalCode()).withDescription(error.getMessage());
  }

  private List<Entity> read(List<Entity> query) throws SwitchException {
    List<Entity> found = new ArrayList<>();
    for (List<Entity> batch : Lists.partition(query, BATCH)) {
      try {
        stub()
            .read(
                ReadRequest.newBuilder()
                    .setDeviceId(connection.deviceId)
                    .addAllEntities(batch)
                    .build())
            .forEachRemaining(response -> found.addAll(response.getEntitiesList()));
      } catch (StatusRuntimeException e) {
        throw SwitchException.ofBatch(
            "read", e, Lists.transform(batch, schema::nameOf), P4RuntimeClient::reason);
      }
    }
    return found;
  }

  private Optional<ForwardingPipelineConfig> config(
      GetForwardingPipelineConfigRequest.ResponseType part) throws SwitchException {
    try {
      ForwardingPipelineConfig config =
          stub()
              .getForwardingPipelineConfig(
                  GetForwardingPipelineConfigRequest.newBuilder()
                      .setDeviceId(connection.deviceId)
                      .setResponseType(part)
                      .build())
              .getConfig();
      return Optional.of(config);
    } catch (StatusRuntimeException e) {
      // This is how BMv2 says that it has no pipeline yet.
      if (e.getStatus().getCode() == Status.Code.FAILED_PRECONDITION) {
        return Optional.empty();
      }
      throw SwitchException.of("read the pipeline", e);
    }
  }

  private P4RuntimeGrpc.P4RuntimeBlockingStub stub() {
    return P4RuntimeGrpc.newBlockingStub(connection.channel).withDeadlineAfter(DEADLINE);
  }
}
