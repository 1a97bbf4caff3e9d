package dev.weir.cli.internal.lab;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.cli.internal.render.Report;
import dev.weir.cli.internal.render.ResultsText;
import dev.weir.cli.internal.render.SweepText;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Paths;
import dev.weir.policy.Topology;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Results;
import dev.weir.simulator.Sweep;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "sim", description = "Run an experiment, or a sweep of them, in virtual time.")
public final class SimCommand implements Callable<Integer> {
  @Parameters(paramLabel = "EXPERIMENT")
  private Path file;

  @Mixin private final SweepOptions options = new SweepOptions();
  @Mixin private final ReportOptions files = new ReportOptions();

  @Option(names = "--seed", paramLabel = "N", description = "Use this seed, not the file's.")
  private @Nullable Long seed;

  @Option(names = "--json", description = "Print the results as one JSON object.")
  private boolean json;

  @Option(
      names = "--pcap",
      paramLabel = "PORT=FILE",
      description = "Capture what a host or a switch's port sends, as in s1:5=out.pcap.")
  private Map<String, Path> captures = new LinkedHashMap<>();

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException, InterruptedException {
    files.check(file, captures.values());
    Sweep read = options.read(file);
    require(seed == null || !read.axes().containsKey(Sweep.SEED), "the sweep has its own seeds");
    require(
        captures.isEmpty() || (read.points().size() == 1 && !options.keeps()),
        "--pcap is for a single run, without --out");
    List<Sweep.Point> points = new ArrayList<>();
    for (Sweep.Point point : read.points()) {
      Experiment experiment = seed == null ? point.experiment() : point.experiment().withSeed(seed);
      points.add(
          new Sweep.Point(
              point.labels(), read.axes().isEmpty() ? files.sampled(experiment) : experiment));
    }
    Experiment first = points.get(0).experiment();
    Map<Endpoint, Path> ends = ends(first.topology());
    Report report =
        options.run(
            new Sweep(read.title(), read.axes(), points, read.comparisons()),
            network -> {
              for (Map.Entry<Endpoint, Path> end : ends.entrySet()) {
                network.capture(end.getKey(), end.getValue());
              }
            });
    PrintWriter out = spec.commandLine().getOut();
    if (read.axes().isEmpty() && !report.runs().isEmpty()) {
      JsonNode results = report.runs().get(0).results();
      results
          .path("warnings")
          .forEach(warning -> spec.commandLine().getErr().println("warning: " + warning.asText()));
      out.println(
          json ? results.toPrettyString() : new ResultsText(first, Results.fromJson(results)));
    } else {
      out.println(json ? report.toJson().toPrettyString() : new SweepText(report));
    }
    files.write(() -> report);
    return 0;
  }

  private Map<Endpoint, Path> ends(Topology topology) {
    Map<Endpoint, Path> ends = new LinkedHashMap<>();
    captures.forEach(
        (port, capture) -> {
          try {
            ends.put(new Paths(topology).parseLinkEnd(port), capture);
          } catch (IllegalArgumentException e) {
            throw new ParameterException(spec.commandLine(), "--pcap: " + e.getMessage(), e);
          }
        });
    return ends;
  }

  private void require(boolean condition, String message) {
    if (!condition) {
      throw new ParameterException(spec.commandLine(), message);
    }
  }
}
