package dev.weir.policy;

import static java.util.stream.Collectors.toSet;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.ContiguousSet;
import com.google.common.collect.Lists;
import com.google.common.collect.ObjectArrays;
import com.google.common.primitives.Ints;
import dev.weir.policy.internal.syntax.Input;
import dev.weir.policy.internal.syntax.JsonSyntax;
import dev.weir.policy.internal.syntax.Keys;
import dev.weir.policy.internal.syntax.Problems;
import dev.weir.policy.internal.syntax.Scalars;
import dev.weir.policy.internal.syntax.Syntax;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A place in a YAML or JSON input, for the readers of Weir's formats. A value that is wrong is
 * recorded and reads as empty, so that one pass finds every error; {@link #decode} then throws.
 */
public final class Node {
  private final String source;
  private final Input input;
  private final String pointer;
  private final String label;
  private final Syntax syntax;

  private Node(String source, Input input, String pointer, String label, Syntax syntax) {
    this.source = source;
    this.input = input;
    this.pointer = pointer;
    this.label = label;
    this.syntax = syntax;
  }

  /** The root of a file. */
  public static Node read(Path file) {
    return parse(file.toString(), Text.read(file));
  }

  /** The root of a text, which messages call {@code source}. */
  public static Node parse(String source, String text) {
    Syntax root = JsonSyntax.readOrYaml(source, text);
    if (root instanceof Syntax.Absent) {
      throw new InvalidInputException(source, 1, "there is nothing in it");
    }
    return new Node(source, new Input(), "", "", root);
  }

  /** Runs a reader and returns its result, or throws with every problem that it found. */
  public <T> T decode(Function<Node, Optional<T>> reader) {
    Optional<T> value = reader.apply(this);
    input.problems.throwIfAny();
    return value.orElseThrow();
  }

  /**
   * Runs a check of the model that was read from this node, and adds line numbers to its problems.
   */
  public <T> Optional<T> check(Supplier<T> check) {
    try {
      return Optional.of(check.get());
    } catch (InvalidInputException e) {
      e.problems().forEach(problem -> input.problems.add(locate(problem)));
      return Optional.empty();
    }
  }

  /** Adds the file and line to a problem that points into the model read from this node. */
  public Problem locate(Problem problem) {
    if (!problem.source().isEmpty()) {
      return problem;
    }
    Syntax at = syntax;
    for (String step : Splitter.on('/').omitEmptyStrings().split(problem.pointer())) {
      Integer index = Ints.tryParse(step);
      if (at instanceof Syntax.Pairs map) {
        at = map.under(step).stream().findFirst().map(Syntax.Pair::value).orElse(at);
      } else if (at instanceof Syntax.Items list
          && index != null
          && index >= 0
          && index < list.items().size()) {
        at = list.items().get(index);
      }
    }
    return new Problem(source, at.line(), pointer + problem.pointer(), problem.message());
  }

  /** Records, with its line, something that is legal but unwise in the model read from here. */
  public void warn(Problem caution) {
    if (input.problems.warnings.size() < Problems.MAX) {
      input.problems.warnings.add(locate(caution));
    }
  }

  /** The warnings about this input and the files that it names. */
  public List<Problem> warnings() {
    return List.copyOf(input.problems.warnings);
  }

  /** This node; or, if it is a path, the root of the file there, relative to this node's file. */
  public Node orFile() {
    if (!(syntax instanceof Syntax.Scalar path)) {
      return this;
    }
    Optional<Path> file = path();
    if (file.isPresent() && !Files.exists(file.get())) {
      refuse("there is no file " + Words.quote(path.text()) + " relative to this one");
    } else if (file.isPresent()) {
      Optional<Node> root = check(() -> read(file.get()));
      if (root.isPresent()) {
        return new Node(root.get().source, input, "", "", root.get().syntax);
      }
    }
    return child("", new Syntax.Absent(syntax.line()));
  }

  /** This text as a path, relative to this node's file. */
  public Optional<Path> path() {
    return as(text -> Input.fileNamed(source, text));
  }

  /**
   * Runs a reader on this node and caches the result. The same text read for an equal purpose, as
   * in the runs of a sweep, gets the cached result.
   */
  public <T> T once(Object purpose, Function<Node, T> reader) {
    return input.once(List.of(purpose, source, syntax), () -> reader.apply(this));
  }

  /** This map without some keys. */
  public Node without(Collection<String> keys) {
    if (!(syntax instanceof Syntax.Pairs map)) {
      return this;
    }
    Set<String> folded = keys.stream().map(Words::fold).collect(toSet());
    List<Syntax.Pair> kept =
        map.pairs().stream().filter(pair -> !folded.contains(Words.fold(pair.key()))).toList();
    return rewritten(new Syntax.Pairs(map.line(), kept));
  }

  public boolean isPresent() {
    return !(syntax instanceof Syntax.Absent);
  }

  public boolean isMap() {
    return syntax instanceof Syntax.Pairs;
  }

  /** Whether the key is there with no value, which in a patch means that it is to be removed. */

  /** Whether this is a map with that key and no other. */

  /** Whether this is a map with that key, or one that may be a misspelling of it. */
  public boolean resembles(String key) {
    return keys().resemble(key);
  }

  /** Returns this node, and records a problem if it is missing. */
  public Node required() {
    if (!isPresent()) {
      reject(Words.quote(label) + " is missing");
    }
    return this;
  }

  /** The value under a key, whatever its letter case; absent if there is none. */
  public Node get(String key) {
    List<Syntax.Pair> found = syntax instanceof Syntax.Pairs map ? map.under(key) : List.of();
    if (found.size() > 1) {
      keys().rejectRepeat(found.get(1), found.get(0));
    }
    return child(key, key, found.isEmpty() ? new Syntax.Absent(line()) : found.get(0).value());
  }

  /** Whether this is a map. Keys that are not among those given, or come twice, are recorded. */
  public boolean hasKeys(String... known) {
    if (!pointer.isEmpty()) {
      keys().warnOfEmpty();
    }
    keys().allowOnly(known);
    return isMap();
  }

  @Internal
  public Keys keys() {
    return new Keys(this);
  }

  /** For another tool's map, which may have any other key: records those that look misspelt. */

  /**
   * As {@link #hasKeys}, for a whole document, which says {@code version: 1} unless it is inline.
   */
  public boolean isDocument(String... known) {
    if (!hasKeys(ObjectArrays.concat(new String[] {"version", "title"}, known, String.class))) {
      return false;
    }
    get("title").text();
    Node version = get("version");
    if (pointer.isEmpty() && !version.isPresent()) {
      version.reject("\"version\" is missing; begin with version: 1");
    } else if (version.text().filter(text -> !text.matches("1(\\.0)?")).isPresent()) {
      version.refuse("this release of Weir reads version 1");
    }
    return true;
  }

  /** The values of a map whose keys are names of the user's choosing. */
  public Map<String, Node> named() {
    Map<String, Node> values = new LinkedHashMap<>();
    for (Syntax.Pair pair : keys().distinct(String::strip)) {
      keys().at(pair).name().ifPresent(name -> values.put(name, child(name, name, pair.value())));
    }
    return values;
  }

  /** The values of a map whose keys may be any text. */
  @Internal
  public Map<String, Node> entries() {
    Map<String, Node> values = new LinkedHashMap<>();
    for (Syntax.Pair pair : keys().distinct(String::strip)) {
      values.put(pair.key().strip(), child(pair.key(), Words.quote(pair.key()), pair.value()));
    }
    return values;
  }

  /** The items of a list in which position matters, so that empty items are kept. */
  @Internal
  public List<Node> positions() {
    List<Syntax> all = syntax instanceof Syntax.Items list ? list.items() : List.of();
    // This is a lazy view, because a node takes several times the memory of its value.
    return Lists.transform(
        ContiguousSet.closedOpen(0, all.size()).asList(),
        i -> child(Integer.toString(i), all.get(i)));
  }

  @Internal
  public Syntax syntax() {
    return syntax;
  }

  @Internal
  public int line() {
    return syntax.line();
  }

  /** A node at the same position in the input, with another value. */
  @Internal
  public Node rewritten(Syntax other) {
    return new Node(source, input, pointer, label, other);
  }

  /** The items of a list. A lone value is a list of one. */
  public List<Node> items() {
    if (!(syntax instanceof Syntax.Items list)) {
      return isPresent() ? List.of(this) : List.of();
    } else if (list.items().stream().noneMatch(Syntax.Absent.class::isInstance)) {
      return positions();
    }
    List<Node> items = new ArrayList<>();
    for (Node item : positions()) {
      if (item.isPresent()) {
        items.add(item);
      } else {
        item.refuse("an item is empty");
      }
    }
    return items;
  }

  /** Parses this text with a function that throws IllegalArgumentException to refuse it. */
  public <T> Optional<T> as(Function<String, T> parser) {
    try {
      if (syntax instanceof Syntax.Scalar scalar) {
        return Optional.of(parser.apply(CharMatcher.whitespace().trimFrom(scalar.text())));
      } else if (isPresent()) {
        refuse("expected a single value, not a " + (isMap() ? "map" : "list"));
      }
    } catch (IllegalArgumentException e) {
      refuse(String.valueOf(e.getMessage()));
    }
    return Optional.empty();
  }

  public Optional<String> text() {
    return as(text -> text);
  }

  /** A name that is safe to show in a page, a label or a spreadsheet. */
  public Optional<String> name() {
    return as(Scalars.NAME);
  }

  /** For a name that does not come from a document. */
  public Optional<Integer> integer(int min, int max) {
    return as(text -> (int) Scalars.whole(text, min, max));
  }

  public Optional<Long> longInteger(long min, long max) {
    return as(text -> Scalars.whole(text, min, max));
  }

  /** A number above zero and at most {@code max}. */
  public Optional<Double> positive(double max) {
    return as(text -> Scalars.positive(text, max));
  }

  public Optional<Boolean> flag() {
    return as(Scalars::flag);
  }

  public <E extends Enum<E>> Optional<E> choice(Class<E> type) {
    return as(text -> Words.parse(type, text));
  }

  /** Records a problem with this value, under the name of its key. */
  public void refuse(String reason) {
    reject(label.isEmpty() ? reason : label + ": " + reason);
  }

  /**
   * As {@link #refuse}, for when reading on would cost too much. Returns the exception to throw.
   */
  @Internal
  public InvalidInputException abandon(String reason) {
    refuse(reason);
    return input.problems.refusal();
  }

  /** Records a problem at this place, in a message that stands by itself. */
  public void reject(String message) {
    input.problems.add(new Problem(source, syntax.line(), pointer, message));
  }

  /** Runs a reader, and keeps its result only if it found nothing wrong. */
  public <T> Optional<T> ifSound(Function<Node, Optional<T>> reader) {
    int before = input.problems.reports();
    Optional<T> value = reader.apply(this);
    return input.problems.reports() == before ? value : Optional.empty();
  }

  /** A child node that has the same name in messages as this one. */
  @Internal
  public Node child(String step, Syntax inner) {
    return child(step, label, inner);
  }

  private Node child(String step, String label, Syntax syntax) {
    String escaped = step.replace("~", "~0").replace("/", "~1");
    return new Node(source, input, pointer + "/" + escaped, label, syntax);
  }
}
