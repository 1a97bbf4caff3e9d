package dev.weir.policy.internal.scheme;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Streams;
import dev.weir.policy.Node;
import dev.weir.policy.Words;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Reads which scheme of one family a profile has chosen: by a name, or by a map with the name under
 * {@code scheme} and the parameters beside it.
 *
 * @param keysOf the keys that a scheme takes
 */
public record SchemeFamily<E extends Enum<E>>(Class<E> names, Function<E, Set<String>> keysOf) {
  /** Reading from this node gives every parameter its default. */
  public static final Node NO_PARAMETERS = Node.parse("defaults", "{}");

  /** Whether the key is left out, or says "none". */
  public static boolean isOff(Node node) {
    boolean off =
        !node.isPresent() || nameOf(node).text().filter("none"::equalsIgnoreCase).isPresent();
    if (off && node.isMap()) {
      node.hasKeys("scheme");
    }
    return off;
  }

  /** Refuses each key that the chosen scheme would ignore. All schemes take the common ones. */
  public Optional<E> choose(Node node, String... commonKeys) {
    SetMultimap<String, E> takers = LinkedHashMultimap.create();
    for (E name : names.getEnumConstants()) {
      keysOf.apply(name).forEach(key -> takers.put(key, name));
    }
    if (node.isMap()) {
      node.hasKeys(
          Streams.concat(Stream.of("scheme"), Stream.of(commonKeys), takers.keySet().stream())
              .toArray(String[]::new));
    }
    Optional<E> chosen = nameOf(node).choice(names);
    takers.keySet().forEach(key -> onlyFor(node.get(key), chosen, takers.get(key)::contains));
    return chosen;
  }

  /** Refuses a parameter, if it is given, unless the chosen scheme takes it. */
  public void onlyFor(Node parameter, Optional<E> chosen, Predicate<E> takes) {
    if (parameter.isPresent() && chosen.isPresent() && !takes.test(chosen.get())) {
      String takers =
          Stream.of(names.getEnumConstants()).filter(takes).map(Words::of).collect(joining(", "));
      parameter.refuse(Words.of(chosen.get()) + " does not take this; it belongs to " + takers);
    }
  }

  private static Node nameOf(Node node) {
    return node.isMap() ? node.get("scheme").required() : node;
  }
}
