package dev.weir.softswitch.internal.state;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.softswitch.internal.program.ExprReader;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Refusal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;

/** A program's registers, counters, meters, hashes, digests and value sets, by name. */
public final class Externs {
  private static final int MAX_CELLS = 1 << 26;

  /** What a direct meter writes when its table has a hit. */
  public record DirectMeter(Meters meters, Field color) {}

  private final Map<String, Register> registers = new HashMap<>();
  private final Map<String, long[]> counters = new HashMap<>();
  private final Map<String, Meters> meters = new HashMap<>();
  private final Map<String, DirectMeter> metersOfTables = new HashMap<>();
  private final Map<String, Calculation> calculations = new HashMap<>();
  private final Map<String, Calculation> selectors = new HashMap<>();
  private final Map<Integer, Digest> digests = new LinkedHashMap<>();
  private final Map<String, ValueSet> valueSets = new HashMap<>();
  private long cells;
  public final RandomGenerator random;
  public final int dropPort;

  Externs(
      JsonNode program,
      Layout layout,
      RandomGenerator random,
      LongSupplier clockNanos,
      int dropPort) {
    this.random = random;
    this.dropPort = dropPort;
    for (JsonNode register : program.path("register_arrays")) {
      int width = Layout.checkWidth(register.required("bitwidth").asInt());
      registers.put(name(register), new Register(reserve(register, Field.wordsFor(width)), width));
    }
    for (JsonNode counter : program.path("counter_arrays")) {
      if (!counter.path("is_direct").asBoolean()) {
        counters.put(name(counter), new long[2 * reserve(counter, 2)]);
      }
    }
    program.path("meter_arrays").forEach(meter -> addMeter(meter, layout, clockNanos));
    for (JsonNode calculation : program.path("calculations")) {
      calculations.put(name(calculation), new Calculation(calculation, layout, program));
    }
    for (JsonNode pipeline : program.required("pipelines")) {
      for (JsonNode profile : pipeline.path("action_profiles")) {
        if (profile.hasNonNull("selector")) {
          selectors.put(name(profile), new Calculation(profile.get("selector"), layout, program));
        }
      }
    }
    ExprReader reader = new ExprReader(layout, List.of());
    for (JsonNode list : program.path("learn_lists")) {
      digests.put(
          list.required("id").asInt(),
          new Digest(name(list), reader.readAll(list.required("elements"))));
    }
    addValueSets(program, reader);
  }

  public Register register(String name) {
    return Refusal.named(registers, "register", name);
  }

  /** Packets and then bytes, for each index. */
  public long[] counter(String name) {
    return Refusal.named(counters, "counter", name);
  }

  public Meters indirectMeters(String name) {
    return Refusal.named(meters, "meter", name);
  }

  /** In the order of the program. */
  public List<Digest> digests() {
    return List.copyOf(digests.values());
  }

  /** Empty if no parser state selects on it. */
  public Optional<ValueSet> valueSet(String name) {
    return Optional.ofNullable(valueSets.get(name));
  }

  public Optional<DirectMeter> meterOf(String table) {
    return Optional.ofNullable(metersOfTables.get(table));
  }

  public Calculation calculation(String name) {
    return Refusal.named(calculations, "calculation", name);
  }

  public Calculation selector(String profile) {
    return Refusal.named(selectors, "action selector", profile);
  }

  public Digest digest(int id) {
    return Refusal.named(digests, "digest", id);
  }

  private void addMeter(JsonNode json, Layout layout, LongSupplier clockNanos) {
    if (json.required("rate_count").asInt() != 2) {
      throw Refusal.unsupported("meter with other than two rates, such as", name(json));
    }
    boolean bytes = json.required("type").asText().equals("bytes");
    if (json.path("is_direct").asBoolean()) {
      metersOfTables.put(
          json.required("binding").asText(),
          new DirectMeter(
              new Meters(0, bytes, clockNanos), layout.field(json.required("result_target"))));
    } else {
      meters.put(name(json), new Meters(reserve(json, 1), bytes, clockNanos));
    }
  }

  private void addValueSets(JsonNode program, ExprReader reader) {
    for (JsonNode state : program.required("parsers").required(0).required("parse_states")) {
      for (JsonNode transition : state.required("transitions")) {
        if (transition.path("type").asText().equals("parse_vset")) {
          String name = transition.required("value").asText();
          ValueSet set = new ValueSet(reader.readAll(state.required("transition_key")));
          ValueSet earlier = valueSets.putIfAbsent(name, set);
          checkArgument(
              earlier == null || earlier.widths().equals(set.widths()),
              "the value set %s is matched with keys of different types",
              name);
        }
      }
    }
  }

  /** Gives an array's size, having counted it against the limit. */
  private int reserve(JsonNode array, int wordsEach) {
    long size = array.required("size").asLong();
    checkArgument(size >= 0, "%s has a negative size", name(array));
    cells += Math.min(size, Integer.MAX_VALUE) * wordsEach;
    checkArgument(
        cells <= MAX_CELLS, "registers, counters and meters pass the limit of %s cells", MAX_CELLS);
    return (int) size;
  }

  private static String name(JsonNode json) {
    return json.required("name").asText();
  }
}
