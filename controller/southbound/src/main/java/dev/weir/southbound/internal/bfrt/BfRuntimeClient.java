package dev.weir.southbound.internal.bfrt;

import static dev.weir.southbound.internal.bfrt.BfTables.WHOLE_CHIP;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Streams;
import com.google.common.primitives.Ints;
import dev.weir.pipeline.Change;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Setting;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.TofinoSettings;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.Chip;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.protocol.tofino.Bf;
import dev.weir.southbound.Access;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.TofinoBuild;
import dev.weir.southbound.TofinoClient;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A Tofino under the SDE's bf_switchd. */
public final class BfRuntimeClient implements TofinoClient {
  private static final int CONTROLLER = 87;
  public static final int INSPECTOR = 88;

  private static final int FIRST_MEMBER = 1 << 16;

  /** What a switch with no program calls its fixed tables, and reports as a program. */
  private static final String NO_PROGRAM = "$SHARED";

  /** What a download showed, which stays valid until the next push. */
  private record Download(Holding holding, BfTables fixed, long pushesHeard) {}

  private final Chip chip;
  private final TofinoBuild build;
  private final BfConnection connection;
  private volatile Optional<Download> download = Optional.empty();

  public BfRuntimeClient(
      Switch device, Access access, TofinoBuild build, int client, Runnable onRole) {
    this.chip = device.chip().orElseThrow();
    this.build = build;
    connection =
        new BfConnection(
            device.address().orElseThrow(),
            Ints.saturatedCast(device.deviceId()),
            client,
            access,
            onRole);
  }

  /** A frozen member's stream stays open, so its successor needs another id. */
  public static int controllerId(Access access) {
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
    Optional<Download> last = download;
    if (last.isPresent()
        && last.get().pushesHeard() == connection.pushesHeard()
        && connection.runs(last.get().fixed().program())) {
      return last.get().holding();
    }
    return download();
  }

  @Override
  public void push() throws SwitchException {
    connection.push(build.program);
    // The server reports success even if it could not save or load the program.
    if (download() != Holding.THIS_BUILD) {
      throw new SwitchException(
          "took the pipeline, and does not run it; its bf_drivers.log says why");
    }
  }

  @Override
  public Wiring locate(Set<Integer> ports) throws SwitchException {
    return ports().locate(ports);
  }

  @Override
  public Optional<Wiring> locateBeforePush(Set<Integer> ports) throws SwitchException {
    return download.isPresent() ? Optional.of(ports().uncarved(ports)) : Optional.empty();
  }

  @Override
  public Map<Integer, PortState> portStates(Wiring wiring) throws SwitchException {
    return ports().states(wiring);
  }

  @Override
  public List<Setting> closedPorts(TofinoPlan plan) throws SwitchException {
    return ports().unmet(plan);
  }

  @Override
  public List<Setting> unmet(TofinoPlan plan) throws SwitchException {
    List<Setting> settings = TofinoSettings.of(plan);
    Set<Setting> met = new HashSet<>();
    for (Collection<Setting> alike :
        Multimaps.index(settings, setting -> List.of(setting.table(), setting.pipe()))
            .asMap()
            .values()) {
      List<Setting> group = List.copyOf(alike);
      Setting first = group.get(0);
      if (!isNew(first)) {
        List<BfTable.Read> rows =
            fixed().rows(first.table(), first.pipe(), Lists.transform(group, Setting::key));
        IntStream.range(0, group.size())
            .filter(i -> meets(rows.get(i), group.get(i)))
            .forEach(i -> met.add(group.get(i)));
      }
    }
    return settings.stream().filter(setting -> !met.contains(setting)).toList();
  }

  @Override
  public void set(List<Setting> settings) throws SwitchException {
    Predicate<Setting> isPort = setting -> setting.table().equals(Setting.PORTS);
    if (settings.stream().anyMatch(isPort)) {
      ports().set(settings.stream().filter(isPort).toList());
    }
    List<Setting> others = settings.stream().filter(isPort.negate()).toList();
    for (Map.Entry<OptionalInt, Collection<Setting>> group :
        Multimaps.index(others, Setting::pipe).asMap().entrySet()) {
      List<Bf.Update> updates = new ArrayList<>();
      for (Setting setting : group.getValue()) {
        updates.add(
            fixed()
                .update(isNew(setting) ? Bf.Update.Kind.INSERT : Bf.Update.Kind.MODIFY, setting));
      }
      fixed().write(group.getKey(), updates, List.copyOf(group.getValue()));
    }
  }

