package dev.weir.softswitch;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.weir.softswitch.internal.Meter;
import dev.weir.softswitch.internal.Table;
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

  private final P4InfoOuterClass.Table info;
  private final Table table;
  private final MatchCodec matches;
  private final ActionCodec actions;
  private final @Nullable ProfileView profile;
  private final boolean hasCounter;
  private final boolean hasMeter;
  private final Map<Table.Key, ByteString> metadata = new HashMap<>();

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
    Rpc.require(
        entry.getIdleTimeoutNs() == 0,
        Status.UNIMPLEMENTED,
        "the embedded switch has no idle timeout");
    if (entry.getIsDefaultAction()) {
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
      return;
    }
    Rpc.require(
        !info.getIsConstTable(), Status.PERMISSION_DENIED, "the table's entries are constant");
    Rpc.require(info.getMatchFieldsCount() > 0, Status.INVALID_ARGUMENT, "the table has no key");
    Table.Key key = matches.decode(entry);
    Rpc.requirePresence(type, table.rows().containsKey(key));
    if (type == Update.Type.DELETE) {
      table.remove(key);
      metadata.remove(key);
      if (profile != null) {
        profile.unbind(table, key);
      }
      return;
    }
    Rpc.require(
        type == Update.Type.MODIFY || table.rows().size() < info.getSize(),
        Status.RESOURCE_EXHAUSTED,
        "the table is full");
    Rpc.require(hasCounter || !entry.hasCounterData(), Status.INVALID_ARGUMENT, NO_COUNTER);
    Rpc.require(hasMeter || !entry.hasMeterConfig(), Status.INVALID_ARGUMENT, NO_METER);
    Meter meter = MeterCodec.decode(entry.hasMeterConfig(), entry.getMeterConfig());
    if (profile == null) {
      table.put(key, call(entry));
    } else {
      profile.bind(table, key, entry.getAction());
    }
    if (hasMeter) {
      row(key).meter = meter;
    }
    if (entry.hasCounterData()) {
      set(row(key), entry.getCounterData());
    }
    if (!entry.getMetadata().isEmpty()) {
      metadata.put(key, entry.getMetadata());
    } else if (!metadata.isEmpty()) {
      metadata.remove(key);
    }
  }

  void write(DirectCounterEntry counter) {
    Rpc.require(hasCounter, Status.INVALID_ARGUMENT, NO_COUNTER);
    set(row(matches.decode(counter.getTableEntry())), counter.getData());
  }

  void write(DirectMeterEntry meter) {
    Rpc.require(hasMeter, Status.INVALID_ARGUMENT, NO_METER);
    row(matches.decode(meter.getTableEntry())).meter =
        MeterCodec.decode(meter.hasConfig(), meter.getConfig());
  }

  void read(TableEntry query, Consumer<TableEntry> found) {
    if (query.getIsDefaultAction()) {
      found.accept(describe(table.defaultRow(), query).setIsDefaultAction(true).build());
      return;
    }
    select(query)
        .forEach(
            (key, row) -> {
              TableEntry.Builder entry =
                  describe(row, query)
                      .setMetadata(
                          metadata.isEmpty()
                              ? ByteString.EMPTY
                              : metadata.getOrDefault(key, ByteString.EMPTY));
              if (profile != null) {
                profile.boundTo(table, key).ifPresent(entry::setAction);
              }
              found.accept(matches.encode(key, entry).build());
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
