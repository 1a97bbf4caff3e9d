package dev.weir.server.internal.sqlite;

import dev.weir.policy.InvalidInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The folder of a lone controller, which one process holds at a time. */
public final class DataFolder implements AutoCloseable {
  /** Closing any channel to a file drops this process's lock on it, so none is opened twice. */
  private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

  private static final String DRAFT = "weir.db.new";

  private final Path path;
  private final FileChannel lock;

  private DataFolder(Path path, FileChannel lock) {
    this.path = path;
    this.lock = lock;
  }

  /** Makes the folder if need be. Empty if another has it. */
  public static Optional<DataFolder> lock(Path folder) {
    try {
      Path path = Files.createDirectories(folder).toRealPath();
      SqliteLibrary.load(folder);
      if (!LOCKED.add(path)) {
        return Optional.empty();
      }
      FileChannel channel = null;
      boolean held = false;
      try {
        channel =
            FileChannel.open(
                path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        held = channel.tryLock() != null;
        return held ? Optional.of(new DataFolder(path, channel)) : Optional.empty();
      } finally {
        if (!held) {
          try (FileChannel unused = channel) {
            LOCKED.remove(path);
          }
        }
      }
    } catch (IOException e) {
      throw unusable(folder, e);
    }
  }

  public Path database() {
    return path.resolve("weir.db");
  }

  /** The lock file is never written, and a copy of it is another file. */
  Optional<String> identity() {
    try {
      BasicFileAttributes file =
          Files.readAttributes(path.resolve("lock"), BasicFileAttributes.class);
      return Optional.of(file.fileKey() + " " + file.lastModifiedTime());
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  public HeadFile head() {
    return new HeadFile(path.resolve("weir.head"));
  }

  private static Path journalOf(Path database) {
    return Path.of(database + "-journal");
  }

  /**
   * Where to make a database before {@link #installDraft} puts it in place. So no crash leaves an
   * empty {@code weir.db}, which could not be told from one that has been emptied.
   */
  public Path draft() {
    discardDraft();
    return path.resolve(DRAFT);
  }

  public void discardDraft() {
    try {
      Files.deleteIfExists(path.resolve(DRAFT));
      Files.deleteIfExists(journalOf(path.resolve(DRAFT)));
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  public void installDraft() {
    try {
      Files.deleteIfExists(journalOf(path.resolve(DRAFT)));
      Files.deleteIfExists(journalOf(database()));
      Files.move(path.resolve(DRAFT), database(), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw unusable(path, e);
    }
    try (FileChannel entries = FileChannel.open(path)) {
      entries.force(true);
    } catch (IOException e) {
      // Not every file system can sync a folder.
    }
  }

  @Override
  public void close() {
    try {
      lock.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      LOCKED.remove(path);
    }
  }

  private static InvalidInputException unusable(Path folder, IOException error) {
    String why =
        error instanceof java.nio.file.AccessDeniedException
            ? "permission is denied"
            : error instanceof java.nio.file.FileAlreadyExistsException
                ? "it is a file"
                : String.valueOf(error.getMessage());
    return new InvalidInputException(
        folder.toString(), 0, "cannot be the data folder: " + why + "; choose another with --data");
  }
}
