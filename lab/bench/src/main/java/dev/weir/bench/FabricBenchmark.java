package dev.weir.bench;

import java.nio.file.Files;
import java.nio.file.Path;

/** MQ-ECN's leaf-spine of 144 hosts under the web-search workload, at two sizes. */
final class FabricBenchmark {
  private static final int FLOWS = 50_000;

  private FabricBenchmark() {}

  static void run(Path scratch) throws Exception {
    double tenth = seconds(scratch, FLOWS / 10);
    Benchmarks.report(
        "Ten times the flows take", "%.1f times as long", seconds(scratch, FLOWS) / tenth);
  }

  private static double seconds(Path scratch, int flows) throws Exception {
    Path experiment = scratch.resolve("fabric.yaml");
    Files.writeString(
        experiment, Benchmarks.resource("fabric.yaml").replace("$flows", Integer.toString(flows)));
    Child.Usage usage = Child.measure(scratch, Benchmarks.weir(), "sim", experiment, "--json");
    Benchmarks.report(
        flows + " flows",
        "%.0f s (%.0f CPU s), %d MB resident, %d completed",
        usage.seconds(),
        usage.cpuSeconds(),
        usage.peakBytes() / 1_000_000,
        usage.json().required("completion").required("completed").asLong());
    return usage.seconds();
  }
}
