package dev.weir.testbed.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.southbound.Shell;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Everything that one run has started or made. Each item is written down before it exists, so that
 * the next run can clear up after one that was killed. A run holds a lock on its cleanup log while
 * it lives.
 */
public final class CleanupLog implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CleanupLog.class);
  private static final Path ROOT = Path.of("/run/weir");
  private static final String FILE = "ledger";
  private static final Duration GRACE = Duration.ofSeconds(10);

  /**
   * The folders of this process's own runs. Closing a second channel to one would drop its lock.
   */
  private static final Set<Path> OWN = ConcurrentHashMap.newKeySet();

  public enum Kind {
    PROCESS,
    CONTAINER,
    LINK,
    NAMESPACE
  }

  /**
   * The prefix of every name that the run gives. It is short, since an interface's name has at most
   * 15 characters.
   */
  public final String prefix =
      "wr"
          + Integer.toString(
              ThreadLocalRandom.current().nextInt(36 * 36 * 36, 36 * 36 * 36 * 36), 36);

  /** For logs, and for whatever else should go when the run does. */
  public final Path folder = ROOT.resolve(prefix);

  private final FileOutputStream logFile;

  public CleanupLog() throws IOException {
    Files.createDirectories(ROOT);
    synchronized (OWN) {
      try (FileChannel turn =
          FileChannel.open(
              ROOT.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
        turn.lock();
        sweep();
        Files.createDirectory(folder);
        OWN.add(folder);
        logFile = new FileOutputStream(folder.resolve(FILE).toFile());
        logFile.getChannel().lock();
      }
    }
  }

  /** Writes an item down, and returns its name for use in the command that makes it. */
  public String register(Kind kind, String name) throws IOException {
    logFile.write((kind + " " + name + "\n").getBytes(UTF_8));
    return name;
  }

  /** Starts a process in a session of its own, so that Ctrl-C reaches Weir alone. */
  public Process start(List<String> command, ProcessBuilder.Redirect output) throws IOException {
    List<String> detached = Stream.concat(Stream.of("setsid"), command.stream()).toList();
    ProcessBuilder builder =
        new ProcessBuilder(detached).redirectErrorStream(true).redirectOutput(output);
    builder.environment().put("LC_ALL", "C");
    return adopt(builder.start());
  }

  public Process adopt(Process process) throws IOException {
    adopt(process.pid());
    return process;
  }

  public void adopt(long pid) throws IOException {
    register(Kind.PROCESS, pid + " " + birth(pid));
  }

  @Override
  public void close() {
    try (logFile) {
      clear(folder);
    } catch (IOException e) {
      LOG.error("could not clear up after the run: {}", e.getMessage());
    }
    OWN.remove(folder);
  }

  private static void sweep() throws IOException {
    try (Stream<Path> runs = Files.list(ROOT)) {
      for (Path run :
          runs.filter(path -> Files.exists(path.resolve(FILE)) && !OWN.contains(path)).toList()) {
        try (FileChannel other = FileChannel.open(run.resolve(FILE), StandardOpenOption.WRITE)) {
          if (other.tryLock() != null) {
            clear(run);
          }
        } catch (NoSuchFileException e) {
          LOG.debug("{} has just ended", run);
        }
      }
    }
  }

  private static void clear(Path run) throws IOException {
    List<String> lines;
    try (InputStream in = new FileInputStream(run.resolve(FILE).toFile())) {
      lines = new String(in.readAllBytes(), UTF_8).lines().toList();
    }
    Function<Kind, List<String>> items =
        kind ->
            lines.stream()
                .filter(line -> line.startsWith(kind + " "))
                .map(line -> line.split(" ", 2)[1])
                .toList();
    end(items.apply(Kind.PROCESS));
    for (String name : items.apply(Kind.CONTAINER)) {
      attempt(List.of("docker", "rm", "--force", name), "");
    }
    String removals =
        Stream.concat(
                items.apply(Kind.LINK).stream().map(name -> "link delete dev " + name + "\n"),
                items.apply(Kind.NAMESPACE).stream().map(name -> "netns delete " + name + "\n"))
            .collect(joining());
    attempt(List.of("ip", "-force", "-batch", "-"), removals);
    MoreFiles.deleteRecursively(run, RecursiveDeleteOption.ALLOW_INSECURE);
  }

  /** A process is identified by its id and its start time, since ids are reused. */
  private static void end(List<String> processes) {
    List<ProcessHandle> ours = new ArrayList<>();
    for (String item : processes) {
      long pid = Long.parseLong(item.split(" ")[0]);
      ProcessHandle.of(pid)
          .filter(process -> item.equals(pid + " " + birth(pid)))
          .ifPresent(
              process ->
                  Stream.concat(Stream.of(process), process.descendants()).forEach(ours::add));
    }
    ours.forEach(ProcessHandle::destroyForcibly);
    long deadline = System.nanoTime() + GRACE.toNanos();
    while (System.nanoTime() < deadline
        && ours.stream().anyMatch(process -> process.info().command().isPresent())) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(10));
    }
  }

  /**
   * A process's start time in clock ticks since boot, which unlike a date does not move when the
   * clock is set.
   */
  private static String birth(long pid) {
    try {
      String stat =
          Files.readString(
              Path.of("/proc", Long.toString(pid), "stat"), StandardCharsets.ISO_8859_1);
      return stat.substring(stat.lastIndexOf(')') + 2).split(" ")[19];
    } catch (IOException e) {
      return "gone";
    }
  }

  /**
   * Failures are ignored, since a logged item may never have been made, or may have been removed
   * with something else.
   */
  private static void attempt(List<String> command, String input) {
    try {
      Shell.run(command, input);
    } catch (IOException e) {
      LOG.debug("{}", e.getMessage());
    }
  }
}
