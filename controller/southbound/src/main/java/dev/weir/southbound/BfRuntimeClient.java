package dev.weir.southbound;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Streams;
import com.google.common.primitives.Ints;
import com.google.protobuf.ByteString;
import dev.weir.pipeline.Change;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Setting;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.TofinoSettings;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.protocol.tofino.Bf;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/** A Tofino under the SDE's bf_switchd. */
final class BfRuntimeClient implements TofinoClient {
  private static final int CONTROLLER = 87;
  static final int INSPECTOR = 88;

  private static final int FIRST_MEMBER = 1 << 16;

  private static final OptionalInt WHOLE_CHIP = OptionalInt.empty();

  private final Chip chip;
  private final TofinoBuild build;
  private final BfConnection connection;
  private volatile String program;
  private volatile BfSchema fixed = new BfSchema(ByteString.copyFromUtf8("{}"));

  BfRuntimeClient(Switch device, Access access, TofinoBuild build, int client, Runnable onRole) {
    this.chip = device.chip().orElseThrow();
    this.build = build;
    this.program = build.program.getName();
    connection =
        new BfConnection(
            device.address().orElseThrow(),
            Ints.saturatedCast(device.deviceId()),
            client,
            access,
            onRole);
  }

  /** A frozen member's stream stays open, so its successor needs another id. */
  static int controllerId(Access access) {
    return access
        .tenure()
        .map(tenure -> FIRST_MEMBER + (int) (tenure.revision() % (1 << 30)))
        .orElse(CONTROLLER);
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
    Bf.Running running = connection.running();
    fixed = new BfSchema(running.getFixed().getSchema());
    Chip other = chip == Chip.TOFINO1 ? Chip.TOFINO2 : Chip.TOFINO1;
    if (fixed.has(TofinoSettings.managerTable(other, "port.cfg"))) {
      throw new SwitchException("is a " + Words.of(other) + "; correct its \"chip\"");
    }
    for (Bf.Program present : running.getProgramsList()) {
      // One that the operator has loaded has a name of their choosing, and is known by its tables.
      if (present.getName().startsWith(TofinoBuild.NAME_PREFIX)
          ? present.getName().equals(build.program.getName())
          : new BfSchema(present.getSchema()).sameAs(build.bfSchema)) {
        program = present.getName();
        return Holding.THIS_BUILD;
      }
    }
    return running.getProgramsCount() == 0 ? Holding.NOTHING : Holding.ANOTHER_PROGRAM;
  }

  @Override
  public void push() throws SwitchException {
    connection.push(build.program);
    if (holding() != Holding.THIS_BUILD) {
      throw new SwitchException("took the pipeline, and does not run it");
    }
  }

  @Override
  public Wiring locate(Set<Integer> ports) throws SwitchException {
    Set<Long> open = present(Setting.PORTS, "$DEV_PORT");
    Map<Integer, Wiring.Place> places = new HashMap<>();
    for (int port : ports) {
      int devicePort = Endpoint.isFrontPanel(port) ? devicePort(port) : port;
      Wiring.Place usual = Wiring.Place.usual(chip, devicePort);
      places.put(port, open.contains((long) devicePort) ? carved(usual) : usual);
    }
    return new Wiring(places);
  }

  @Override
  public List<Setting> closedPorts(TofinoPlan plan) throws SwitchException {
    Set<Long> open = present(Setting.PORTS, "$DEV_PORT");
    return TofinoSettings.ports(plan).stream()
        .filter(port -> !open.containsAll(port.key().values()))
        .toList();
  }

  @Override
  public List<Setting> unmet(TofinoPlan plan) throws SwitchException {
    List<Setting> unmet = new ArrayList<>();
    for (Setting setting : TofinoSettings.of(plan)) {
      if (isNew(setting) || !meets(read(setting.table(), setting.pipe(), setting.key()), setting)) {
        unmet.add(setting);
      }
    }
    return unmet;
  }

