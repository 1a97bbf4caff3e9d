package dev.weir.softswitch.internal;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Gives every field of a program its slots in a packet's array of longs. */
public final class Layout {
  private static final int MOST_WIDTH = 1 << 16;

  private final Map<String, JsonNode> types = new HashMap<>();
  private final Map<String, Header> headers = new LinkedHashMap<>();
  private final Map<String, Header.Stack> stacks = new HashMap<>();
  private final Map<String, Field> aliases = new HashMap<>();
  private final Map<Integer, List<Field>> fieldLists = new HashMap<>();
  private final int firstMetadataSlot;
  private final Uses uses;
  private int slots;
  private int locals;

  Layout(JsonNode program, Uses uses) {
    this.uses = uses;
    program
        .required("header_types")
        .forEach(type -> types.put(type.required("name").asText(), type));
    Map<Integer, JsonNode> byId = new LinkedHashMap<>();
    program.required("headers").forEach(header -> byId.put(header.required("id").asInt(), header));
    for (JsonNode stack : program.path("header_stacks")) {
      Field next = allocate(Short.SIZE, false);
      List<Header> elements = new ArrayList<>();
      stack
          .required("header_ids")
          .forEach(id -> elements.add(add(Refusal.named(byId, "header", id.asInt()))));
      checkArgument(!elements.isEmpty(), "a header stack is empty");
      stacks.put(stack.required("name").asText(), new Header.Stack(next, elements));
    }
    byId.values().stream()
        .filter(header -> !header.path("metadata").asBoolean())
        .forEach(this::add);
    firstMetadataSlot = slots;
    byId.values().forEach(this::add);
    for (JsonNode alias : program.path("field_aliases")) {
      aliases.put(alias.required(0).asText(), field(alias.required(1)));
    }
    for (JsonNode list : program.path("field_lists")) {
      List<Field> fields = new ArrayList<>();
      list.required("elements").forEach(element -> fields.add(field(element.required("value"))));
      fieldLists.put(list.required("id").asInt(), fields);
    }
    // The slot for the standard fields that a program leaves out.
    slots++;
  }

  int slots() {
    return slots;
  }

  Header header(String name) {
    return Refusal.named(headers, "header", name);
  }

  Header.Stack stack(String name) {
    return Refusal.named(stacks, "header stack", name);
  }

  /** From a pair of a header's name and a field's. */
  Header.Member member(JsonNode reference) {
    return header(reference.required(0).asText()).member(reference.required(1).asText());
  }

  Field field(JsonNode reference) {
    return member(reference).field();
  }

  /**
   * A field of v1model's standard metadata. One that the program lacks has no bits, and reads 0.
   */
  public Field standard(String name, String alias) {
    return header("standard_metadata").members().stream()
        .filter(member -> member.name().equals(name))
        .map(Header.Member::field)
        .findFirst()
        .orElseGet(() -> aliases.getOrDefault(alias + "." + name, new Field(slots - 1, 0, false)));
  }

  /** Copies headers and metadata. */
  public void copyAll(Packet from, Packet to) {
    System.arraycopy(from.fields, 0, to.fields, 0, slots);
  }

  /** Gives {@code to} no metadata but the fields of {@code from} that are on a list. */
  public void preserve(int fieldList, Packet from, Packet to) {
    Arrays.fill(to.fields, firstMetadataSlot, slots, 0);
    for (Field field : fieldLists.getOrDefault(fieldList, List.of())) {
      System.arraycopy(from.fields, field.slot(), to.fields, field.slot(), field.words());
    }
  }

  private Header add(JsonNode instance) {
    return headers.computeIfAbsent(
        instance.required("name").asText(),
        name -> {
          JsonNode type =
              Refusal.named(types, "header type", instance.required("header_type").asText());
          int first = slots++;
          int fixedBits = 0;
          for (JsonNode field : type.required("fields")) {
            fixedBits += field.required(1).asInt(0);
          }
          List<Header.Member> members = new ArrayList<>();
          for (JsonNode field : type.required("fields")) {
            boolean variable = field.required(1).asText().equals("*");
            slots += variable ? 1 : 0;
            int width =
                variable
                    ? type.required("max_length").asInt() * 8 - fixedBits
                    : field.get(1).asInt();
            boolean local =
                instance.path("metadata").asBoolean()
                    && !variable
                    && width <= Long.SIZE
                    && uses.isLocal(name, field.required(0).asText());
            Field place =
                local
                    ? new Field(-1 - locals++, checkWidth(width), field.path(2).asBoolean())
                    : allocate(width, field.path(2).asBoolean());
            members.add(new Header.Member(field.required(0).asText(), place, variable));
          }
          return new Header(
              name, first, slots - first, instance.path("metadata").asBoolean(), members);
        });
  }

  static int checkWidth(int width) {
    checkArgument(width >= 0 && width <= MOST_WIDTH, "a field of %s bits is past the limit", width);
    return width;
  }

  private Field allocate(int width, boolean signed) {
    Field field = new Field(slots, checkWidth(width), signed);
    slots += field.words();
    return field;
  }
}
