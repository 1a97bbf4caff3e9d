package dev.weir.cli.internal.lab;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Maps;
import com.google.common.io.MoreFiles;
import dev.weir.cli.internal.process.Installation;
import dev.weir.cli.internal.render.Columns;
import dev.weir.cli.internal.render.Report;
import dev.weir.cli.internal.render.SweepText;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Words;
import dev.weir.simulator.OutputFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "reproduce",
    description = "Run the papers' experiments, and print their figures beside Weir's.")
public final class ReproduceCommand implements Callable<Integer> {
  private static final String SUFFIX = ".yaml";

  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description =
          "An experiment, the start of the names of several (dynaq), or all. Without it, they are listed.")
  private @Nullable String name;

  @Mixin private final SweepOptions options = new SweepOptions();

  @Option(
      names = "--reports",
      paramLabel = "FOLDER",
      description = "Write a page for each experiment here.")
  private @Nullable Path reports;

  @Option(names = "--json", description = "Print the comparisons as one JSON object.")
  private boolean json;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    Map<String, Path> all = experiments();
    if (name == null) {
      StringBuilder list = new StringBuilder();
      Columns table = new Columns("LL", "name", "");
      all.forEach((key, file) -> table.add(key, Node.read(file).get("title").text().orElse("")));
      table.appendTo(list);
      out.println(list + "\nRun one with `weir reproduce NAME --quick`, or every one with `all`.");
      return 0;
    }
    String wanted = name.toLowerCase(Locale.ROOT);
    Map<String, Path> chosen =
        Maps.filterKeys(
            all,
            key ->
                all.containsKey(wanted)
                    ? key.equals(wanted)
                    : wanted.equals("all") || key.startsWith(wanted));
    if (chosen.isEmpty()) {
      throw new ParameterException(
          spec.commandLine(),
          "there is no experiment " + Words.quote(name) + "; " + Words.advice(name, all.keySet()));
    }
    if (reports != null) {
      Files.createDirectories(reports);
    }
    ObjectNode found = JsonNodeFactory.instance.objectNode();
    for (Map.Entry<String, Path> each : chosen.entrySet()) {
      Report report = options.run(options.read(each.getValue()), network -> {});
      if (json) {
        found.set(each.getKey(), report.toJson().get("compare"));
      } else {
        out.println(new SweepText(report));
      }
      if (reports != null) {
        OutputFile.write(reports.resolve(each.getKey() + ".html"), report.toHtml());
      }
    }
    if (json) {
      out.println(found.toPrettyString());
    }
    return 0;
  }

  private static Map<String, Path> experiments() throws IOException {
    Path folder = Installation.resolve(Path.of("topologies", "papers"));
    if (!Files.isDirectory(folder)) {
      throw new InvalidInputException(
          folder.toString(), 0, "there is no such folder; start Weir with its launcher");
    }
    Map<String, Path> files = new TreeMap<>();
    try (Stream<Path> listed = Files.list(folder)) {
      listed
          .filter(file -> file.toString().endsWith(SUFFIX))
          .forEach(file -> files.put(MoreFiles.getNameWithoutExtension(file), file));
    }
    return files;
  }
}
