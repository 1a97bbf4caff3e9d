package dev.weir.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A process that a benchmark has started, with both its outputs in a file. */
final class Child implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Duration POLL = Duration.ofMillis(10);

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

  long pid() {
    return process.pid();
  }

  double cpuSeconds() {
    return process.info().totalCpuDuration().orElseThrow().toMillis() / 1e3;
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
