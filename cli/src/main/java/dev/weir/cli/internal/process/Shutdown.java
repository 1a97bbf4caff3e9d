package dev.weir.cli.internal.process;

import dev.weir.cli.Weir;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C and SIGTERM into an interrupt of the main thread, and waits for it to clean up. */
public final class Shutdown {
  private static final Duration CLEANUP_TIME = Duration.ofSeconds(60);

  private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();

  public Shutdown() {
    Thread main = Thread.currentThread();
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  if (!exitCode.isDone()) {
                    main.interrupt();
                    // Left alone, the JVM would exit with the signal's code and not the command's.
                    Runtime.getRuntime()
                        .halt(
                            exitCode
                                .completeOnTimeout(
                                    Weir.FAILED, CLEANUP_TIME.toSeconds(), TimeUnit.SECONDS)
                                .join());
                  }
                }));
  }

  public void exit(int code) {
    exitCode.complete(code);
    System.exit(code);
  }
}
