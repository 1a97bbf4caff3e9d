package dev.weir.softswitch.internal.program;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Gives every field of a program its slots in a packet's array of longs. */
public final class Layout {
  private static final int MAX_WIDTH = 1 << 16;
  private static final int MAX_SLOTS = 1 << 18;

  private final Map<String, JsonNode> types = new HashMap<>();
  private final Map<String, Header> headers = new LinkedHashMap<>();
  private final Map<String, Header.Stack> stacks = new HashMap<>();
  private final Map<String, Header.Union> unions = new HashMap<>();
  private final Map<String, Header.Union> unionOfHeader = new HashMap<>();
  private final Map<String, Field> aliases = new HashMap<>();
  private final Map<Integer, List<Field>> fieldLists = new HashMap<>();
  public final int firstMetadataSlot;
  private final Uses uses;
  private int slots;
  private int locals;

  public Layout(JsonNode program, Uses uses) {
    this.uses = uses;
    program
        .required("header_types")
        .forEach(type -> types.put(type.required("name").asText(), type));
    Map<Integer, JsonNode> byId = new LinkedHashMap<>();
    program.required("headers").forEach(header -> byId.put(header.required("id").asInt(), header));
    for (JsonNode stack : program.path("header_stacks")) {
      addStack(
          stack, "header_ids", id -> Header.Union.of(addNext(Refusal.named(byId, "header", id))));
    }
    addUnions(program, byId);
    byId.values().stream()
        .filter(header -> !header.path("metadata").asBoolean())
        .forEach(this::add);
    firstMetadataSlot = slots;
    byId.values().forEach(this::add);
    for (JsonNode name : program.required("deparsers").required(0).required("order")) {
      checkArgument(
          !header(name.asText()).isMetadata(), "the deparser emits the metadata %s", name);
    }
    for (JsonNode alias : program.path("field_aliases")) {
      aliases.put(alias.required(0).asText(), field(alias.required(1)));
    }
    for (JsonNode list : program.path("field_lists")) {
      List<Field> fields = new ArrayList<>();
      for (JsonNode element : list.required("elements")) {
        if (!element.path("type").asText().equals("hexstr")) {
          fields.add(field(element.required("value")));
        }
      }
      fieldLists.put(list.required("id").asInt(), fields);
    }
    // The slot for the standard fields that a program leaves out.
    slots++;
  }

  public int slots() {
    return slots;
  }

  /** The fields that say which headers a packet has. */
  public Stream<Field> validities() {
    return Stream.concat(
        headers.values().stream().filter(header -> !header.isMetadata()).map(Header::valid),
        stacks.values().stream().map(Header.Stack::next));
  }

  /** Whether the program may read a standard field, by any of its names. */
  public boolean mayRead(Field standard) {
    return header(Uses.STANDARD).members().stream()
        .noneMatch(
            member ->
                member.field().equals(standard) && !uses.isUsed(Uses.STANDARD, member.name()));
  }

  /** The headers that the program's deparser writes, in order. */
  public List<Header> emitted(JsonNode program) {
    return program
        .required("deparsers")
        .required(0)
        .required("order")
        .valueStream()
        .map(name -> header(name.asText()))
        .toList();
  }

  public Header header(String name) {
    return Refusal.named(headers, "header", name);
  }

  public Header.Stack stack(String name) {
    return Refusal.named(stacks, "header stack", name);
  }

  Header.Union union(String name) {
    return Refusal.named(unions, "header union", name);
  }

  /** The other members of the union that a header is in, if it is in one. */
  public List<Header> siblings(Header header) {
    return unionOfHeader.getOrDefault(header.name(), Header.Union.of(header)).headers().stream()
        .filter(other -> !other.equals(header))
        .toList();
  }

  /** The member that a pair of a header's name and a field's name refers to. */
  public Header.Member member(JsonNode reference) {
    return header(reference.required(0).asText()).member(reference.required(1).asText());
  }

  public Field field(JsonNode reference) {
    return member(reference).field();
  }

  /**
   * A field of v1model's standard metadata. One that the program lacks has no bits, and reads 0.
   */
  public Field standard(String name, String alias) {
    return header(Uses.STANDARD).members().stream()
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

  private void addUnions(JsonNode program, Map<Integer, JsonNode> headersById) {
    Map<String, List<String>> members = new HashMap<>();
    for (JsonNode type : program.path("header_union_types")) {
      members.put(
          type.required("name").asText(),
          type.required("headers").valueStream().map(pair -> pair.required(0).asText()).toList());
    }
    Map<Integer, JsonNode> byId = new LinkedHashMap<>();
    program.path("header_unions").forEach(union -> byId.put(union.required("id").asInt(), union));
    for (JsonNode stack : program.path("header_union_stacks")) {
      addStack(
          stack,
          "header_union_ids",
          id -> addUnion(Refusal.named(byId, "header union", id), members, headersById));
    }
    for (JsonNode union : byId.values()) {
      if (!unions.containsKey(union.required("name").asText())) {
        addUnion(union, members, headersById);
      }
    }
  }

  private Header.Union addUnion(
      JsonNode json, Map<String, List<String>> members, Map<Integer, JsonNode> headersById) {
    String name = json.required("name").asText();
    List<String> names =
        Refusal.named(members, "header union type", json.required("union_type").asText());
    List<Header> own = new ArrayList<>();
    json.required("header_ids")
        .forEach(id -> own.add(addNext(Refusal.named(headersById, "header", id.asInt()))));
    checkArgument(
        !own.isEmpty() && own.size() == names.size(),
        "the union %s does not have its type's members",
        name);
    Header.Union union = new Header.Union(names, own);
    unions.put(name, union);
    own.forEach(header -> unionOfHeader.put(header.name(), union));
    return union;
  }

  private void addStack(JsonNode json, String ids, IntFunction<Header.Union> addElement) {
    String name = json.required("name").asText();
    Field next = allocate(Short.SIZE, false);
    List<Header.Union> elements = new ArrayList<>();
    json.required(ids).forEach(id -> elements.add(addElement.apply(id.asInt())));
    checkArgument(!elements.isEmpty(), "the stack %s is empty", name);
    int stride = elements.get(0).slots();
    checkArgument(
        elements.stream().allMatch(element -> element.slots() == stride),
        "the elements of the stack %s differ in type",
        name);
    stacks.put(name, new Header.Stack(next, elements.get(0), elements.size(), stride));
  }

  /** Adds a header that must lie right after the last one. */
  private Header addNext(JsonNode instance) {
    String name = instance.required("name").asText();
    checkArgument(!headers.containsKey(name), "the header %s is in two places", name);
    checkArgument(
        !instance.path("metadata").asBoolean(), "the metadata %s is in a stack or a union", name);
    return add(instance);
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

  public static int checkWidth(int width) {
    checkArgument(width >= 0 && width <= MAX_WIDTH, "a field of %s bits is past the limit", width);
    return width;
  }

  private Field allocate(int width, boolean signed) {
    Field field = new Field(slots, checkWidth(width), signed);
    slots += field.words();
    checkArgument(
        slots <= MAX_SLOTS, "the headers and metadata pass the limit of %s words", MAX_SLOTS);
    return field;
  }
}
