package dev.weir.softswitch;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.protobuf.ByteString;
import dev.weir.softswitch.internal.Table;
import io.grpc.Status;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.DirectCounterEntry;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Update;

/** One table, as P4Runtime writes and reads it. */
final class TableView {
  private final P4InfoOuterClass.Table info;
  private final Table table;
  private final MatchCodec matches;
  private final Map<Integer, P4InfoOuterClass.Action> actions = new HashMap<>();
  private final Map<Integer, P4InfoOuterClass.ActionRef.Scope> scopes = new HashMap<>();
  private final Map<Table.Key, ByteString> metadata = new HashMap<>();

  TableView(P4InfoOuterClass.Table info, P4Info program, Table table) {
    this.info = info;
    this.table = table;
    this.matches = new MatchCodec(info);
    info.getActionRefsList().forEach(ref -> scopes.put(ref.getId(), ref.getScope()));
    program.getActionsList().stream()
        .filter(action -> scopes.containsKey(action.getPreamble().getId()))
        .forEach(action -> actions.put(action.getPreamble().getId(), action));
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
          !table.hasConstantDefault(), Status.PERMISSION_DENIED, "the default action is constant");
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
      return;
    }
    Rpc.require(
        type == Update.Type.MODIFY || table.rows().size() < info.getSize(),
        Status.RESOURCE_EXHAUSTED,
        "the table is full");
    table.put(key, call(entry));
    if (!entry.getMetadata().isEmpty()) {
      metadata.put(key, entry.getMetadata());
    } else if (!metadata.isEmpty()) {
      metadata.remove(key);
    }
  }

  void write(DirectCounterEntry counter) {
    Table.Row row = table.rows().get(matches.decode(counter.getTableEntry()));
    Rpc.requirePresence(Update.Type.MODIFY, row != null);
    requireNonNull(row).packets = counter.getData().getPacketCount();
    row.bytes = counter.getData().getByteCount();
  }

  void read(TableEntry query, Consumer<TableEntry> found) {
    if (query.getIsDefaultAction()) {
      found.accept(describe(table.defaultRow(), query).setIsDefaultAction(true).build());
      return;
    }
    Map<Table.Key, Table.Row> rows =
        query.getMatchCount() == 0
            ? table.rows()
            : Maps.filterKeys(table.rows(), matches.decode(query)::equals);
    rows.forEach(
        (key, row) -> {
          TableEntry.Builder entry =
              describe(row, query)
                  .setMetadata(
                      metadata.isEmpty()
                          ? ByteString.EMPTY
                          : metadata.getOrDefault(key, ByteString.EMPTY));
          found.accept(matches.encode(key, entry).build());
        });
  }

  private Table.Call call(TableEntry entry) {
    P4RuntimeOuterClass.Action given = entry.getAction().getAction();
    P4InfoOuterClass.Action action = actions.get(given.getActionId());
    if (action == null) {
      throw Rpc.error(
          Status.INVALID_ARGUMENT, "the table has no action with id " + given.getActionId());
    }
    String name = action.getPreamble().getName();
    P4InfoOuterClass.ActionRef.Scope barred =
        entry.getIsDefaultAction()
            ? P4InfoOuterClass.ActionRef.Scope.TABLE_ONLY
            : P4InfoOuterClass.ActionRef.Scope.DEFAULT_ONLY;
    Rpc.require(
        scopes.get(given.getActionId()) != barred,
        Status.PERMISSION_DENIED,
        name,
        entry.getIsDefaultAction() ? "is TABLE_ONLY" : "is DEFAULT_ONLY");
    Map<Integer, ByteString> values = new HashMap<>();
    given
        .getParamsList()
        .forEach(parameter -> values.put(parameter.getParamId(), parameter.getValue()));
    List<BigInteger> arguments = new ArrayList<>();
    for (P4InfoOuterClass.Action.Param parameter : action.getParamsList()) {
      Rpc.require(
          values.containsKey(parameter.getId()),
          Status.INVALID_ARGUMENT,
          parameter.getName(),
          "is missing");
      arguments.add(
          Rpc.number(
              requireNonNull(values.get(parameter.getId())),
              parameter.getBitwidth(),
              parameter.getName()));
    }
    Rpc.require(
        given.getParamsCount() == arguments.size(),
        Status.INVALID_ARGUMENT,
        name,
        "is given too many parameters");
    return new Table.Call(name, arguments);
  }

  private TableEntry.Builder describe(Table.Row row, TableEntry query) {
    TableEntry.Builder entry = TableEntry.newBuilder().setTableId(info.getPreamble().getId());
    if (query.hasCounterData() && info.getDirectResourceIdsCount() > 0) {
      entry.getCounterDataBuilder().setPacketCount(row.packets).setByteCount(row.bytes);
    }
    for (P4InfoOuterClass.Action action : actions.values()) {
      Optional<Table.Call> call =
          row.call().filter(c -> c.action().equals(action.getPreamble().getName()));
      if (call.isPresent()) {
        P4RuntimeOuterClass.Action.Builder given = entry.getActionBuilder().getActionBuilder();
        given.setActionId(action.getPreamble().getId());
        for (int i = 0; i < action.getParamsCount(); i++) {
          given
              .addParamsBuilder()
              .setParamId(action.getParams(i).getId())
              .setValue(Rpc.bytes(call.get().arguments().get(i)));
        }
      }
    }
    return entry;
  }
}
