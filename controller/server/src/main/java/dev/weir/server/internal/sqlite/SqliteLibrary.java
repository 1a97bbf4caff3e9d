package dev.weir.server.internal.sqlite;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.weir.server.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteJDBCLoader;

/**
 * Loads SQLite's native library. Left alone, the driver unpacks a copy at each start, and removes
 * it only at an exit that no signal has caused.
 */
final class SqliteLibrary {
  private static final Logger LOG = LoggerFactory.getLogger(SqliteLibrary.class);

  /** Tells the driver where to unpack. */
  private static final String PROPERTY = "org.sqlite.tmpdir";

  @GuardedBy("SqliteLibrary.class")
  private static boolean loaded;

  private SqliteLibrary() {}

  /**
   * Unpacks the library to the temporary folder or, since that may be full or mounted noexec, to
   * the data folder.
   */
  static synchronized void load(Path dataFolder) {
    Path temporary = Path.of(System.getProperty(PROPERTY, System.getProperty("java.io.tmpdir")));
    loaded = loaded || loadFrom(temporary) || loadFrom(dataFolder);
    if (!loaded) {
      throw new StoreException(
          StoreException.Kind.UNAVAILABLE,
          "SQLite's library cannot be unpacked and run in "
              + temporary
              + " or in "
              + dataFolder
              + " (--verbose shows why); name a folder that has room and is not mounted noexec, with WEIR_JAVA_OPTS=-D"
              + PROPERTY
              + "=FOLDER",
          null);
    }
  }

  private static boolean loadFrom(Path parent) {
    String chosen = System.getProperty(PROPERTY);
    try {
      Path folder = Files.createTempDirectory(parent, "weir-sqlite");
      try {
        System.setProperty(PROPERTY, folder.toString());
        return SQLiteJDBCLoader.initialize();
      } finally {
        remove(folder);
      }
    } catch (Exception e) {
      LOG.debug("SQLite's library did not load from {}", parent, e);
      return false;
    } finally {
      if (chosen == null) {
        System.clearProperty(PROPERTY);
      } else {
        System.setProperty(PROPERTY, chosen);
      }
    }
  }

  /** A loaded library needs no file, but Windows and NFS cannot delete one that is in use. */
  private static void remove(Path folder) {
    try {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      LOG.debug("{} stays", folder, e);
    }
  }
}
