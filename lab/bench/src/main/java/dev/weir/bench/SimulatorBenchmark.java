package dev.weir.bench;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * One dumbbell in {@code weir sim}, ns-2 and ns-3: 16 SACK flows into a port of 10 Gbit/s, with a
 * round trip of 84 µs and 128 packets of buffer. Weir runs DynaQ there, and the others drop-tail.
 * Each is charged for its whole process, start-up included.
 */
final class SimulatorBenchmark {
  private static final int BOTTLENECK = 17;
  private static final int SECONDS = 100;

  /** The others start at once, and so need less to hide that. */
  private static final int SECONDS_OF_NS2 = 15;

  private static final int SECONDS_OF_NS3 = 1;
  private static final String NS3_LIBRARIES =
      "core network internet point-to-point applications traffic-control";

  private SimulatorBenchmark() {}

  static void run(Path scratch) throws Exception {
    double own = weir(scratch);
    if (Benchmarks.has("ns")) {
      Path script =
          Files.writeString(scratch.resolve("dumbbell.tcl"), Benchmarks.resource("dumbbell.tcl"));
      beside(own, "ns-2", Child.measure(scratch, "ns", script, SECONDS_OF_NS2));
    }
    if (Files.exists(Path.of("/usr/include/ns3")) && Benchmarks.has("g++")) {
      Path source =
          Files.writeString(scratch.resolve("dumbbell.cc"), Benchmarks.resource("dumbbell.cc"));
      Path program = scratch.resolve("dumbbell");
      List<Object> build = Lists.newArrayList("g++", "-O2", "-std=c++17", source, "-o", program);
      Splitter.on(' ').split(NS3_LIBRARIES).forEach(name -> build.add("-lns3-" + name));
      Child.measure(scratch, build.toArray());
      beside(own, "ns-3", Child.measure(scratch, program, SECONDS_OF_NS3));
    } else {
      Benchmarks.report("ns-3", "left out: it needs Debian's libns3-dev");
    }
  }

  private static double weir(Path scratch) throws IOException, InterruptedException {
    Path experiment =
        Files.writeString(
            scratch.resolve("dumbbell.yaml"),
            Benchmarks.resource("dumbbell.yaml") + "duration: " + SECONDS + "s\n");
    Child.Usage usage = Child.measure(scratch, Benchmarks.weir(), "sim", experiment, "--json");
    long packets =
        usage
            .json()
            .required("queues")
            .valueStream()
            .filter(queue -> queue.required("port").asInt() == BOTTLENECK)
            .mapToLong(queue -> queue.required("transmit_pkts").asLong())
            .sum();
    return report("weir sim, with DynaQ", packets, usage);
  }

  private static void beside(double own, String peer, Child.Usage usage) {
    double rate = report(peer, Long.parseLong(usage.output().strip()), usage);
    Benchmarks.report("  Weir over " + peer, "%.2f x", own / rate);
  }

  private static double report(String who, long packets, Child.Usage usage) {
    double rate = packets / usage.cpuSeconds();
    Benchmarks.report(
        who + ", data packets delivered a CPU second",
        "%,.0f (%,d in %.1f s)",
        rate,
        packets,
        usage.cpuSeconds());
    return rate;
  }
}
