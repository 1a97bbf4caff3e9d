package dev.weir.softswitch.internal.state;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.softswitch.internal.program.Actions;
import dev.weir.softswitch.internal.program.Header;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Refusal;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;

/** All that one switch's packets and controller can change, apart from a packet's own fields. */
public final class State {
  public final Externs externs;
  public final Map<String, Table> tables = new HashMap<>();

  /** Where the deparser writes. */
  public final byte[] head;

  public State(
      JsonNode program,
      Layout layout,
      Actions actions,
      RandomGenerator random,
      LongSupplier clockNanos,
      int dropPort) {
    externs = new Externs(program, layout, random, clockNanos, dropPort);
    for (JsonNode pipeline : program.required("pipelines")) {
      for (JsonNode table : pipeline.path("tables")) {
        String name = table.required("name").asText();
        checkArgument(
            tables.put(name, TableReader.read(table, layout, actions)) == null,
            "two tables are called %s",
            name);
      }
    }
    head =
        new byte[Long.BYTES * (1 + layout.emitted(program).stream().mapToInt(Header::slots).sum())];
  }

  public Table table(String name) {
    return Refusal.named(tables, "table", name);
  }
}
