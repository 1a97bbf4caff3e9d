package dev.weir.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.weir.policy.Failures;
import dev.weir.policy.Internal;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes results to a file, in place, so that it may be a link, a pipe or a container's mount. */
public final class OutputFile {
  private OutputFile() {}

  /** If writing fails, removes the partial file, which could be mistaken for a complete one. */
  public static void write(Path file, String text) throws IOException {
    OutputStream out = Files.newOutputStream(file);
    try (out) {
      out.write(text.getBytes(UTF_8));
    } catch (IOException e) {
      IOException failure = failure(file, e);
      try {
        if (Files.isRegularFile(file, NOFOLLOW_LINKS)) {
          Files.delete(file);
        }
      } catch (IOException stays) {
        failure.addSuppressed(stays);
      }
      throw failure;
    }
  }

  @Internal
  public static IOException failure(Path file, IOException cause) {
    return new IOException(file + ": cannot be written: " + Failures.reason(cause), cause);
  }
}
