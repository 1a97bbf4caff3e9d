package dev.weir.simulator;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Multimaps;
import com.google.common.math.Stats;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The runs of a sweep that differ only in their seeds: each number of their results, by its path.
 */
public record Outcome(Map<String, String> labels, Map<String, Estimate> metrics) {
  /** Student's t for 95%, for 1 to 10 degrees of freedom. */
  private static final ImmutableList<Double> STUDENT =
      ImmutableList.of(12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228);

  private static final double NORMAL = 1.96;

  /** The parts of a result that say what was run, and are not measurements. */
  private static final ImmutableSet<String> NAMES =
      ImmutableSet.of("seed", "port", "series", "from_s", "to_s");

  /** Past this many queues, as in a fabric, only the traffic's figures are summed up. */
  private static final int MAX_QUEUES = 1024;

  /**
   * A mean over seeds, and half the width of its 95% confidence interval, which one seed does not
   * have.
   */
  public record Estimate(double mean, @Nullable Double ci95, int seeds) {
    static Estimate of(List<Double> values) {
      Stats stats = Stats.of(values);
      int freedom = values.size() - 1;
      if (freedom == 0) {
        return new Estimate(stats.mean(), null, 1);
      }
      // Beyond the table, this approximation is within 0.005 of t.
      double t =
          freedom <= STUDENT.size() ? STUDENT.get(freedom - 1) : NORMAL + 2.4 / (freedom - 1);
      return new Estimate(
          stats.mean(),
          t * stats.sampleStandardDeviation() / Math.sqrt(values.size()),
          values.size());
    }

    @Override
    public String toString() {
      return format(mean) + (ci95 == null ? "" : " ± " + format(ci95));
    }
  }

  public static List<Outcome> of(List<SweepRunner.Finished> runs) {
    Map<Map<String, String>, ListMultimap<String, Double>> groups = new LinkedHashMap<>();
    for (SweepRunner.Finished run : runs) {
      Map<String, String> labels =
          ImmutableMap.copyOf(Maps.filterKeys(run.labels(), axis -> !axis.equals(Sweep.SEED)));
      collect(
          "",
          run.results(),
          groups.computeIfAbsent(
              labels, key -> MultimapBuilder.linkedHashKeys().arrayListValues().build()));
    }
    List<Outcome> outcomes = new ArrayList<>();
    groups.forEach(
        (labels, values) ->
            outcomes.add(
                new Outcome(
                    labels,
                    ImmutableMap.copyOf(
                        Maps.transformValues(Multimaps.asMap(values), Estimate::of)))));
    return outcomes;
  }

  /** To three significant digits, or to the unit if there are more. */
  static String format(double value) {
    return Math.abs(value) >= 1000
        ? Long.toString(Math.round(value))
        : new BigDecimal(value, new MathContext(3)).toPlainString();
  }

  private static void collect(String path, JsonNode node, ListMultimap<String, Double> values) {
    if (node.isNumber()) {
      values.put(path.substring(1), node.asDouble());
    }
    node.properties().stream()
        .filter(field -> !NAMES.contains(field.getKey()))
        .forEach(field -> collect(path + "." + field.getKey(), field.getValue(), values));
    for (int i = 0;
        node.isArray()
            && i < node.size()
            && !(node.size() > MAX_QUEUES && node.get(i).has("switch"));
        i++) {
      JsonNode item = node.get(i);
      String name =
          item.has("switch")
              ? item.get("switch").asText()
                  + ":"
                  + item.get("port")
                  + (item.has("queue") ? "." + item.get("queue").asText() : "")
              : path.equals(".phases") ? Integer.toString(i + 1) : item.path("name").asText();
      collect(path + "." + name, item, values);
    }
  }
}
