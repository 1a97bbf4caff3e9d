package dev.weir.southbound.internal.bfrt;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Setting;
import dev.weir.protocol.tofino.Bf;
import dev.weir.southbound.SwitchException;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/**
 * Reads and writes the tables of one schema, by name. Every call must name a loaded program, though
 * the fixed tables are the same under each.
 */
record BfTables(BfConnection connection, String program, BfSchema schema) {
  static final OptionalInt WHOLE_CHIP = OptionalInt.empty();

  /** Every row but the default one. With {@code fields}, the switch reads only those. */
  List<BfTable.Read> all(String name, String... fields) throws SwitchException {
    BfTable table = schema.table(name);
    Bf.Row.Builder query = Bf.Row.newBuilder().setTable(table.id());
    for (String field : fields) {
      query.getDataBuilder().addFieldsBuilder().setId(table.fieldId(field));
    }
    return connection.read(program, WHOLE_CHIP, List.of(query.build()), List.of(name)).stream()
        .filter(row -> !row.getIsDefault())
        .map(table::decode)
        .toList();
  }

  /** The row with each of these keys, in order. */
  List<BfTable.Read> rows(String name, OptionalInt pipe, List<Map<String, Long>> keys)
      throws SwitchException {
    return rows(name, pipe, keys, false);
  }

  /** Cells of a counter or a register, from the chip and not from the driver's copy. */
  List<BfTable.Read> cells(String name, String index, List<Integer> indices)
      throws SwitchException {
    return rows(name, WHOLE_CHIP, Lists.transform(indices, at -> Map.of(index, (long) at)), true);
  }

  Bf.Update update(Bf.Update.Kind kind, Setting setting) {
    BfTable table = schema.table(setting.table());
    Bf.Row.Builder row = table.row(exactly(setting.key()));
    return update(kind, row.setData(table.data(setting.action(), setting.data())));
  }

  /** A deletion goes without the row's data. */
  static Bf.Update update(Bf.Update.Kind kind, Bf.Row.Builder row) {
    return Bf.Update.newBuilder()
        .setKind(kind)
        .setItem(Bf.Item.newBuilder().setRow(kind == Bf.Update.Kind.DELETE ? row.clearData() : row))
        .build();
  }

  /** {@code names} says, for messages, what each update is. */
  void write(OptionalInt pipe, List<Bf.Update> updates, List<?> names) throws SwitchException {
    connection.write(program, pipe, updates, names);
  }

  private List<BfTable.Read> rows(
      String name, OptionalInt pipe, List<Map<String, Long>> keys, boolean fromHardware)
      throws SwitchException {
    BfTable table = schema.table(name);
    Bf.Flags flags = Bf.Flags.newBuilder().setFromHardware(fromHardware).build();
    List<Bf.Row> found =
        connection.read(
            program,
            pipe,
            Lists.transform(keys, key -> table.row(exactly(key)).setFlags(flags).build()),
            Lists.transform(keys, key -> name + key));
    if (found.size() != keys.size()) {
      throw new SwitchException(
          "gave " + found.size() + " rows of " + name + " when asked for " + keys.size());
    }
    return found.stream().map(table::decode).toList();
  }

  private static Map<String, Entry.Match> exactly(Map<String, Long> key) {
    return Maps.transformValues(key, value -> new Entry.Match.Exact(BigInteger.valueOf(value)));
  }
}
