package dev.weir.policy.internal.syntax;

import static java.util.stream.Collectors.toSet;

import com.google.common.collect.Lists;
import dev.weir.policy.Node;
import dev.weir.policy.Problem;
import dev.weir.policy.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The checks of one map's keys. What is wrong is recorded at the key's own line. */
public record Keys(Node map) {
  /** Records the keys that are not among those given, or that come twice. */
  public void allowOnly(String... known) {
    for (Syntax.Pair pair : otherThan(known)) {
      // Between braces, a comma begins the next key.
      boolean afterComma = pair.value() instanceof Syntax.Absent && pair.key().matches("\\d[^:]*");
      at(pair)
          .reject(
              afterComma
                  ? Words.quote(pair.key())
                      + " follows a comma, which may mark decimals, thousands or a list; write 1.5, 1500 or [1, 5]"
                  : unknown(pair, Words.advice(pair.key(), List.of(known))));
    }
  }

  /** For another tool's map, which may have any other key: records those that look misspelt. */
  public void expect(String... known) {
    if (map.isMap()) {
      List<String> lacking = Stream.of(known).filter(key -> !map.get(key).isPresent()).toList();
      for (Syntax.Pair pair : otherThan(known)) {
        Words.suggestion(pair.key(), lacking)
            .filter(any -> pair.key().length() > 2)
            .ifPresent(advice -> at(pair).reject(unknown(pair, advice)));
      }
    }
  }

  public void warnOfEmpty() {
    for (Syntax.Pair pair : pairs()) {
      if (pair.value() instanceof Syntax.Absent) {
        at(pair)
            .warn(
                Problem.at(
                    "", Words.quote(pair.key()) + " has no value, and is taken as left out"));
      }
    }
  }

  /** Whether the key is there, or one that may be a misspelling of it. */
  public boolean resemble(String key) {
    return Words.suggestion(key, Lists.transform(pairs(), Syntax.Pair::key)).isPresent();
  }

  /** Whether the key is there with no value, which in a patch means that it is to be removed. */
  public boolean isNull(String key) {
    return map.syntax() instanceof Syntax.Pairs all
        && !all.under(key).isEmpty()
        && !map.get(key).isPresent();
  }

  public boolean areOnly(String key) {
    return pairs().size() == 1 && map.get(key).isPresent();
  }

  /**
   * The first pair with each key. Duplicates are recorded as problems, and so is a node that is not
   * a map.
   */
  public List<Syntax.Pair> distinct(UnaryOperator<String> identity) {
    if (map.isPresent() && !map.isMap()) {
      map.refuse("expected keys and values, such as {name: value}");
    }
    Map<String, Syntax.Pair> first = new LinkedHashMap<>();
    for (Syntax.Pair pair : pairs()) {
      Syntax.Pair earlier = first.putIfAbsent(identity.apply(pair.key()), pair);
      if (earlier != null) {
        rejectRepeat(pair, earlier);
      }
    }
    return List.copyOf(first.values());
  }

  public void rejectRepeat(Syntax.Pair pair, Syntax.Pair earlier) {
    at(pair).reject(Words.quote(pair.key()) + " is already given on line " + earlier.line());
  }

  /** The key itself, as a value. */
  public Node at(Syntax.Pair pair) {
    return map.child(pair.key(), new Syntax.Scalar(pair.line(), pair.key()));
  }

  private List<Syntax.Pair> pairs() {
    return map.syntax() instanceof Syntax.Pairs all ? all.pairs() : List.of();
  }

  private List<Syntax.Pair> otherThan(String... known) {
    Set<String> folded = Stream.of(known).map(Words::fold).collect(toSet());
    return distinct(Words::fold).stream()
        .filter(pair -> !folded.contains(Words.fold(pair.key())))
        .toList();
  }

  private static String unknown(Syntax.Pair pair, String advice) {
    return "unknown key " + Words.quote(pair.key()) + "; " + advice;
  }
}
