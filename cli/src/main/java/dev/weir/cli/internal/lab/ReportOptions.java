package dev.weir.cli.internal.lab;

import com.google.common.io.MoreFiles;
import dev.weir.cli.internal.render.Report;
import dev.weir.policy.InvalidInputException;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.OutputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The files that results are written to. */
final class ReportOptions {
  private static final int SAMPLES = 100;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Write the results as one HTML page, with plots.")
  private @Nullable Path html;

  @Option(names = "--csv", paramLabel = "FILE", description = "Write every figure as CSV.")
  private @Nullable Path csv;

  /**
   * Refuses, before the run and not after it, a file that could not be written or would be lost.
   *
   * @param others what else the command will write
   */
  void check(Path experiment, Collection<Path> others) throws IOException {
    Set<Path> taken = new HashSet<>();
    for (Path file :
        Stream.concat(Stream.of(html, csv).filter(Objects::nonNull), others.stream()).toList()) {
      Path folder = Objects.requireNonNullElse(file.toAbsolutePath().getParent(), file);
      require(
          !Files.isDirectory(file)
              && Files.isDirectory(folder)
              && Files.isWritable(Files.exists(file) ? file : folder),
          file,
          "cannot be written; name a file in a folder that exists, and that you may write to");
      require(
          !isInput(file, experiment),
          file,
          "is an experiment or other YAML, and would be overwritten; name another file");
      require(
          taken.add(file.toAbsolutePath().normalize()),
          file,
          "is named for two outputs; give each its own");
    }
  }

  /** Any YAML counts, since an experiment may name a policy and a topology. */
  private static boolean isInput(Path file, Path experiment) throws IOException {
    return Files.isRegularFile(file)
        && (MoreFiles.getFileExtension(file).matches("(?i)ya?ml")
            || (Files.exists(experiment) && Files.isSameFile(file, experiment)));
  }

  private static void require(boolean condition, Path file, String otherwise) {
    if (!condition) {
      throw new InvalidInputException(file.toString(), 0, otherwise);
    }
  }

  /** A page needs a time series, so the experiment is given one if it has none. */
  Experiment sampled(Experiment experiment) {
    return html == null || experiment.sample().isPresent()
        ? experiment
        : experiment.withSample(experiment.duration().dividedBy(SAMPLES).plusNanos(1));
  }

  void write(Supplier<Report> report) throws IOException {
    if (html != null) {
      OutputFile.write(html, report.get().toHtml());
    }
    if (csv != null) {
      OutputFile.write(csv, report.get().toCsv());
    }
  }
}
