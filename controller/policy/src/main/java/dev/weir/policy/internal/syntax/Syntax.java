package dev.weir.policy.internal.syntax;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Streams;
import com.google.common.graph.Traverser;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** YAML or JSON as it was written: texts, lists and maps, each with its line. */
public sealed interface Syntax {
  int MAX_DEPTH = 32;
  int MAX_VALUES = 500_000;

  /**
   * YAML's own limit. One is needed because a key is copied into the pointer of every value under
   * it.
   */
  int MAX_KEY = 1024;

  int line();

  /** The values in this, itself included, with aliases expanded. */
  default Stream<Syntax> flattened() {
    return Streams.stream(Traverser.<Syntax>forTree(Syntax::children).breadthFirst(this));
  }

  private List<Syntax> children() {
    return this instanceof Pairs map
        ? Lists.transform(map.pairs(), Pair::value)
        : this instanceof Items list ? list.items() : List.of();
  }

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

  final class Pairs implements Syntax {
    /** An index for each small map would take more memory than the rest of the document. */
    private static final int MAX_UNINDEXED = 32;

    private final int line;
    private final List<Pair> pairs;
    private @Nullable ListMultimap<String, Pair> index;

    public Pairs(int line, List<Pair> pairs) {
      this.line = line;
      this.pairs = List.copyOf(pairs);
    }

    @Override
    public int line() {
      return line;
    }

    public List<Pair> pairs() {
      return pairs;
    }

    /** Each pair with this key, however it is spelt. */
    public List<Pair> under(String key) {
      String folded = Words.fold(key);
      if (pairs.size() > MAX_UNINDEXED) {
        if (index == null) {
          index = Multimaps.index(pairs, pair -> Words.fold(pair.key()));
        }
        return index.get(folded);
      }
      List<Pair> found = new ArrayList<>();
      for (Pair pair : pairs) {
        if (Words.fold(pair.key()).equals(folded)) {
          found.add(pair);
        }
      }
      return found;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Pairs map && line == map.line && pairs.equals(map.pairs);
    }

    @Override
    public int hashCode() {
      return pairs.hashCode();
    }
  }

  record Pair(int line, String key, Syntax value) {}

  static InvalidInputException tooDeep(String source, int line) {
    return new InvalidInputException(source, line, "nested deeper than the limit of " + MAX_DEPTH);
  }

  static InvalidInputException tooMany(String source, int line) {
    return new InvalidInputException(
        source, line, "more than the limit of " + MAX_VALUES + " values, with aliases expanded");
  }

  static Pair pair(String source, int line, String key, Syntax value) {
    if (key.length() > MAX_KEY) {
      throw new InvalidInputException(
          source, line, "a key is longer than the limit of " + MAX_KEY + " characters");
    }
    return new Pair(line, key, value);
  }
}