  @Override
  public List<Entry> entries() throws SwitchException {
    List<Entry> entries = new ArrayList<>();
    for (BfTable table : build.bfSchema.ownTables()) {
      for (BfTable.Read row : own().all(table.name())) {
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
      updates.add(
          BfTables.update(
              Bf.Update.Kind.valueOf(change.kind().name()), build.bfSchema.encode(change.entry())));
    }
    own().write(WHOLE_CHIP, updates, changes);
  }

  @Override
  public Map<Integer, P4RuntimeClient.Count> counts(String counter, Collection<Integer> indices)
      throws SwitchException {
    Map<Integer, P4RuntimeClient.Count> counts = new HashMap<>();
    Streams.forEachPair(
        indices.stream(),
        own().cells(counter, "$COUNTER_INDEX", List.copyOf(indices)).stream(),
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
    return own().cells(register, "$REGISTER_INDEX", indices).stream()
        .map(row -> ((BigInteger) row.data().get(register + ".f1").get(pipe)).intValue())
        .toList();
  }

  @Override
  public void setRegisters(String register, Map<Integer, Integer> values) throws SwitchException {
    BfTables own = own();
    List<Bf.Update> updates = new ArrayList<>();
    values.forEach(
        (index, value) ->
            updates.add(
                own.update(
                    Bf.Update.Kind.MODIFY,
                    new Setting(
                        register,
                        WHOLE_CHIP,
                        Map.of("$REGISTER_INDEX", (long) index),
                        Optional.empty(),
                        Map.of(register + ".f1", Integer.toUnsignedLong(value))))));
    own.write(WHOLE_CHIP, updates, Collections.nCopies(updates.size(), register));
  }

  @Override
  public void close() {
    connection.close();
  }

  private Holding download() throws SwitchException {
    long pushesHeard = connection.pushesHeard();
    Optional<Bf.Running> running = connection.running();
    if (running.isEmpty() || running.get().getProgramsCount() == 0) {
      download = Optional.empty();
      return running.isEmpty() ? Holding.ANOTHER_PROGRAM : Holding.NOTHING;
    }
    BfSchema fixed = new BfSchema(running.get().getFixed().getSchema());
    Chip other = chip == Chip.TOFINO1 ? Chip.TOFINO2 : Chip.TOFINO1;
    if (fixed.has(TofinoSettings.managerTable(other, "port.cfg"))) {
      throw new SwitchException("is a " + Words.of(other) + "; correct its \"chip\"");
    }
    Optional<Bf.Program> own =
        running.get().getProgramsList().stream().filter(this::isThisBuild).findFirst();
    String name = own.orElse(running.get().getPrograms(0)).getName();
    Holding holding =
        own.isPresent()
            ? Holding.THIS_BUILD
            : name.equals(NO_PROGRAM) ? Holding.NOTHING : Holding.ANOTHER_PROGRAM;
    download =
        Optional.of(new Download(holding, new BfTables(connection, name, fixed), pushesHeard));
    return holding;
  }

  /**
   * A program that the operator has loaded may have any name, so it is recognised by its tables.
   */
  private boolean isThisBuild(Bf.Program present) {
    return present.getName().startsWith(TofinoBuild.NAME_PREFIX)
        ? present.getName().equals(build.program.getName())
        : new BfSchema(present.getSchema()).sameAs(build.bfSchema);
  }

  private BfTables fixed() throws SwitchException {
    return download
        .orElseThrow(() -> new SwitchException("has not said which tables it has"))
        .fixed();
  }

  private BfPorts ports() throws SwitchException {
    return new BfPorts(chip, fixed());
  }

  /** The build's tables. They are never asked for under another program's name. */
  private BfTables own() {
    return new BfTables(
        connection,
        download
            .filter(last -> last.holding() == Holding.THIS_BUILD)
            .map(last -> last.fixed().program())
            .orElse(build.program.getName()),
        build.bfSchema);
  }

  /** The traffic manager's rows always exist, but a mirror session has to be created. */
  private boolean isNew(Setting setting) throws SwitchException {
    return setting.table().equals(Setting.MIRRORS)
        && fixed().all(Setting.MIRRORS).stream()
            .noneMatch(row -> setting.key().containsValue(row.keyNumber("$sid").longValue()));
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
}
