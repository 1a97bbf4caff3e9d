package dev.weir.server.internal.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.policy.Failures;
import dev.weir.server.internal.store.Revision;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Names the last revision that was acknowledged. A database that has been emptied, deleted or
 * replaced by an older copy looks sound by itself, and only this file shows what it has lost.
 *
 * <p>It is written after the commit, so it may be behind the database and is never ahead.
 */
public record HeadFile(Path path) {
  private static final Logger LOG = LoggerFactory.getLogger(HeadFile.class);
  private static final Pattern LINE =
      Pattern.compile("((\\d{19}) (\\p{XDigit}{64}) (\\p{XDigit}{64})) (\\p{XDigit}{64})\n");
  private static final int MAX_BYTES = 1024;

  /** A revision's number, and the hashes of its documents. */
  public record Head(long number, String policy, String topology) {}

  /** Empty if there is no such file, or it is damaged itself. */
  public Optional<Head> read() {
    String why = "it is damaged";
    try (InputStream in = Files.newInputStream(path)) {
      Matcher line = LINE.matcher(new String(in.readNBytes(MAX_BYTES), UTF_8));
      if (line.matches() && Revision.sha256(line.group(1)).equals(line.group(5))) {
        return Optional.of(new Head(Long.parseLong(line.group(2)), line.group(3), line.group(4)));
      }
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      why = Failures.reason(e);
    }
    LOG.warn("{} is not used, so the database is checked only against itself: {}", path, why);
    return Optional.empty();
  }

  /** The line has a fixed length and is written in place, so that a full disk does not stop it. */
  public void write(Revision.Summary revision) {
    String text =
        String.format(
            Locale.ROOT, "%019d %s %s", revision.number(), revision.policy(), revision.topology());
    byte[] line = (text + " " + Revision.sha256(text) + "\n").getBytes(UTF_8);
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.write(line);
      file.setLength(line.length);
    } catch (IOException e) {
      LOG.warn("{} cannot be written ({}); the revision is stored", path, Failures.reason(e));
    }
  }
}
