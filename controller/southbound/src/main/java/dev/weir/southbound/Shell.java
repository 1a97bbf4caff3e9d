package dev.weir.southbound;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import dev.weir.policy.Durations;
import dev.weir.policy.Switch;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs a program and waits for it. Arguments go to it as they are; no shell reads them. */
public final class Shell {
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  /** A program could not be run, or failed. The message has what it printed. */
  public static final class Failure extends IOException {
    private static final long serialVersionUID = 1L;

    Failure(List<String> command, String reason) {
      super("`" + String.join(" ", command) + "` failed: " + reason.strip().replace("\n", "; "));
    }
  }

  private Shell() {}

  /** Gives what the program printed. */
  public static String run(List<String> command, String input) throws IOException {
    // Files, and not pipes, so that neither side can block the other.
    Path in = Files.createTempFile("weir", ".in");
    Path out = Files.createTempFile("weir", ".out");
    try {
      Files.writeString(in, input);
      ProcessBuilder builder =
          new ProcessBuilder(command).redirectInput(in.toFile()).redirectOutput(out.toFile());
      builder.environment().put("LC_ALL", "C");
      Process process = builder.redirectErrorStream(true).start();
      // This keeps waiting after an interrupt, so that the cleanup finds nothing half made.
      boolean ended =
          process
              .onExit()
              .thenApply(p -> true)
              .completeOnTimeout(false, TIMEOUT.toSeconds(), TimeUnit.SECONDS)
              .join();
      if (!ended) {
        process.destroyForcibly();
        throw new Failure(command, "it did not end within " + Durations.format(TIMEOUT));
      }
      String output = new String(Files.readAllBytes(out), UTF_8);
      if (process.exitValue() != 0) {
        throw new Failure(command, output);
      }
      return output;
    } finally {
      Files.delete(in);
      Files.delete(out);
    }
  }

  public static String run(String... command) throws IOException {
    return run(List.of(command), "");
  }

  /** Runs a program where a switch's loop is: here, in a network namespace, or in a container. */
  public static String runAt(Switch.Scheduling.Htb loop, List<String> program, String input)
      throws IOException {
    List<String> command = new ArrayList<>();
    loop.namespace().ifPresent(name -> command.addAll(List.of("ip", "netns", "exec", name)));
    loop.container().ifPresent(name -> command.addAll(List.of("docker", "exec", "-i", name)));
    command.addAll(program);
    return run(command, input);
  }

  /** Whether a program is on PATH. */
  public static boolean has(String program) {
    return Splitter.on(File.pathSeparatorChar)
        .splitToStream(Strings.nullToEmpty(System.getenv("PATH")))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
  }
}