  @Override
  public void set(List<Setting> settings) throws SwitchException {
    for (Map.Entry<OptionalInt, Collection<Setting>> group :
        Multimaps.index(settings, Setting::pipe).asMap().entrySet()) {
      List<Bf.Update> updates = new ArrayList<>();
      for (Setting setting : group.getValue()) {
        BfTable table = fixed.table(setting.table());
        updates.add(
            update(
                isNew(setting) ? Bf.Update.Kind.INSERT : Bf.Update.Kind.MODIFY,
                table
                    .row(exactly(setting.key()))
                    .setData(table.data(setting.action(), setting.data()))));
      }
      connection.write(program, group.getKey(), updates, List.copyOf(group.getValue()));
    }
  }

  @Override
  public List<Entry> entries() throws SwitchException {
    List<Entry> entries = new ArrayList<>();
    for (BfTable table : build.bfSchema.ownTables()) {
      for (BfTable.Read row : all(table)) {
        entries.add(
            new Entry(
                new Entry.Key(table.name(), row.key()),
                row.action(),
                Maps.toMap(row.data().keySet(), row::number)));
      }
    }
    return entries;
  }

  @Override
  public void write(List<Change> changes) throws SwitchException {
    List<Bf.Update> updates = new ArrayList<>();
    for (Change change : changes) {
      Bf.Row.Builder row = build.bfSchema.encode(change.entry());
      updates.add(
          update(
              Bf.Update.Kind.valueOf(change.kind().name()),
              change.kind() == Change.Kind.DELETE ? row.clearData() : row));
    }
    connection.write(program, WHOLE_CHIP, updates, changes);
  }

  @Override
  public Map<Integer, P4RuntimeClient.Count> counts(String counter, Collection<Integer> indices)
      throws SwitchException {
    Map<Integer, P4RuntimeClient.Count> counts = new HashMap<>();
    Streams.forEachPair(
        indices.stream(),
        cells(counter, "$COUNTER_INDEX", WHOLE_CHIP, indices).stream(),
        (index, row) ->
            counts.put(
                index,
                new P4RuntimeClient.Count(
                    row.data().containsKey("$COUNTER_SPEC_PKTS")
                        ? row.number("$COUNTER_SPEC_PKTS").longValue()
                        : 0,
                    row.number("$COUNTER_SPEC_BYTES").longValue())));
    return counts;
  }

  @Override
  public List<Integer> registers(String register, int pipe, List<Integer> indices)
      throws SwitchException {
    // A register has one scope for the chip, and a read gives its value in each pipe in turn.
    return cells(register, "$REGISTER_INDEX", WHOLE_CHIP, indices).stream()
        .map(row -> ((BigInteger) row.data().get(register + ".f1").get(pipe)).intValue())
        .toList();
  }

  @Override
  public void setRegisters(String register, Map<Integer, Integer> values) throws SwitchException {
    BfTable table = build.bfSchema.table(register);
    List<Bf.Update> updates = new ArrayList<>();
    values.forEach(
        (index, value) ->
            updates.add(
                update(
                    Bf.Update.Kind.MODIFY,
                    table
                        .row(exactly(Map.of("$REGISTER_INDEX", (long) index)))
                        .setData(
                            table.data(
                                Optional.empty(),
                                Map.of(register + ".f1", Integer.toUnsignedLong(value)))))));
    connection.write(program, WHOLE_CHIP, updates, Collections.nCopies(updates.size(), register));
  }

  @Override
  public void close() {
    connection.close();
  }

  private int devicePort(int port) throws SwitchException {
    try {
      Map<String, Long> key =
          Map.of("$CONN_ID", (long) Endpoint.cage(port), "$CHNL_ID", (long) Endpoint.lane(port));
      return read("$PORT_HDL_INFO", WHOLE_CHIP, key).number("$DEV_PORT").intValue();
    } catch (SwitchException e) {
      throw new SwitchException(
          "cannot find port " + Endpoint.portName(port) + ": " + e.getMessage(), e);
    }
  }

