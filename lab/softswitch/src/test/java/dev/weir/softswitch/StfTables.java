package dev.weir.softswitch;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import dev.weir.softswitch.internal.engine.Engine;
import dev.weir.softswitch.internal.state.Table;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** STF's {@code add} and {@code setdefault}, which may name things by the ends of their names. */
record StfTables(JsonNode program, Engine engine) {
  private static final Pattern COMMAND =
      Pattern.compile("(\\S+)\\s+(?:(\\d+)\\s+)?(.*?)([^\\s(]+)\\s*\\((.*)\\)\\s*(?:=.*)?");
  private static final Pattern PAIR = Pattern.compile("([^\\s:,]+)\\s*:\\s*([^\\s,]+)");
  private static final ImmutableMap<String, Integer> BITS_IN_A_DIGIT =
      ImmutableMap.of("0x", 4, "0o", 3, "0b", 1);

  void add(String text) {
    Matcher command = parse(text);
    JsonNode table = table(command.group(1));
    List<JsonNode> keys = table.get("key").valueStream().toList();
    Map<JsonNode, String> given = new HashMap<>();
    pairs(command.group(3)).forEach((name, value) -> given.put(key(keys, name), value));
    List<Table.Match> matches = keys.stream().map(key -> match(key, given.get(key))).toList();
    boolean ordered =
        keys.stream()
            .anyMatch(key -> !Set.of("exact", "lpm").contains(key.get("match_type").asText()));
    int priority = ordered && command.group(2) != null ? Integer.parseInt(command.group(2)) : 0;
    rows(table).put(new Table.Key(matches, priority), call(table, command));
  }

  void setDefault(String text) {
    Matcher command = parse(text);
    JsonNode table = table(command.group(1));
    rows(table).setDefault(Optional.of(call(table, command)));
  }

  static BigInteger number(String text) {
    int bits = bitsInADigit(text);
    return bits == 0 ? new BigInteger(text) : new BigInteger(text.substring(2), 1 << bits);
  }

  /** The object with that name; or else the only one whose name ends so. */
  static JsonNode named(Stream<JsonNode> objects, String name) {
    List<JsonNode> found = objects.filter(object -> name(object).endsWith(name)).toList();
    for (JsonNode object : found) {
      if (name(object).equals(name)) {
        return object;
      }
    }
    checkArgument(found.size() == 1, "%s objects are called %s", found.size(), name);
    return found.get(0);
  }

  static String name(JsonNode object) {
    return object.has("name")
        ? object.get("name").asText()
        : object.at("/target/0").asText() + "." + object.at("/target/1").asText();
  }

  private static Matcher parse(String text) {
    Matcher command = COMMAND.matcher(text.replace("\"", ""));
    checkArgument(command.matches(), "cannot read the entry %s", text);
    return command;
  }

  private static Map<String, String> pairs(String text) {
    return PAIR.matcher(text)
        .results()
        .collect(Collectors.toMap(pair -> pair.group(1), pair -> pair.group(2)));
  }

  private JsonNode table(String name) {
    return named(
        program
            .get("pipelines")
            .valueStream()
            .flatMap(pipeline -> pipeline.get("tables").valueStream()),
        name);
  }

  private Table rows(JsonNode table) {
    return engine.table(name(table)).orElseThrow();
  }

  /**
   * STF writes {@code stack[0]} as {@code stack$0}, and may leave out the marks of {@code $valid$}.
   */
  private static JsonNode key(List<JsonNode> keys, String written) {
    String name = written.replaceAll("\\$(\\d+)", "[$1]");
    for (String spelling :
        List.of(name, name.replaceAll("valid$", "\\$valid\\$"), name + ".$valid$")) {
      if (keys.stream().anyMatch(key -> name(key).endsWith(spelling))) {
        return named(keys.stream(), spelling);
      }
    }
    throw new IllegalArgumentException("the table has no key " + written);
  }

  /** A star is a digit that matches any. A key that is left out matches anything, or else zero. */
  private Table.Match match(JsonNode key, @Nullable String text) {
    int width = width(key.get("target"));
    BigInteger all = BigInteger.ONE.shiftLeft(width).subtract(BigInteger.ONE);
    String kind = key.get("match_type").asText();
    if (text == null) {
      return new Table.Match(
          BigInteger.ZERO, kind.equals("exact") || kind.equals("range") ? all : BigInteger.ZERO);
    }
    List<String> parts = Splitter.onPattern("/|&&&|->").splitToList(text);
    BigInteger value = number(parts.get(0).replace('*', '0'));
    BigInteger last = number(Iterables.getLast(parts).replace('*', '0'));
    int bits = bitsInADigit(text);
    if (kind.equals("range")) {
      return new Table.Match(value, last);
    }
    BigInteger mask = all;
    if (parts.size() > 1) {
      mask = kind.equals("lpm") ? all.shiftLeft(width - last.intValueExact()) : last;
    } else if (bits > 0 && kind.equals("lpm")) {
      mask = all.shiftLeft(width - bits * (text.replace("*", "").length() - 2));
    } else if (bits > 0 && kind.equals("ternary")) {
      String full = Integer.toHexString((1 << bits) - 1);
      mask =
          new BigInteger(text.substring(2).replaceAll("[^*]", full).replace('*', '0'), 1 << bits);
    }
    return new Table.Match(value.and(mask), mask.and(all));
  }

  /** 0 for a decimal number. */
  private static int bitsInADigit(String number) {
    return BITS_IN_A_DIGIT.getOrDefault(number.substring(0, Math.min(2, number.length())), 0);
  }

  private int width(JsonNode target) {
    String type =
        named(program.get("headers").valueStream(), target.get(0).asText())
            .get("header_type")
            .asText();
    return named(program.get("header_types").valueStream(), type)
        .get("fields")
        .valueStream()
        .filter(field -> field.get(0).equals(target.get(1)))
        .map(field -> field.get(1).asInt())
        .findFirst()
        .orElse(1);
  }

  private Table.Call call(JsonNode table, Matcher command) {
    Set<JsonNode> ids = table.get("action_ids").valueStream().collect(Collectors.toSet());
    JsonNode action =
        named(
            program.get("actions").valueStream().filter(any -> ids.contains(any.get("id"))),
            command.group(4));
    Map<String, String> given = pairs(command.group(5));
    return new Table.Call(
        name(action),
        action
            .get("runtime_data")
            .valueStream()
            .map(parameter -> number(requireNonNull(given.get(name(parameter)), name(parameter))))
            .toList());
  }
}
