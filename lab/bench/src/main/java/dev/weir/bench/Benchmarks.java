package dev.weir.bench;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableMap;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.io.Resources;
import com.google.common.math.Quantiles;
import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.southbound.Connection;
import dev.weir.southbound.Shell;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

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
          .put("pipeline", PipelineBenchmark::run)
          .put("simulator", SimulatorBenchmark::run)
          .put("limits", LimitsBenchmark::run)
          .put("fabric", FabricBenchmark::run)
          .put("bridge", BridgeBenchmark::run)
          .put("start", StartBenchmark::run)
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
  static void report(String what, @FormatString String format, Object... values) {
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

  static Connection connect(Switch device) throws InterruptedException {
    Semaphore changed = new Semaphore(0);
    Connection connection =
        new Connection(
            device.address().orElseThrow(), device.deviceId(), changed::release, packet -> {});
    while (connection.role() != Connection.Role.PRIMARY) {
      checkState(
          changed.tryAcquire(1, TimeUnit.MINUTES) && connection.failure().isEmpty(),
          "%s: %s",
          device,
          connection.failure());
    }
    return connection;
  }

  /** Whether a peer is on PATH. If not, says that it is left out. */
  static boolean has(String program) {
    boolean found = Shell.has(program);
    if (!found) {
      report(program, "left out: it is not on PATH");
    }
    return found;
  }

  static String jdkTool(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name).toString();
  }

  static String resource(String name) throws IOException {
    return Resources.toString(Resources.getResource(Benchmarks.class, name), UTF_8);
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
