package dev.weir.bench;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableMap;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.math.Quantiles;
import com.google.errorprone.annotations.FormatMethod;
import dev.weir.policy.Words;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Runs the benchmarks that are named, or all. Each sets Weir beside a peer, if that is installed.
 */
final class Benchmarks {
  static final Path ROOT = Path.of(System.getProperty("weir.root", ".")).toAbsolutePath();

  interface Benchmark {
    void run(Path scratch) throws Exception;
  }

  private static final ImmutableMap<String, Benchmark> ALL =
      ImmutableMap.<String, Benchmark>builder()
          .put("controller", ControllerBenchmark::run)
          .put("live", LiveBenchmark::run)
          .buildOrThrow();

  private Benchmarks() {}

  public static void main(String[] names) throws Exception {
    System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "off");
    for (String name : names) {
      if (!ALL.containsKey(name)) {
        System.err.println(
            "there is no benchmark " + Words.quote(name) + "; " + Words.advice(name, ALL.keySet()));
        System.exit(2);
      }
    }
    for (String name : names.length == 0 ? ALL.keySet() : List.of(names)) {
      System.out.println("\n== " + name);
      Path scratch = Files.createTempDirectory("weir-bench");
      try {
        requireNonNull(ALL.get(name)).run(scratch);
      } finally {
        MoreFiles.deleteRecursively(scratch, RecursiveDeleteOption.ALLOW_INSECURE);
      }
    }
    System.exit(0);
  }

  @FormatMethod
  static void report(String what, String format, Object... values) {
    System.out.println(
        "  " + Strings.padEnd(what, 58, ' ') + String.format(Locale.ROOT, format, values));
  }

  static void reportTimes(String what, List<Long> nanos) {
    Map<Integer, Double> at = Quantiles.percentiles().indexes(50, 99).compute(nanos);
    report(
        what,
        "median %.2f ms, p99 %.2f ms, of %d",
        at.getOrDefault(50, 0.0) / 1e6,
        at.getOrDefault(99, 0.0) / 1e6,
        nanos.size());
  }

  static String weir() {
    return ROOT.resolve("weir").toString();
  }
}
