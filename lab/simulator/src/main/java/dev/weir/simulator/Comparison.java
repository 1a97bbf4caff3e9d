package dev.weir.simulator;

import com.google.common.collect.Sets;
import dev.weir.policy.Node;
import dev.weir.policy.Words;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A figure that a paper states, and how to find the same in a sweep's results.
 *
 * @param at the labels of the runs to take; over the axes that it leaves out, a range is given
 * @param over if not empty, the figure is divided by that of the run with these labels instead
 */
public record Comparison(
    String what,
    String paper,
    String metric,
    Map<String, String> at,
    Map<String, String> over,
    double scale,
    String unit) {
  static Optional<Comparison> read(Node node, Set<String> axes) {
    if (!node.hasKeys("what", "paper", "metric", "at", "over", "scale", "unit")) {
      return Optional.empty();
    }
    return Optional.of(
        new Comparison(
            node.get("what").required().text().orElse(""),
            node.get("paper").text().orElse("-"),
            node.get("metric").required().text().orElse(""),
            labels(node.get("at"), axes),
            labels(node.get("over"), axes),
            node.get("scale").positive(Double.MAX_VALUE).orElse(1.0),
            node.get("unit").text().orElse("")));
  }

  /** Weir's own figure, or range of figures, from the means over seeds. A dash if no run has it. */
  public String ours(List<Outcome> outcomes) {
    DoubleSummaryStatistics found = new DoubleSummaryStatistics();
    for (Outcome outcome : outcomes) {
      if (!outcome.labels().entrySet().containsAll(at.entrySet())) {
        continue;
      }
      Map<String, String> base = new HashMap<>(outcome.labels());
      base.putAll(over);
      Optional<Double> divisor =
          over.isEmpty()
              ? Optional.of(1.0)
              : outcomes.stream()
                  .filter(other -> other.labels().equals(base))
                  .findFirst()
                  .flatMap(this::mean);
      mean(outcome)
          .ifPresent(
              value ->
                  divisor.filter(by -> by != 0).ifPresent(by -> found.accept(scale * value / by)));
    }
    if (found.getCount() == 0) {
      return "-";
    }
    String min = Outcome.format(found.getMin());
    String max = Outcome.format(found.getMax());
    return (min.equals(max) ? min : min + " to " + max)
        + (unit.isEmpty() || unit.equals("%") ? "" : " ")
        + unit;
  }

  private Optional<Double> mean(Outcome outcome) {
    return Optional.ofNullable(outcome.metrics().get(metric)).map(Outcome.Estimate::mean);
  }

  private static Map<String, String> labels(Node node, Set<String> axes) {
    Map<String, String> labels = new LinkedHashMap<>();
    node.named()
        .forEach(
            (axis, label) -> {
              if (axis.equals(Sweep.SEED) || !axes.contains(axis)) {
                label.refuse(
                    "the sweep has no such axis to choose from; "
                        + Words.advice(axis, Sets.difference(axes, Set.of(Sweep.SEED))));
              }
              label.text().ifPresent(text -> labels.put(axis, text));
            });
    return labels;
  }
}
