package dev.weir.bench;

import dev.weir.southbound.Shell;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** How long a command takes from start to end, beside a JVM that does nothing. */
final class StartBenchmark {
  private static final int RUNS = 20;

  private StartBenchmark() {}

  static void run(Path scratch) throws Exception {
    for (String file : List.of("tenants.yaml", "rack.yaml")) {
      time(
          "weir check " + file,
          Benchmarks.weir(),
          "check",
          Benchmarks.ROOT.resolve("topologies/" + file).toString());
    }
    time("java -version", Benchmarks.jdkTool("java"), "-version");
  }

  private static void time(String what, String... command) throws IOException {
    List<Long> times = new ArrayList<>();
    while (times.size() < RUNS) {
      long start = System.nanoTime();
      Shell.run(command);
      times.add(System.nanoTime() - start);
    }
    Benchmarks.reportTimes(what, times);
  }
}
