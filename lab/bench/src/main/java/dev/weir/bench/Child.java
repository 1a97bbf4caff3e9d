package dev.weir.bench;

import static com.google.common.base.Preconditions.checkState;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Stopwatch;
import dev.weir.southbound.Shell;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A process that a benchmark has started, with both its outputs in a file. */
final class Child implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Duration POLL = Duration.ofMillis(10);

  private static final Pattern PEAK = Pattern.compile("VmHWM:\\s*(\\d+)");

  private final Path log;
  private final Process process;

  Child(Path scratch, Map<String, String> environment, Object... command) throws IOException {
    log = Files.createTempFile(scratch, "child", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(Stream.of(command).map(Object::toString).toList())
            .directory(scratch.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().putAll(environment);
    process = builder.start();
  }

  /** The first group of some output, once that is there. */
  String await(String pattern) throws IOException, InterruptedException {
    for (long deadline = System.nanoTime() + PATIENCE.toNanos();
        deadline - System.nanoTime() > 0; ) {
      boolean alive = process.isAlive();
      Matcher found = Pattern.compile(pattern).matcher(Files.readString(log));
      if (found.find()) {
        return found.group(1);
      } else if (!alive) {
        break;
      }
      Thread.sleep(POLL.toMillis());
    }
    throw new IOException("no " + pattern + " in:\n" + Files.readString(log));
  }

  /** Returns once something listens on a port of loopback. */
  void awaitPort(int port) throws IOException, InterruptedException {
    for (Stopwatch waited = Stopwatch.createStarted();
        process.isAlive() && waited.elapsed().compareTo(PATIENCE) < 0; ) {
      try {
        new Socket(InetAddress.getLoopbackAddress(), port).close();
        return;
      } catch (ConnectException e) {
        Thread.sleep(POLL.toMillis());
      }
    }
    throw new IOException("nothing listens on " + port + ":\n" + Files.readString(log));
  }

  long pid() {
    return process.pid();
  }

  /** For a JVM, what a full collection leaves. */
  long liveHeapBytes() throws IOException {
    String histogram =
        Shell.run(Benchmarks.jdkTool("jcmd"), Long.toString(pid()), "GC.class_histogram").strip();
    return Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1));
  }

  double cpuSeconds() {
    return process.info().totalCpuDuration().orElseThrow().toMillis() / 1e3;
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }

  /** What a command printed, and what its process used. */
  record Usage(String output, double seconds, double cpuSeconds, long peakBytes) {
    JsonNode json() throws IOException {
      return new ObjectMapper().readTree(output.substring(output.indexOf("{\n")));
    }
  }

  /** Runs a command to its end. Its use is read every 10 ms, so the last of it is missed. */
  static Usage measure(Path scratch, Object... command) throws IOException, InterruptedException {
    Stopwatch wall = Stopwatch.createStarted();
    try (Child child = new Child(scratch, Map.of(), command)) {
      Duration cpu = Duration.ZERO;
      long peak = 0;
      while (!child.process.waitFor(POLL.toMillis(), TimeUnit.MILLISECONDS)) {
        cpu = child.process.info().totalCpuDuration().orElse(cpu);
        peak = Math.max(peak, child.peakBytes());
      }
      String output = Files.readString(child.log);
      checkState(child.process.exitValue() == 0, "%s failed:\n%s", command[0], output);
      return new Usage(output, wall.elapsed().toMillis() / 1e3, cpu.toMillis() / 1e3, peak);
    }
  }

  /** Zero once the process has ended, or where Linux does not say. */
  private long peakBytes() {
    try {
      Matcher found = PEAK.matcher(Files.readString(Path.of("/proc/" + pid() + "/status")));
      return found.find() ? Long.parseLong(found.group(1)) * 1024 : 0;
    } catch (IOException e) {
      return 0;
    }
  }
}
