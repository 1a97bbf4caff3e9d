package dev.weir.cli.internal.lab;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.weir.cli.internal.options.Inputs;
import dev.weir.cli.internal.render.Printable;
import dev.weir.cli.internal.render.Progress;
import dev.weir.cli.internal.render.Report;
import dev.weir.policy.Node;
import dev.weir.simulator.Sweep;
import dev.weir.simulator.SweepRunner;
import dev.weir.simulator.VirtualNetwork;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** How a sweep is run. */
final class SweepOptions {
  @Option(names = "--quick", description = "Run the file's quick form.")
  private boolean quick;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "How many runs at once (default: one for each core).")
  private int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--out",
      paramLabel = "FOLDER",
      description =
          "Keep each run's result here, and do not repeat those that this build has kept.")
  private @Nullable Path folder;

  @Option(names = "--shard", paramLabel = "I/N", description = "Do the Ith of N parts, into --out.")
  private String shard = "1/1";

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  Sweep read(Path file) {
    PrintWriter err = spec.commandLine().getErr();
    Sweep sweep = new Inputs(err).sweep(Node.read(file), VirtualNetwork.TARGET, quick);
    return new Sweep(
        sweep.title().isEmpty() ? String.valueOf(file.getFileName()) : sweep.title(),
        sweep.axes(),
        sweep.points(),
        sweep.comparisons());
  }

  boolean keeps() {
    return folder != null;
  }

  Report run(Sweep sweep, SweepRunner.Preparation preparation)
      throws IOException, InterruptedException {
    Matcher parts = Pattern.compile("([1-9]\\d{0,5})/([1-9]\\d{0,5})").matcher(shard.strip());
    require(
        parts.matches() && Integer.parseInt(parts.group(1)) <= Integer.parseInt(parts.group(2)),
        "--shard is a part and the number of parts, such as 3/8");
    require(
        folder != null || parts.group(2).equals("1"),
        "--shard needs --out, where the parts come together");
    require(
        folder == null || Files.isDirectory(folder) || !Files.exists(folder),
        "--out must be a folder");
    require(threads >= 1 && threads <= 1024, "--threads is from 1 to 1024");
    SweepRunner runner =
        new SweepRunner(
            threads,
            Optional.ofNullable(folder),
            Integer.parseInt(parts.group(1)),
            Integer.parseInt(parts.group(2)));
    PrintWriter err = spec.commandLine().getErr();
    long others = runner.keptByOtherBuilds(sweep);
    if (others > 0) {
      err.println(
          "warning: "
              + folder
              + " has "
              + (others == 1 ? "1 run" : others + " runs")
              + " that another build of Weir kept; this build's results may differ, so it runs its own and leaves those files as they are");
    }
    List<SweepRunner.Finished> runs;
    int count = sweep.points().size();
    try (Progress progress = new Progress(err, count == 1 ? "the run" : count + " runs")) {
      runs = runner.run(sweep, preparation, progress::reached);
    }
    if (runs.size() < count) {
      err.println(
          "warning: "
              + (count - runs.size())
              + " of the "
              + count
              + " runs are other shards', and are not yet in "
              + folder);
    }
    if (!sweep.axes().isEmpty()) {
      warn(runs, err);
    }
    return new Report(sweep, runs);
  }

  /**
   * Prints each kind of warning once, from the first run that has it. Warnings that differ only in
   * their numbers are of one kind.
   */
  private static void warn(List<SweepRunner.Finished> runs, PrintWriter err) {
    Map<String, String> first = new LinkedHashMap<>();
    Multiset<String> counts = HashMultiset.create();
    for (SweepRunner.Finished run : runs) {
      for (JsonNode warning : run.results().path("warnings")) {
        String kind = warning.asText().replaceAll("[\\d,]+", "");
        first.putIfAbsent(kind, Printable.line(run.labels().toString()) + ": " + warning.asText());
        counts.add(kind);
      }
    }
    first.forEach(
        (kind, example) ->
            err.println("warning: in " + counts.count(kind) + " of the runs, such as " + example));
  }

  private void require(boolean condition, String message) {
    if (!condition) {
      throw new ParameterException(spec.commandLine(), message);
    }
  }
}
