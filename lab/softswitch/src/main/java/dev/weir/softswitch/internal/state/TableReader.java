package dev.weir.softswitch.internal.state;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.softswitch.internal.program.Actions;
import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.ExprReader;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Header;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Operator;
import dev.weir.softswitch.internal.program.Range;
import dev.weir.softswitch.internal.program.Refusal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** Reads a table's declaration, with its default action and the entries that the program fixes. */
final class TableReader {
  private TableReader() {}

  static Table read(JsonNode json, Layout layout, Actions actions) {
    List<Table.Column> columns = new ArrayList<>();
    int slot = 0;
    for (JsonNode key : json.required("key")) {
      columns.add(column(key, layout, slot));
      slot += columns.get(columns.size() - 1).shape().words();
    }
    List<Actions.Action> own = new ArrayList<>();
    json.required("action_ids").forEach(id -> own.add(actions.get(id.asInt())));
    JsonNode initial = json.path("default_entry");
    Table table =
        new Table(
            columns,
            own,
            json.path("with_counters").asBoolean(),
            !json.path("with_counters").asBoolean()
                && !json.hasNonNull("direct_meters")
                && !json.has("action_profile"),
            initial.path("action_const").asBoolean());
    if (initial.isObject()) {
      table.setInitialDefault(call(initial, actions));
    }
    for (JsonNode entry : json.path("entries")) {
      List<Table.Match> matches = new ArrayList<>();
      for (Table.Column column : columns) {
        matches.add(match(entry.required("match_key").required(matches.size()), column));
      }
      // In the JSON the lowest number wins, and in P4Runtime the highest.
      int priority = table.isOrdered() ? Integer.MAX_VALUE - entry.required("priority").asInt() : 0;
      table.put(new Table.Key(matches, priority), call(entry.required("action_entry"), actions));
    }
    return table;
  }

  private static Table.Column column(JsonNode key, Layout layout, int slot) {
    String type = key.required("match_type").asText();
    Table.Kind kind =
        switch (type) {
          case "exact" -> Table.Kind.EXACT;
          case "lpm" -> Table.Kind.LPM;
          case "ternary", "optional" -> Table.Kind.TERNARY;
          case "range" -> Table.Kind.RANGE;
          default -> throw Refusal.unsupported("match kind", type);
        };
    Header.Member member = layout.member(key.required("target"));
    if (member.isVariable()) {
      throw Refusal.unsupported("match on the varbit", member.name());
    }
    Field field = member.field();
    Expr value = new Expr.Load(new Field(field.slot(), field.width(), false));
    if (key.path("mask").isTextual()) {
      value =
          Expr.of(Operator.BIT_AND, value, new Expr.Constant(ExprReader.number(key.get("mask"))));
    }
    return new Table.Column(kind, value, new Field(slot, field.width(), false));
  }

  private static Table.Match match(JsonNode json, Table.Column column) {
    int width = column.shape().width();
    BigInteger all = Range.ofWidth(width, false).most();
    if (column.kind() == Table.Kind.RANGE) {
      return new Table.Match(
          ExprReader.number(json.required("start")).and(all),
          ExprReader.number(json.required("end")).and(all));
    }
    BigInteger mask =
        switch (column.kind()) {
          case LPM -> {
            int length = json.required("prefix_length").asInt();
            checkArgument(
                length >= 0 && length <= width,
                "a field of %s bits has no prefix of %s",
                width,
                length);
            yield all.shiftLeft(width - length).and(all);
          }
          case TERNARY -> ExprReader.number(json.required("mask")).and(all);
          default -> all;
        };
    return new Table.Match(ExprReader.number(json.required("key")).and(mask), mask);
  }

  private static Table.Call call(JsonNode json, Actions actions) {
    List<BigInteger> arguments = new ArrayList<>();
    json.path("action_data").forEach(argument -> arguments.add(ExprReader.number(argument)));
    return new Table.Call(actions.get(json.required("action_id").asInt()).name(), arguments);
  }
}
