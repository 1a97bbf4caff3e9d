package dev.weir.southbound.internal.bfrt;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.LinkedListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Streams;
import com.google.common.primitives.Ints;
import com.google.protobuf.ByteString;
import dev.weir.pipeline.Entry;
import dev.weir.protocol.tofino.Bf;
import dev.weir.southbound.Schema;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** One table of a BF Runtime schema: turns names and values into ids and bytes, and back. */
public record BfTable(JsonNode json) {
  /** A row as a switch gave it. A field that comes once for each pipe has several values. */
  record Read(Map<String, Entry.Match> key, String action, ListMultimap<String, Object> data) {
    BigInteger number(String field) {
      return (BigInteger) data.get(field).get(0);
    }

    /** Empty if the switch gave the field no value. */
    String text(String field) {
      return data.get(field).stream().findFirst().map(Object::toString).orElse("");
    }

    BigInteger keyNumber(String field) {
      return ((Entry.Match.Exact) Objects.requireNonNull(key.get(field))).value();
    }
  }

  String name() {
    return json.path("name").asText().replaceFirst("^pipe\\.", "");
  }

  int id() {
    return (int) json.path("id").asLong();
  }

  public long size() {
    return json.path("size").asLong();
  }

  /** Whether it is one of the program's match-action tables. */
  boolean isMatchTable() {
    return json.path("table_type").asText().startsWith("MatchAction");
  }

  /**
   * The row with this key. An empty key means the default row, which is the only row of a table
   * that has no key.
   */
  Bf.Row.Builder row(Map<String, Entry.Match> key) {
    Bf.Row.Builder row = Bf.Row.newBuilder().setTable(id()).setIsDefault(key.isEmpty());
    checkArgument(
        key.size() == json.path("key").size(), "%s does not fit the key of %s", key, name());
    key.forEach(
        (name, match) -> {
          JsonNode field = find(json.path("key"), "name", name);
          Bf.KeyField.Builder out = row.getKeyBuilder().addFieldsBuilder().setId(idOf(field));
          String kind = match instanceof Entry.Match.Prefix ? "LPM" : "Exact";
          checkArgument(
              field.path("match_type").asText().equals(kind),
              "%s of %s is not matched by %s",
              name,
              name(),
              kind);
          if (match instanceof Entry.Match.Prefix prefix) {
            out.getPrefixBuilder()
                .setBytes(bytes(field, prefix.value()))
                .setPrefixLength(prefix.length());
          } else if (match instanceof Entry.Match.Exact exact) {
            out.getExactBuilder().setBytes(bytes(field, exact.value()));
          }
        });
    return row;
  }

  /** The id of a field that belongs to no action. */
  int fieldId(String name) {
    return idOf(find(fields(Optional.empty()), "name", name));
  }

  Bf.Data data(Optional<String> action, Map<String, ?> values) {
    Bf.Data.Builder data = Bf.Data.newBuilder();
    Optional<JsonNode> spec = action.map(name -> find(json.path("action_specs"), "name", name));
    spec.ifPresent(found -> data.setAction(idOf(found)));
    List<JsonNode> fields = fields(spec);
    for (JsonNode field : fields) {
      String name = field.path("name").asText();
      checkArgument(
          !field.path("mandatory").asBoolean() || values.containsKey(name),
          "%s needs %s",
          action.orElse(name()),
          name);
    }
    values.forEach(
        (name, value) -> {
          JsonNode field = find(fields, "name", name);
          Bf.DataField.Builder out = data.addFieldsBuilder().setId(idOf(field));
          if (value instanceof Boolean flag) {
            out.setFlag(flag);
          } else if (value instanceof String text) {
            out.setText(text);
          } else {
            out.setBytes(bytes(field, new BigInteger(value.toString())));
          }
        });
    return data.build();
  }

  Read decode(Bf.Row row) {
    Map<String, Entry.Match> key = new LinkedHashMap<>();
    for (Bf.KeyField field : row.getKey().getFieldsList()) {
      key.put(
          nameOf(json.path("key"), field.getId()),
          field.hasPrefix()
              ? new Entry.Match.Prefix(
                  Schema.number(field.getPrefix().getBytes()), field.getPrefix().getPrefixLength())
              : new Entry.Match.Exact(Schema.number(field.getExact().getBytes())));
    }
    int action = row.getData().getAction();
    Optional<JsonNode> spec =
        action == 0
            ? Optional.empty()
            : Optional.of(find(json.path("action_specs"), "id", Integer.toUnsignedString(action)));
    List<JsonNode> fields = fields(spec);
    ListMultimap<String, Object> data = LinkedListMultimap.create();
    for (Bf.DataField field : row.getData().getFieldsList()) {
      List<Object> values = data.get(nameOf(fields, field.getId()));
      switch (field.getValueCase()) {
        case BYTES -> values.add(Schema.number(field.getBytes()));
        case TEXT -> values.add(field.getText());
        case FLAG -> values.add(field.getFlag());
        case NUMBERS ->
            field
                .getNumbers()
                .getValuesList()
                .forEach(value -> values.add(BigInteger.valueOf(Integer.toUnsignedLong(value))));
        case VALUE_NOT_SET -> {}
      }
    }
    return new Read(key, spec.map(found -> found.path("name").asText()).orElse(""), data);
  }

  /**
   * The table's own fields and the action's. The schemas wrap some in a "singleton", and not
   * others.
   */
  private List<JsonNode> fields(Optional<JsonNode> action) {
    return Streams.concat(
            Streams.stream(json.path("data")),
            action.stream().flatMap(spec -> Streams.stream(spec.path("data"))))
        .map(field -> field.has("singleton") ? field.get("singleton") : field)
        .toList();
  }

  private String nameOf(Iterable<JsonNode> fields, int id) {
    return find(fields, "id", Integer.toUnsignedString(id)).path("name").asText();
  }

  private JsonNode find(Iterable<JsonNode> items, String property, String value) {
    for (JsonNode item : items) {
      if (item.path(property).asText().equals(value)) {
        return item;
      }
    }
    throw new IllegalArgumentException("the table " + name() + " has no " + value);
  }

  private static int idOf(JsonNode item) {
    return (int) item.path("id").asLong();
  }

  /** BF Runtime requires a value to have exactly as many bytes as its field. */
  private ByteString bytes(JsonNode field, BigInteger value) {
    JsonNode type = field.path("type");
    int width =
        type.has("width")
            ? type.get("width").asInt()
            : Objects.requireNonNullElse(
                Ints.tryParse(type.path("type").asText().replace("uint", "")), 0);
    checkArgument(
        value.signum() >= 0 && value.bitLength() <= width,
        "%s does not fit the %s bits of %s in %s",
        value,
        width,
        field.path("name").asText(),
        name());
    byte[] bytes = new byte[(width + 7) / 8];
    for (int i = 0; i < bytes.length; i++) {
      bytes[bytes.length - 1 - i] = value.shiftRight(Byte.SIZE * i).byteValue();
    }
    return ByteString.copyFrom(bytes);
  }
}
