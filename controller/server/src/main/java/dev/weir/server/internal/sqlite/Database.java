package dev.weir.server.internal.sqlite;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import dev.weir.server.StoreException;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/** One connection to a SQLite file. Its failures are {@link StoreException}s that name the file. */
public final class Database implements AutoCloseable {
  private static final int BUSY_MILLIS = 5000;
  private static final int MAX_IDLE_JOURNAL_BYTES = 4 << 20;

  /** The errors that say nothing about the file's contents. */
  private static final ImmutableSet<Integer> TRANSIENT =
      Stream.of(
              SQLiteErrorCode.SQLITE_BUSY,
              SQLiteErrorCode.SQLITE_LOCKED,
              SQLiteErrorCode.SQLITE_NOMEM,
              SQLiteErrorCode.SQLITE_PERM,
              SQLiteErrorCode.SQLITE_READONLY,
              SQLiteErrorCode.SQLITE_IOERR,
              SQLiteErrorCode.SQLITE_CANTOPEN)
          .map(error -> error.code)
          .collect(toImmutableSet());

  public interface Row<T> {
    T read(ResultSet row) throws SQLException;
  }

  interface Visitor {
    void visit(ResultSet row) throws SQLException;
  }

  final Path file;
  private final java.sql.Connection connection;

  private Database(Path file, SQLiteConfig config) {
    this.file = file;
    config.setBusyTimeout(BUSY_MILLIS);
    try {
      connection = config.createConnection("jdbc:sqlite:" + file.toUri());
    } catch (SQLException e) {
      throw failure("opened", e);
    }
  }

  /**
   * It has a rollback journal and not a write-ahead log, so that it opens on a full disk, and so
   * that the file alone is a backup.
   */
  public static Database open(Path file) {
    SQLiteConfig config = new SQLiteConfig();
    // Keeping the journal file saves each commit from waiting for the file system's own journal.
    config.setJournalMode(SQLiteConfig.JournalMode.PERSIST);
    config.setJournalSizeLimit(MAX_IDLE_JOURNAL_BYTES);
    config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
    return new Database(file, config);
  }

  /** For reading what can still be read of a damaged file, even one that is cut short. */
  public static Database openDamaged(Path file) {
    Database database = new Database(file, new SQLiteConfig());
    database.execute("PRAGMA writable_schema = ON");
    return database;
  }

  long number(String sql, Object... values) {
    return query(sql, row -> row.getLong(1), values).get(0);
  }

  boolean hasTable(String name) {
    return number("SELECT count(*) FROM sqlite_master WHERE name = ?", name) > 0;
  }

  public <T> List<T> query(String sql, Row<T> reader, Object... values) {
    List<T> found = new ArrayList<>();
    forEach(sql, row -> found.add(reader.read(row)), values);
    return found;
  }

  synchronized void forEach(String sql, Visitor visitor, Object... values) {
    try (PreparedStatement statement = prepare(sql, values);
        ResultSet rows = statement.executeQuery()) {
      while (rows.next()) {
        visitor.visit(rows);
      }
    } catch (SQLException e) {
      throw failure("read", e);
    }
  }

  synchronized void execute(String sql, Object... values) {
    try (PreparedStatement statement = prepare(sql, values)) {
      statement.execute();
    } catch (SQLException e) {
      throw failure("written, so nothing has changed", e);
    }
  }

  public synchronized void transaction(Runnable work) {
    try {
      execute("BEGIN IMMEDIATE");
      work.run();
      execute("COMMIT");
    } catch (RuntimeException | Error e) {
      try {
        execute("ROLLBACK");
      } catch (StoreException rolledBackAlready) {
        e.addSuppressed(rolledBackAlready);
      }
      throw e;
    }
  }

  @Override
  public synchronized void close() {
    try {
      connection.close();
    } catch (SQLException e) {
      throw failure("closed", e);
    }
  }

  /** The failure to throw when the file's contents are wrong. */
  static StoreException damaged(Path file, String how, @Nullable Throwable cause) {
    return new StoreException(
        StoreException.Kind.DAMAGED,
        file
            + " is damaged: "
            + how
            + ". Restore it from a backup, or go back to its last sound revision with: weir recover --data "
            + file.getParent(),
        cause);
  }

  private PreparedStatement prepare(String sql, Object... values) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  /** Weir's own statements are sound, so an error in one means that the schema has been spoilt. */
  private StoreException failure(String done, SQLException error) {
    if (error.getErrorCode() == SQLiteErrorCode.SQLITE_FULL.code) {
      return new StoreException(
          StoreException.Kind.FULL,
          file + " cannot be " + done + ": the disk is full; free some space, or run weir prune",
          error);
    } else if (TRANSIENT.contains(error.getErrorCode()) || !(error instanceof SQLiteException)) {
      return new StoreException(
          StoreException.Kind.UNAVAILABLE,
          file + " cannot be " + done + ": " + error.getMessage(),
          error);
    }
    return damaged(file, "SQLite cannot read it", error);
  }
}
