package dev.weir.testbed.internal.process;

import java.io.IOException;
import java.time.Duration;

/** Waits for a process that has just been started to be ready. */
public final class Readiness {
  private static final Duration TIMEOUT = Duration.ofSeconds(60);
  private static final long STEP_MILLIS = 20;

  /** Something to find out from the system. */
  public interface Query<T> {
    T ask() throws IOException;
  }

  private Readiness() {}

  public static void untilListening(
      Namespace place, int port, Process process, String what, Query<String> log)
      throws IOException, InterruptedException {
    until(() -> !place.run("ss -Hltn sport = :" + port).isBlank(), process, what, log);
  }

  public static void until(Query<Boolean> ready, Process process, String what, Query<String> log)
      throws IOException, InterruptedException {
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    while (!ready.ask()) {
      if (!process.isAlive() || System.nanoTime() > deadline) {
        throw new IOException(what + " did not start: " + log.ask().strip());
      }
      Thread.sleep(STEP_MILLIS);
    }
  }
}
