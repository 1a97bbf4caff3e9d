package dev.weir.bench;

import com.google.common.base.Stopwatch;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.math.Quantiles;
import com.google.common.primitives.Ints;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Keeps a real {@code weir serve} busy for some minutes, and fails if its live heap, its threads or
 * its open files grow. It needs Linux's /proc.
 */
final class Soak {
  private static final int SWITCHES = 4;
  private static final int SAMPLES = 40;

  /** A full collection would otherwise leave some dead objects in place, to be counted as live. */
  private static final String JAVA_OPTIONS = "-Xmx256m -XX:MarkSweepDeadRatio=0";

  /** A process's use, with the heap as a full collection leaves it. */
  private record Sample(double heapMegabytes, long threads, long files) {}

  /** What is watched, and how far its median may rise between the second quarter and the last. */
  private record Gauge(String name, ToDoubleFunction<Sample> value, double slack) {}

  private static final ImmutableList<Gauge> GAUGES =
      ImmutableList.of(
          new Gauge("Live heap, MB", Sample::heapMegabytes, 1),
          new Gauge("Threads", Sample::threads, 3),
          new Gauge("Open files", Sample::files, 3));

  private Soak() {}

  public static void main(String[] arguments) throws Exception {
    System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "off");
    Integer minutes = arguments.length == 1 ? Ints.tryParse(arguments[0]) : null;
    if (minutes == null || minutes < 1) {
      System.err.println("give a whole number of minutes: make soak MINUTES=20");
      System.exit(2);
      return;
    }
    Path scratch = Files.createTempDirectory("weir-soak");
    boolean flat;
    try {
      flat = judge(run(scratch, Duration.ofMinutes(minutes)));
    } finally {
      MoreFiles.deleteRecursively(scratch, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    System.exit(flat ? 0 : 1);
  }

  private static List<Sample> run(Path scratch, Duration length) throws Exception {
    List<Sample> samples = new ArrayList<>();
    try (Farm farm = new Farm(SWITCHES);
        Child serve = farm.serve(scratch, Policies.text("1MB", "200KB"), JAVA_OPTIONS);
        SoakLoad load = new SoakLoad(serve.await("REST API at (\\S+)\n"), farm)) {
      Stopwatch time = Stopwatch.createStarted();
      while (samples.size() < SAMPLES) {
        Duration due = length.multipliedBy(samples.size() + 1).dividedBy(SAMPLES);
        TimeUnit.NANOSECONDS.sleep(due.minus(time.elapsed()).toNanos());
        load.check();
        Sample sample =
            new Sample(serve.liveHeapBytes() / 1e6, count(serve, "task"), count(serve, "fd"));
        samples.add(sample);
        Benchmarks.report(
            "At " + due.toSeconds() + " s",
            "%.2f MB, %d threads, %d files",
            sample.heapMegabytes(),
            sample.threads(),
            sample.files());
      }
      load.report();
    }
    return samples;
  }

  /** The first quarter is left out, for classes are still loading and pools still filling. */
  private static boolean judge(List<Sample> samples) {
    List<List<Sample>> quarters = Lists.partition(samples, SAMPLES / 4);
    boolean flat = true;
    for (Gauge gauge : GAUGES) {
      double early =
          Quantiles.median().compute(quarters.get(1).stream().mapToDouble(gauge.value()).toArray());
      double late =
          Quantiles.median().compute(quarters.get(3).stream().mapToDouble(gauge.value()).toArray());
      boolean grows = late - early > gauge.slack();
      Benchmarks.report(
          gauge.name(),
          "%.1f in the second quarter, %.1f in the last: %s",
          early,
          late,
          grows ? "GROWS" : "flat");
      flat &= !grows;
    }
    return flat;
  }

  private static long count(Child serve, String folder) throws IOException {
    try (Stream<Path> items = Files.list(Path.of("/proc/" + serve.pid(), folder))) {
      return items.count();
    }
  }
}
