package dev.weir.softswitch.internal.p4runtime;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.weir.softswitch.internal.state.Meter;
import dev.weir.softswitch.internal.state.Table;
import io.grpc.Status;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass.CounterData;
import p4.v1.P4RuntimeOuterClass.DirectCounterEntry;
import p4.v1.P4RuntimeOuterClass.DirectMeterEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Update;

/** One table, as P4Runtime writes and reads it. */
final class TableView {
  private static final String NO_COUNTER = "the table has no direct counter";
  private static final String NO_METER = "the table has no direct meter";

  /** What a controller has stored with an entry, for itself. */
  private record Cookie(ByteString metadata, long number) {
    static final Cookie NONE = new Cookie(ByteString.EMPTY, 0);

    @SuppressWarnings("deprecation") // The number is deprecated, and must still be given back.
    static Cookie of(TableEntry entry) {
      return new Cookie(entry.getMetadata(), entry.getControllerMetadata());
    }

    @SuppressWarnings("deprecation")
    TableEntry.Builder addTo(TableEntry.Builder entry) {
      return entry.setMetadata(metadata).setControllerMetadata(number);
    }

    boolean selects(Cookie stored) {
      return (metadata.isEmpty() || metadata.equals(stored.metadata))
          && (number == 0 || number == stored.number);
    }
  }

  private final P4InfoOuterClass.Table info;
  private final Table table;
  private final MatchCodec matches;
  private final ActionCodec actions;
  private final @Nullable ProfileView profile;
  private final boolean hasCounter;
  private final boolean hasMeter;
  private final Map<Table.Key, Cookie> cookies = new HashMap<>();
  private Cookie defaultCookie = Cookie.NONE;

  TableView(
      P4InfoOuterClass.Table info, P4Info program, Table table, @Nullable ProfileView profile) {
    this.info = info;
    this.table = table;
    this.profile = profile;
    matches = new MatchCodec(info.getMatchFieldsList());
    actions = new ActionCodec(info, program);
    int id = info.getPreamble().getId();
    hasCounter = program.getDirectCountersList().stream().anyMatch(c -> c.getDirectTableId() == id);
    hasMeter = program.getDirectMetersList().stream().anyMatch(m -> m.getDirectTableId() == id);
  }

  void write(Update.Type type, TableEntry entry) {
    if (type != Update.Type.DELETE) {
      checkExtras(entry);
    }
    if (entry.getIsDefaultAction()) {
      writeDefault(type, entry);
      return;
    }
    Rpc.require(
        !info.getIsConstTable(), Status.PERMISSION_DENIED, "the table's entries are constant");
    Rpc.require(info.getMatchFieldsCount() > 0, Status.INVALID_ARGUMENT, "the table has no key");
    Table.Key key = matches.decode(entry);
    Rpc.requirePresence(type, table.rows().containsKey(key));
    if (type == Update.Type.DELETE) {
      table.remove(key);
      cookies.remove(key);
      if (profile != null) {
        profile.unbind(table, key);
      }
      return;
    }
    Rpc.require(
        type == Update.Type.MODIFY || table.rows().size() < info.getSize(),
        Status.RESOURCE_EXHAUSTED,
        "the table is full");
    Meter meter = MeterCodec.decode(entry.hasMeterConfig(), entry.getMeterConfig());
    // A MODIFY that gives no action keeps the one that is there.
    if (type == Update.Type.INSERT || entry.hasAction()) {
      if (profile == null) {
        table.put(key, call(entry));
      } else {
        profile.bind(table, key, entry.getAction());
      }
    }
    if (hasMeter) {
      row(key).meter = meter;
    }
    if (entry.hasCounterData()) {
      set(row(key), entry.getCounterData());
    }
    Cookie cookie = Cookie.of(entry);
    if (!cookie.equals(Cookie.NONE)) {
      cookies.put(key, cookie);
    } else if (!cookies.isEmpty()) {
      cookies.remove(key);
    }
  }

  private void checkExtras(TableEntry entry) {
    boolean ages =
        info.getIdleTimeoutBehavior() != P4InfoOuterClass.Table.IdleTimeoutBehavior.NO_TIMEOUT;
    Rpc.require(
        entry.getIdleTimeoutNs() == 0,
        ages ? Status.UNIMPLEMENTED : Status.INVALID_ARGUMENT,
        "the embedded switch has no idle timeout");
    Rpc.require(
        !entry.hasTimeSinceLastHit(),
        Status.INVALID_ARGUMENT,
        "time_since_last_hit cannot be written");
    Rpc.require(hasCounter || !entry.hasCounterData(), Status.INVALID_ARGUMENT, NO_COUNTER);
    Rpc.require(hasMeter || !entry.hasMeterConfig(), Status.INVALID_ARGUMENT, NO_METER);
  }

