package dev.weir.bench.results;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import dev.weir.policy.Node;
import dev.weir.simulator.Comparison;
import dev.weir.simulator.Outcome;
import dev.weir.simulator.Sweep;
import dev.weir.simulator.VirtualNetwork;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Runs experiments, and gives their figures as Markdown tables. */
record Tables(Path root) {
  private static final String SCHEME = "scheme";
  private static final String QUICK = ":quick";

  /** A heading, the burst size that it is for, and its metric. */
  private static final ImmutableList<List<String>> ALTERNATIVES =
      ImmutableList.of(
          List.of("3 KB bursts: mean", "3KB", "completion.small.avg_fct_us"),
          List.of("p99", "3KB", "completion.small.p99_fct_us"),
          List.of("10 KB bursts: mean", "10KB", "completion.small.avg_fct_us"),
          List.of("p99", "10KB", "completion.small.p99_fct_us"));

  /**
   * A row for each of a sweep's comparisons, as a range over the seeds, and a column for each
   * scheme.
   *
   * @param reference if not empty, the heading of a column of what the comparisons give as the
   *     paper's
   */
  String sweep(String file, List<String> reference) throws IOException, InterruptedException {
    Sweep sweep = read(file, false);
    List<Outcome> runs =
        Mixes.run(sweep).stream().flatMap(run -> Outcome.of(List.of(run)).stream()).toList();
    List<String> schemes = sweep.axes().getOrDefault(SCHEME, List.of());
    List<String> head = new ArrayList<>(List.of("Figure"));
    head.addAll(reference);
    head.addAll(schemes.isEmpty() ? List.of("Weir") : schemes.stream().map(Tables::code).toList());
    List<List<String>> rows = new ArrayList<>();
    for (Comparison figure : sweep.comparisons()) {
      List<String> row = new ArrayList<>(List.of(figure.what()));
      reference.forEach(any -> row.add(figure.paper()));
      if (schemes.isEmpty()) {
        row.add(figure.ours(runs));
      }
      schemes.forEach(
          scheme ->
              row.add(
                  figure.ours(
                      runs.stream()
                          .filter(run -> scheme.equals(run.labels().get(SCHEME)))
                          .toList())));
      rows.add(row);
    }
    return table(head, rows);
  }

  /**
   * What {@code weir reproduce} gives for each name. One that ends in ":quick" runs in its quick
   * form.
   */
  String papers(List<String> names) throws IOException, InterruptedException {
    List<List<String>> rows = new ArrayList<>();
    for (String name : names) {
      Sweep sweep =
          read("topologies/papers/" + name.replace(QUICK, "") + ".yaml", name.endsWith(QUICK));
      List<Outcome> outcomes = Outcome.of(Mixes.run(sweep));
      String label = code(name.replace(QUICK, " --quick"));
      for (Comparison figure : sweep.comparisons()) {
        rows.add(List.of(label, figure.what(), figure.paper(), figure.ours(outcomes)));
        label = "";
      }
    }
    return table(List.of("Experiment", "Figure", "Paper", "Weir"), rows);
  }

  /**
   * The first mixes of seed 1 under each scheme. A number stands for dynamic thresholds at that
   * alpha.
   */
  String mixes(int count, List<String> schemes) throws IOException, InterruptedException {
    List<List<String>> rows = new ArrayList<>();
    for (String scheme : schemes) {
      boolean alpha = scheme.matches("[\\d.]+");
      List<Mix.Score> scores =
          Mixes.run(
              MixGenerator.mixes(1, count),
              Mixes.admission(
                  alpha
                      ? "{\"scheme\": \"dynamic-threshold\", \"alpha\": " + scheme + "}"
                      : scheme));
      rows.add(
          List.of(
              alpha ? code("dynamic-threshold") + ", α = " + scheme : code(scheme),
              Long.toString(scores.stream().filter(Mix.Score::holds).count()),
              String.format(Locale.ROOT, "%.2f", Mixes.worst(scores)),
              Long.toString(scores.stream().filter(score -> score.strictDrops() > 0).count())));
    }
    return table(
        List.of(
            "Scheme",
            "Mixes that hold, of " + count,
            "Worst share over its due",
            "Mixes that lose a strict packet"),
        rows);
  }

  /** Each scheme's completion times in milliseconds, with their intervals. */
  String alternatives(String file) throws IOException, InterruptedException {
    Sweep sweep = read(file, false);
    List<Outcome> outcomes = Outcome.of(Mixes.run(sweep));
    List<List<String>> rows = new ArrayList<>();
    for (String scheme : requireNonNull(sweep.axes().get(SCHEME))) {
      rows.add(
          Stream.concat(
                  Stream.of(code(scheme)),
                  ALTERNATIVES.stream()
                      .map(
                          column ->
                              millis(
                                  outcomes,
                                  ImmutableMap.of(SCHEME, scheme, "burst", column.get(1)),
                                  column.get(2))))
              .toList());
    }
    return table(
        Stream.concat(Stream.of("Scheme"), ALTERNATIVES.stream().map(column -> column.get(0)))
            .toList(),
        rows);
  }

  /**
   * The table that a test prints. The arguments are its module, its name, and any options for
   * Maven.
   */
  String printedBy(List<String> arguments) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "mvn",
                "-B",
                "-q",
                "test",
                "-am",
                "-pl",
                arguments.get(0),
                "-Dtest=" + arguments.get(1)));
    command.addAll(arguments.subList(2, arguments.size()));
    Process maven =
        new ProcessBuilder(command).directory(root.toFile()).redirectErrorStream(true).start();
    String output = new String(maven.getInputStream().readAllBytes(), UTF_8);
    if (maven.waitFor() != 0) {
      throw new IOException(output + "\n" + arguments.get(1) + " failed");
    }
    return output.lines().filter(line -> line.startsWith("| ")).collect(joining("\n", "", "\n"));
  }

  private static String millis(List<Outcome> outcomes, Map<String, String> labels, String metric) {
    Outcome outcome =
        outcomes.stream()
            .filter(each -> each.labels().entrySet().containsAll(labels.entrySet()))
            .findFirst()
            .orElseThrow();
    Outcome.Estimate micros = requireNonNull(outcome.metrics().get(metric));
    return new Outcome.Estimate(
            micros.mean() / 1000,
            micros.ci95() == null ? null : micros.ci95() / 1000,
            micros.seeds())
        .toString();
  }

  private Sweep read(String file, boolean quick) {
    return Node.read(root.resolve(file))
        .decode(node -> Sweep.read(node, VirtualNetwork.TARGET, quick));
  }

  private static String table(List<String> head, List<List<String>> rows) {
    return Stream.concat(Stream.of(head, Collections.nCopies(head.size(), "---")), rows.stream())
        .map(cells -> "| " + String.join(" | ", cells) + " |\n")
        .collect(joining());
  }

  private static String code(String text) {
    return "`" + text + "`";
  }
}
