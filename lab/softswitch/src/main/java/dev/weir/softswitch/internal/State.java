package dev.weir.softswitch.internal;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Map;
import java.util.random.RandomGenerator;

/** All that one switch's packets and controller can change, apart from a packet's own fields. */
final class State {
  final Externs externs;
  final Map<String, Table> tables = new HashMap<>();

  /** Where the deparser writes. */
  final byte[] head;

  State(JsonNode program, Layout layout, Actions actions, RandomGenerator random, int dropPort) {
    externs = new Externs(program, layout, random, dropPort);
    for (JsonNode pipeline : program.required("pipelines")) {
      for (JsonNode table : pipeline.path("tables")) {
        tables.put(table.required("name").asText(), TableReader.read(table, layout, actions));
      }
    }
    head = new byte[DeparserCompiler.room(program, layout)];
  }

  Table table(String name) {
    return Refusal.named(tables, "table", name);
  }
}
