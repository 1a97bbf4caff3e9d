package dev.weir.softswitch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.hash.Hashing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Compiles programs with the p4c on PATH, and keeps the JSON under a hash of what made it. */
final class StfCompiler {
  private static final String P4C = "p4c-bm2-ss";
  private static final Duration LONGEST = Duration.ofMinutes(5);
  private static final Pattern INCLUDE = Pattern.compile("(?m)^\\s*#\\s*include\\s*[\"<]([^\">]+)");

  private final Path cache;
  private final String version;

  private StfCompiler(Path cache, String version) {
    this.cache = cache;
    this.version = version;
  }

  /** Empty without p4c. */
  static Optional<StfCompiler> find(Path cache) throws IOException, InterruptedException {
    Files.createDirectories(cache);
    try {
      return Optional.of(new StfCompiler(cache, run(cache, P4C, "--version")));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  static boolean isForV1Model(Path source) throws IOException {
    return INCLUDE
        .matcher(text(source))
        .results()
        .anyMatch(include -> include.group(1).endsWith("v1model.p4"));
  }

  byte[] compile(Path source) throws IOException, InterruptedException {
    Path json =
        cache.resolve(Hashing.sha256().hashString(version + text(source), ISO_8859_1) + ".json");
    if (!Files.exists(json)) {
      Path partial = cache.resolve(json.getFileName() + ".part");
      // With this flag an unknown extern reaches the switch, which must then name it.
      run(cache, P4C, "--emit-externs", "-o", partial.toString(), source.toString());
      Files.move(partial, json);
    }
    return Files.readAllBytes(json);
  }

  /** A program, followed by the files near it that it includes. */
  private static String text(Path source) throws IOException {
    List<Path> files = new ArrayList<>(List.of(source.toRealPath()));
    StringBuilder all = new StringBuilder();
    for (int i = 0; i < files.size(); i++) {
      String text = Files.readString(files.get(i), ISO_8859_1);
      all.append(text).append('\n');
      for (Matcher include = INCLUDE.matcher(text); include.find(); ) {
        Path file = files.get(i).resolveSibling(include.group(1)).normalize();
        if (Files.isRegularFile(file) && !files.contains(file)) {
          files.add(file);
        }
      }
    }
    return all.toString();
  }

  private static String run(Path scratch, String... command)
      throws IOException, InterruptedException {
    Path log = Files.createTempFile(scratch, "p4c", ".log");
    try {
      Process process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      if (!process.waitFor(LONGEST.toSeconds(), TimeUnit.SECONDS)) {
        process.destroyForcibly();
        throw new IOException(P4C + " did not end within " + LONGEST.toMinutes() + " minutes");
      }
      String output = Files.readString(log, ISO_8859_1);
      if (process.exitValue() != 0) {
        throw new IOException(P4C + " failed: " + output.strip());
      }
      return output;
    } finally {
      Files.delete(log);
    }
  }
}