  private Wiring.Place carved(Wiring.Place usual) throws SwitchException {
    BfTable.Read row =
        read(
            TofinoSettings.managerTable(chip, "port.cfg"),
            OptionalInt.of(usual.pipe()),
            Map.of("dev_port", (long) usual.devicePort()));
    // The list has a place for every id, and those past the port's own queues repeat the first
    // ones.
    List<Integer> queues =
        row.data().get("egress_qid_queues").stream()
            .limit(row.number("port_queues_count").intValue())
            .map(queue -> ((BigInteger) queue).intValue())
            .toList();
    return new Wiring.Place(usual.devicePort(), row.number("pg_id").intValue(), queues);
  }

  /** The traffic manager's rows are always there. Ports and mirror sessions are made. */
  private boolean isNew(Setting setting) throws SwitchException {
    return setting.table().equals(Setting.PORTS)
        || (setting.table().equals(Setting.MIRRORS)
            && !present(Setting.MIRRORS, "$sid").containsAll(setting.key().values()));
  }

  private Set<Long> present(String table, String field) throws SwitchException {
    return all(fixed.table(table)).stream()
        .map(row -> ((Entry.Match.Exact) requireNonNull(row.key().get(field))).value().longValue())
        .collect(toSet());
  }

  private static boolean meets(BfTable.Read row, Setting setting) {
    return row.action().equals(setting.action().orElse(""))
        && setting.data().entrySet().stream()
            .allMatch(
                wanted ->
                    row.data().get(wanted.getKey()).stream()
                        .anyMatch(held -> same(wanted.getKey(), wanted.getValue(), held)));
  }

  /** A shaper rounds what it is given, and the lowest and highest priorities have two names. */
  private static boolean same(String field, Object wanted, Object held) {
    if (wanted instanceof Long number
        && held instanceof BigInteger actual
        && field.startsWith("max_")) {
      return Math.abs(actual.doubleValue() - number) <= 0.01 * number;
    }
    return wanted
        .toString()
        .equals(Map.of("LOW", "0", "HIGH", "7").getOrDefault(held.toString(), held.toString()));
  }

  private List<BfTable.Read> all(BfTable table) throws SwitchException {
    return connection
        .read(program, WHOLE_CHIP, List.of(Bf.Row.newBuilder().setTable(table.id()).build()))
        .stream()
        .filter(row -> !row.getIsDefault())
        .map(table::decode)
        .toList();
  }

  private BfTable.Read read(String name, OptionalInt pipe, Map<String, Long> key)
      throws SwitchException {
    BfTable table = fixed.table(name);
    return table.decode(
        connection.read(program, pipe, List.of(table.row(exactly(key)).build())).stream()
            .findFirst()
            .orElseThrow(() -> new SwitchException("has no row " + key + " in " + name)));
  }

  private List<BfTable.Read> cells(
      String name, String index, OptionalInt pipe, Collection<Integer> indices)
      throws SwitchException {
    BfTable table = build.bfSchema.table(name);
    Bf.Flags fresh = Bf.Flags.newBuilder().setFromHardware(true).build();
    List<Bf.Row> query =
        indices.stream()
            .map(at -> table.row(exactly(Map.of(index, (long) at))).setFlags(fresh).build())
            .toList();
    return connection.read(program, pipe, query).stream().map(table::decode).toList();
  }

  private static Map<String, Entry.Match> exactly(Map<String, Long> key) {
    return Maps.transformValues(key, value -> new Entry.Match.Exact(BigInteger.valueOf(value)));
  }

  private static Bf.Update update(Bf.Update.Kind kind, Bf.Row.Builder row) {
    return Bf.Update.newBuilder().setKind(kind).setItem(Bf.Item.newBuilder().setRow(row)).build();
  }
}
