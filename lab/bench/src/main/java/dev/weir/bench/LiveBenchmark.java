package dev.weir.bench;

import static dev.weir.bench.Benchmarks.report;

import com.google.common.collect.ImmutableList;
import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Network;
import dev.weir.simulator.Results;
import dev.weir.simulator.Run;
import dev.weir.southbound.SwitchException;
import dev.weir.testbed.Testbed;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The highest port rate at which each switch keeps DynaQ's shares under Linux TCP: 2 CUBIC flows
 * against 16, in two equal queues.
 */
final class LiveBenchmark {
  private static final ImmutableList<Integer> LADDER_MBPS =
      ImmutableList.of(25, 50, 100, 150, 200, 300, 500, 750, 1000, 1500, 2000);
  private static final double MAX_SHARE_ERROR = 0.05;
  private static final double MIN_USE = 0.9;

  /** One miss may be another process's doing. */
  private static final int MISSES_TO_STOP = 2;

  private static final String EXPERIMENT =
      """
      version: 1
      topology: {star: {hosts: 3}, rate: %dMbps}
      policy:
        profiles:
          pair:
            buffer: 85KB
            admission: dynaq
            queues: [{name: few, dscp: 10}, {name: many, dscp: 18}]
      duration: 7s
      warmup: 3s
      traffic:
        - {name: few, from: h1, to: h3, flows: 2, transport: cubic, dscp: 10}
        - {name: many, from: h2, to: h3, flows: 16, transport: cubic, dscp: 18}
      """;

  /** What a switch has used, and taken from hosts, since it started. */
  private record Usage(long cpuNanos, long frames) {}

  private LiveBenchmark() {}

  static void run(Path scratch) throws IOException, SwitchException, InterruptedException {
    System.out.printf(
        "  A rate is held if 2 flows get %.0f%% to %.0f%% against 16, and the link is %.0f%% used.%n",
        100 * (0.5 - MAX_SHARE_ERROR), 100 * (0.5 + MAX_SHARE_ERROR), 100 * MIN_USE);
    climb("weir switch", Optional.of(List.of(Benchmarks.weir(), "switch")));
    climb("simple_switch_grpc", Optional.empty());
  }

  private static void climb(String name, Optional<List<String>> embedded)
      throws IOException, SwitchException, InterruptedException {
    Testbed testbed = new Testbed(Testbed.Kind.NAMESPACES, embedded, "", false);
    try {
      testbed.check(experiment(testbed, LADDER_MBPS.get(0)));
    } catch (IOException e) {
      report(name, "skipped: %s", String.valueOf(e.getMessage()).replaceAll("\\s+", " "));
      return;
    }
    String highest = "none";
    int misses = 0;
    for (int mbps : LADDER_MBPS) {
      if (holds(name + " at " + mbps + " Mbit/s", testbed, experiment(testbed, mbps))) {
        highest = mbps + " Mbit/s";
        misses = 0;
      } else if (++misses == MISSES_TO_STOP) {
        break;
      }
    }
    report(name + ", highest rate held", "%s", highest);
  }

  private static Experiment experiment(Testbed testbed, int mbps) {
    return Node.parse("live", EXPERIMENT.formatted(mbps))
        .decode(node -> Experiment.read(node, testbed));
  }

  private static boolean holds(String what, Testbed testbed, Experiment experiment)
      throws IOException, SwitchException, InterruptedException {
    List<Usage> usage = new ArrayList<>();
    Results results;
    try (Network network = testbed.open(experiment);
        Run run = new Run(experiment, network)) {
      results =
          run.measure(
              time -> {
                if (time.equals(experiment.warmup()) || time.equals(experiment.duration())) {
                  usage.add(usage());
                }
              });
    }
    double few = results.traffic().get(0).goodputBps();
    double share = few / (few + results.traffic().get(1).goodputBps());
    double use = results.ports().stream().mapToDouble(Results.PortResult::busy).max().orElse(0);
    boolean held = Math.abs(share - 0.5) <= MAX_SHARE_ERROR && use >= MIN_USE;
    report(
        what,
        "share %.1f%%, link %.1f%% used, %.1f us of CPU a frame: %s",
        100 * share,
        100 * use,
        (usage.get(1).cpuNanos() - usage.get(0).cpuNanos())
            / 1e3
            / (usage.get(1).frames() - usage.get(0).frames()),
        held ? "held" : "not held");
    return held;
  }

  /** The time includes the hosts' TCP, as far as Linux runs it inside the switch's sends. */
  private static Usage usage() {
    ProcessHandle.Info device =
        ProcessHandle.current()
            .children()
            .map(ProcessHandle::info)
            .filter(info -> info.commandLine().orElse("").contains("--cpu-port"))
            .findFirst()
            .orElseThrow();
    long frames = 0;
    for (String argument : device.arguments().orElseThrow()) {
      if (argument.matches("\\d+@.+") && !argument.startsWith(Program.LOOP_PORT + "@")) {
        frames += received(argument.substring(argument.indexOf('@') + 1));
      }
    }
    return new Usage(device.totalCpuDuration().orElseThrow().toNanos(), frames);
  }

  private static long received(String device) {
    try {
      return Long.parseLong(
          Files.readString(Path.of("/sys/class/net", device, "statistics/rx_packets")).strip());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