  private void writeDefault(Update.Type type, TableEntry entry) {
    Rpc.require(
        type == Update.Type.MODIFY && entry.getMatchCount() == 0 && entry.getPriority() == 0,
        Status.INVALID_ARGUMENT,
        "a default entry has no key, and can only be modified");
    Rpc.require(
        !table.hasConstantDefault() && profile == null,
        Status.PERMISSION_DENIED,
        "the default action is constant");
    Rpc.require(!entry.hasMeterConfig(), Status.UNIMPLEMENTED, "a default entry has no meter");
    table.setDefault(entry.hasAction() ? Optional.of(call(entry)) : Optional.empty());
    // An update without an action resets the default entry, with its cookie and its counter.
    defaultCookie = entry.hasAction() ? Cookie.of(entry) : Cookie.NONE;
    if (entry.hasCounterData() || !entry.hasAction()) {
      set(table.defaultRow(), entry.getCounterData());
    }
  }

  void write(DirectCounterEntry counter) {
    Rpc.require(hasCounter, Status.INVALID_ARGUMENT, NO_COUNTER);
    TableEntry entry = counter.getTableEntry();
    Table.Row row = entry.getIsDefaultAction() ? table.defaultRow() : row(matches.decode(entry));
    if (counter.hasData()) {
      set(row, counter.getData());
    }
  }

  void write(DirectMeterEntry meter) {
    Rpc.require(hasMeter, Status.INVALID_ARGUMENT, NO_METER);
    row(matches.decode(meter.getTableEntry())).meter =
        MeterCodec.decode(meter.hasConfig(), meter.getConfig());
  }

  void read(TableEntry query, Consumer<TableEntry> found) {
    if (query.getIsDefaultAction()) {
      found.accept(
          defaultCookie
              .addTo(describe(table.defaultRow(), query))
              .setIsDefaultAction(true)
              .build());
      return;
    }
    Cookie wanted = Cookie.of(query);
    int action = query.getAction().getAction().getActionId();
    select(query)
        .forEach(
            (key, row) -> {
              Cookie cookie =
                  cookies.isEmpty() ? Cookie.NONE : cookies.getOrDefault(key, Cookie.NONE);
              TableEntry.Builder entry = cookie.addTo(describe(row, query));
              if (profile != null) {
                profile.boundTo(table, key).ifPresent(entry::setAction);
              }
              if (wanted.selects(cookie)
                  && (query.getPriority() == 0 || query.getPriority() == key.priority())
                  && (action == 0 || action == entry.getAction().getAction().getActionId())) {
                found.accept(matches.encode(key, entry).build());
              }
            });
  }

  void read(DirectMeterEntry query, Consumer<Entity> found) {
    TableEntry wanted = query.getTableEntry();
    Rpc.require(hasMeter || wanted.getTableId() == 0, Status.INVALID_ARGUMENT, NO_METER);
    Map<Table.Key, Table.Row> rows = hasMeter ? select(wanted) : Map.of();
    Rpc.requirePresence(Update.Type.MODIFY, wanted.getMatchCount() == 0 || !rows.isEmpty());
    rows.forEach(
        (key, row) -> {
          DirectMeterEntry.Builder meter = DirectMeterEntry.newBuilder();
          matches.encode(key, meter.getTableEntryBuilder().setTableId(info.getPreamble().getId()));
          MeterCodec.encode(row.meter).ifPresent(meter::setConfig);
          found.accept(Entity.newBuilder().setDirectMeterEntry(meter).build());
        });
  }

  private Map<Table.Key, Table.Row> select(TableEntry query) {
    if (query.getMatchCount() == 0) {
      return table.rows();
    }
    Table.Key key = matches.decode(query);
    Table.Row row = table.rows().get(key);
    return row == null ? Map.of() : Map.of(key, row);
  }

  private Table.Row row(Table.Key key) {
    Table.Row row = table.rows().get(key);
    Rpc.requirePresence(Update.Type.MODIFY, row != null);
    return requireNonNull(row);
  }

  private static void set(Table.Row row, CounterData data) {
    row.packets = data.getPacketCount();
    row.bytes = data.getByteCount();
  }

  private Table.Call call(TableEntry entry) {
    return actions.decode(entry.getAction().getAction(), entry.getIsDefaultAction());
  }

  private TableEntry.Builder describe(Table.Row row, TableEntry query) {
    TableEntry.Builder entry = TableEntry.newBuilder().setTableId(info.getPreamble().getId());
    if (query.hasCounterData() && hasCounter) {
      entry.getCounterDataBuilder().setPacketCount(row.packets).setByteCount(row.bytes);
    }
    if (query.hasMeterConfig()) {
      MeterCodec.encode(row.meter).ifPresent(entry::setMeterConfig);
    }
    row.call()
        .flatMap(actions::encode)
        .ifPresent(action -> entry.getActionBuilder().setAction(action));
    return entry;
  }
}
