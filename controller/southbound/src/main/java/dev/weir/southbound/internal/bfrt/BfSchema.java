package dev.weir.southbound.internal.bfrt;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.ByteString;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Program;
import dev.weir.protocol.tofino.Bf;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The tables that a BF Runtime schema describes: a program's, or the chip's fixed ones. */
public final class BfSchema {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private final Map<String, BfTable> tables = new LinkedHashMap<>();

  /** Throws IllegalArgumentException if it is not JSON. */
  public BfSchema(ByteString json) {
    try {
      for (JsonNode each : MAPPER.readTree(json.newInput()).path("tables")) {
        BfTable table = new BfTable(each);
        tables.put(table.name(), table);
      }
    } catch (IOException e) {
      throw new IllegalArgumentException("not a BF Runtime schema: " + e.getMessage(), e);
    }
  }

  public BfTable table(String name) {
    BfTable table = tables.get(name);
    if (table == null) {
      throw new IllegalArgumentException(
          "the switch has no table "
              + name
              + "; is \"chip\" right, and is the build this release's?");
    }
    return table;
  }

  boolean has(String table) {
    return tables.containsKey(table);
  }

  /** The match tables that the controller fills. */
  List<BfTable> ownTables() {
    return tables.values().stream()
        .filter(table -> table.isMatchTable() && Program.owns(table.name()))
        .toList();
  }

  boolean sameAs(BfSchema other) {
    return tables.equals(other.tables);
  }

  public Bf.Row.Builder encode(Entry entry) {
    BfTable table = table(entry.key().table());
    return table
        .row(entry.key().fields())
        .setData(table.data(Optional.of(entry.action()), entry.parameters()));
  }
}
