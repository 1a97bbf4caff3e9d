package dev.weir.cli.internal.render;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.weir.simulator.Outcome;
import dev.weir.simulator.Sweep;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A sweep's results, for people: a line for each choice, with means and intervals over the seeds.
 */
public record SweepText(Report report) {
  private static final ImmutableMap<String, String> TIMES =
      ImmutableMap.of(
          "completion.avg_fct_us", "mean FCT, us",
          "completion.small.avg_fct_us", "small: mean",
          "completion.small.p99_fct_us", "small: p99",
          "completion.large.avg_fct_us", "large: mean",
          "timeouts", "timeouts");

  private static final int MAX_GOODPUTS = 6;

  @Override
  public String toString() {
    StringBuilder out =
        new StringBuilder(
            "\n== " + CharMatcher.javaIsoControl().removeFrom(report.sweep().title()) + "\n\n");
    if (report.sweep().comparisons().isEmpty()) {
      figures(out);
    } else {
      Columns table = new Columns("LRR", "", "paper", "Weir");
      report
          .sweep()
          .comparisons()
          .forEach(each -> table.add(each.what(), each.paper(), each.ours(report.outcomes())));
      table.appendTo(out);
    }
    return out.toString();
  }

  private void figures(StringBuilder out) {
    Set<String> present =
        report.outcomes().stream()
            .flatMap(outcome -> outcome.metrics().keySet().stream())
            .collect(toImmutableSet());
    List<String> axes =
        report.sweep().axes().keySet().stream().filter(axis -> !axis.equals(Sweep.SEED)).toList();
    Map<String, String> shown = new LinkedHashMap<>(Maps.filterKeys(TIMES, present::contains));
    if (!present.contains("completion.started")) {
      present.stream()
          .filter(metric -> metric.startsWith("traffic.") && metric.endsWith(".goodput_bps"))
          .limit(MAX_GOODPUTS)
          .forEach(
              metric ->
                  shown.put(
                      metric, metric.replaceAll("^traffic\\.|\\.goodput_bps$", "") + ", Mbit/s"));
    }
    Columns table =
        new Columns(
            "L".repeat(axes.size()) + "R".repeat(shown.size()),
            Stream.concat(axes.stream(), shown.values().stream()).toArray(String[]::new));
    for (Outcome outcome : report.outcomes()) {
      table.add(
          Stream.concat(
                  outcome.labels().values().stream(),
                  shown.keySet().stream().map(metric -> cell(outcome, metric)))
              .toArray(String[]::new));
    }
    table.appendTo(out);
    out.append(
        "\nMeans over the seeds, with 95% intervals. Small flows are up to 100 KB, and large ones over 10 MB.\n");
  }

  private static String cell(Outcome outcome, String metric) {
    double unit = metric.endsWith("_bps") ? 1e6 : 1;
    return Optional.ofNullable(outcome.metrics().get(metric))
        .map(
            value ->
                new Outcome.Estimate(
                        value.mean() / unit,
                        value.ci95() == null ? null : value.ci95() / unit,
                        value.seeds())
                    .toString())
        .orElse("-");
  }
}
