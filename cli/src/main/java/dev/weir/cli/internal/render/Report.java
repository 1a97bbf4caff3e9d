package dev.weir.cli.internal.render;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.io.Resources;
import com.google.common.primitives.Doubles;
import dev.weir.simulator.Outcome;
import dev.weir.simulator.Results;
import dev.weir.simulator.Sweep;
import dev.weir.simulator.SweepRunner;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A sweep's results as files: JSON, CSV, and one page that needs nothing else. */
public record Report(Sweep sweep, List<SweepRunner.Finished> runs, List<Outcome> outcomes) {
  private static final ObjectMapper MAPPER =
      new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);
  private static final String UPLOT = "META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Pattern SLOT = Pattern.compile("/\\* (\\w+) \\*/");

  private static final int MAX_QUEUES_IN_PAGE = 1024;

  public Report(Sweep sweep, List<SweepRunner.Finished> runs) {
    this(sweep, runs, Outcome.of(runs));
  }

  /** Of one run. */
  public static Report of(String title, Results results) {
    return new Report(
        new Sweep(title, Map.of(), List.of(), List.of()),
        List.of(new SweepRunner.Finished(Map.of(), results.toJson())));
  }

  public ObjectNode toJson() {
    ObjectNode json = MAPPER.createObjectNode().put("title", sweep.title());
    json.set("axes", MAPPER.valueToTree(sweep.axes()));
    json.set("runs", MAPPER.valueToTree(runs));
    json.set("summary", MAPPER.valueToTree(outcomes));
    ArrayNode compared = json.putArray("compare");
    sweep
        .comparisons()
        .forEach(
            each ->
                compared
                    .addObject()
                    .put("what", each.what())
                    .put("paper", each.paper())
                    .put("weir", each.ours(outcomes)));
    return json;
  }

  public String toCsv() {
    List<String> axes =
        sweep.axes().keySet().stream().filter(axis -> !axis.equals(Sweep.SEED)).toList();
    StringBuilder out = new StringBuilder();
    axes.forEach(axis -> out.append(cell(axis)));
    out.append("metric,mean,ci95,seeds\r\n");
    for (Outcome outcome : outcomes) {
      outcome
          .metrics()
          .forEach(
              (metric, value) -> {
                outcome.labels().values().forEach(label -> out.append(cell(label)));
                out.append(cell(metric))
                    .append(BigDecimal.valueOf(value.mean()).toPlainString())
                    .append(',');
                out.append(
                        value.ci95() == null
                            ? ""
                            : BigDecimal.valueOf(value.ci95()).toPlainString())
                    .append(',')
                    .append(value.seeds())
                    .append("\r\n");
              });
    }
    return out.toString();
  }

  public String toHtml() {
    ObjectNode json = toJson();
    // A fabric's thousands of queues would make a page of many megabytes, and show nothing.
    for (JsonNode run : json.get("runs")) {
      if (run.at("/results/queues").size() > MAX_QUEUES_IN_PAGE) {
        ((ObjectNode) run.get("results")).remove(List.of("queues", "ports", "phases"));
      }
    }
    Map<String, String> parts =
        Map.of(
            "style", resource(UPLOT + "uPlot.min.css"),
            "library", resource(UPLOT + "uPlot.iife.min.js"),
            "script", resource("dev/weir/cli/report.js"),
            "data", json.toString().replace("<", "\\u003c"));
    return SLOT.matcher(resource("dev/weir/cli/report.html"))
        .replaceAll(slot -> Matcher.quoteReplacement(requireNonNull(parts.get(slot.group(1)))));
  }

  /** Quoted, and kept from being read as a formula. */
  private static String cell(String text) {
    boolean formula = text.matches("(?s)[-=+@\t\r].*") && Doubles.tryParse(text) == null;
    return "\"" + (formula ? "'" : "") + text.replace("\"", "\"\"") + "\",";
  }

  private static String resource(String name) {
    try {
      return Resources.toString(Resources.getResource(name), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
