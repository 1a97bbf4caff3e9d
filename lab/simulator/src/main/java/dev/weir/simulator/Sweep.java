package dev.weir.simulator;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Streams;
import dev.weir.policy.Node;
import dev.weir.policy.Template;
import dev.weir.policy.Words;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * An experiment file as the runs that it stands for: one for each choice from each axis of its
 * {@code sweep}. An axis that is a list gives its value to {@code $name}. One that is a map of
 * named choices gives each key of the choice to {@code $key}. The axis {@code seed} needs no
 * mention.
 *
 * @param axes each axis's labels, in the file's order
 */
public record Sweep(
    String title,
    Map<String, List<String>> axes,
    List<Point> points,
    List<Comparison> comparisons) {
  public static final String SEED = "seed";

  /** The keys of an experiment file that are read here. */
  static final ImmutableList<String> KEYS = ImmutableList.of("title", "sweep", "quick", "compare");

  private static final int MAX_POINTS = 10_000;

  /**
   * A limit on the values in all runs together, since each run is read separately and may keep all
   * that it reads.
   */
  private static final long MAX_VALUES = 10_000_000;

  /** One run, with its label on each axis. */
  public record Point(Map<String, String> labels, Experiment experiment) {}

  /**
   * Reads and checks every run, recording each problem on the node.
   *
   * @param quick whether the axes under {@code quick} take the place of those of the same name
   */
  public static Optional<Sweep> read(Node root, Target target, boolean quick) {
    return root.ifSound(node -> readAll(node, target, quick));
  }

  private static Optional<Sweep> readAll(Node root, Target target, boolean quick) {
    Map<String, Node> given = new LinkedHashMap<>(root.get("sweep").named());
    root.get("quick")
        .named()
        .forEach(
            (name, axis) -> {
              if (!given.containsKey(name)) {
                axis.refuse("the sweep has no such axis; " + Words.advice(name, given.keySet()));
              } else if (quick) {
                given.put(name, axis);
              }
            });
    Map<String, Map<String, Map<String, Node>>> axes = new LinkedHashMap<>();
    Set<String> used = Set.copyOf(new Template(root).variables());
    given.forEach((name, axis) -> axes.put(name, choices(used, name, axis)));
    double runs = axes.values().stream().mapToDouble(Map::size).reduce(1, (a, b) -> a * b);
    Template body = new Template(root.without(KEYS));
    if (runs > MAX_POINTS) {
      root.get("sweep").refuse("this gives more than the limit of " + MAX_POINTS + " runs");
      return Optional.empty();
    } else if (runs * (expandedSize(body, axes.values()) + axes.size()) > MAX_VALUES) {
      root.get("sweep")
          .refuse(
              "the runs have more than the limit of "
                  + MAX_VALUES
                  + " values in all; put the topology and the policy in files of their own");
      return Optional.empty();
    }
    Map<String, List<String>> labels =
        ImmutableMap.copyOf(Maps.transformValues(axes, choices -> List.copyOf(choices.keySet())));
    List<Point> points = new ArrayList<>();
    for (List<String> chosen : Lists.cartesianProduct(List.copyOf(labels.values()))) {
      Map<String, String> point = new LinkedHashMap<>();
      Streams.forEachPair(labels.keySet().stream(), chosen.stream(), point::put);
      Map<String, Node> values = new HashMap<>();
      point.forEach(
          (name, label) ->
              values.putAll(requireNonNull(requireNonNull(axes.get(name)).get(label))));
      Optional<Long> seed =
          Optional.ofNullable(values.get(SEED))
              .flatMap(value -> value.longInteger(Long.MIN_VALUE, Long.MAX_VALUE));
      Optional<Experiment> experiment = Experiment.read(body.fill(values), target);
      if (experiment.isEmpty()) {
        return Optional.empty();
      }
      points.add(new Point(point, seed.map(experiment.get()::withSeed).orElse(experiment.get())));
    }
    List<Comparison> comparisons =
        root.get("compare").items().stream()
            .flatMap(item -> Comparison.read(item, labels.keySet()).stream())
            .toList();
    return Optional.of(new Sweep(root.get("title").text().orElse(""), labels, points, comparisons));
  }

  /** At most how many values a run has, with each variable at its largest. */
  private static long expandedSize(Template body, Collection<Map<String, Map<String, Node>>> axes) {
    Map<String, Long> largest = new HashMap<>();
    axes.stream()
        .flatMap(choices -> choices.values().stream())
        .forEach(
            choice ->
                choice.forEach(
                    (name, value) -> largest.merge(name, new Template(value).size(), Math::max)));
    return body.size()
        + body.variables().stream().mapToLong(name -> largest.getOrDefault(name, 0L)).sum();
  }

  /** For each label of an axis, the variables that it sets. */
  private static Map<String, Map<String, Node>> choices(Set<String> used, String name, Node axis) {
    Map<String, Map<String, Node>> choices = new LinkedHashMap<>();
    if (axis.isMap()) {
      axis.named().forEach((label, choice) -> choices.put(label, choice.named()));
    } else {
      for (Node item : axis.items()) {
        item.text()
            .filter(label -> choices.put(label, Map.of(name, item)) != null)
            .ifPresent(label -> item.refuse(Words.quote(label) + " comes twice"));
      }
    }
    if (choices.isEmpty()) {
      axis.refuse("an axis needs at least one value");
    }
    choices.values().stream()
        .flatMap(values -> values.entrySet().stream())
        .filter(value -> !value.getKey().equals(SEED) && !used.contains(value.getKey()))
        .forEach(
            value ->
                value
                    .getValue()
                    .refuse("nothing uses this; write $" + value.getKey() + " where it belongs"));
    return choices;
  }
}
