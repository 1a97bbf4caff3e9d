package dev.weir.policy;

import java.util.List;
import java.util.Map;

/** YAML or JSON as it was written: texts, lists and maps, each with its line. */
sealed interface Syntax {
  int MOST_DEPTH = 32;
  int MOST_VALUES = 500_000;

  int line();

  /** With each text {@code $name} replaced, for the names that are given. */
  default Syntax with(Map<String, Syntax> values) {
    if (this instanceof Items list) {
      return new Items(line(), list.items().stream().map(item -> item.with(values)).toList());
    } else if (this instanceof Pairs map) {
      return new Pairs(
          line(),
          map.pairs().stream()
              .map(pair -> new Pair(pair.line(), pair.key(), pair.value().with(values)))
              .toList());
    }
    return this instanceof Scalar text && text.text().startsWith("$")
        ? values.getOrDefault(text.text().substring(1), this)
        : this;
  }

  /** A key with no value, or no key at all. */
  record Absent(int line) implements Syntax {}

  record Scalar(int line, String text) implements Syntax {}

  record Items(int line, List<Syntax> items) implements Syntax {}

  record Pairs(int line, List<Pair> pairs) implements Syntax {}

  record Pair(int line, String key, Syntax value) {}

  static InvalidInputException tooDeep(String source, int line) {
    return new InvalidInputException(source, line, "nested deeper than the limit of " + MOST_DEPTH);
  }

  static InvalidInputException tooMany(String source, int line) {
    return new InvalidInputException(
        source, line, "more than the limit of " + MOST_VALUES + " values, with aliases expanded");
  }
}
