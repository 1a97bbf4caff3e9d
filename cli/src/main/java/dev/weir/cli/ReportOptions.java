package dev.weir.cli;

import static java.util.Objects.requireNonNull;

import dev.weir.policy.InvalidInputException;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.OutputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Supplier;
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

  /** Refuses a file that could not be written, before the run and not after it. */
  static void requireWritable(@Nullable Path file) {
    if (file == null) {
      return;
    }
    Path folder =
        requireNonNull(Objects.requireNonNullElse(file.toAbsolutePath().getParent(), file));
    if (Files.isDirectory(file)
        || !Files.isDirectory(folder)
        || !Files.isWritable(Files.exists(file) ? file : folder)) {
      throw new InvalidInputException(
          file.toString(),
          0,
          "cannot be written; name a file in a folder that exists, and that you may write to");
    }
  }

  void check() {
    requireWritable(html);
    requireWritable(csv);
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
