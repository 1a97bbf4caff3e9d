package dev.weir.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableList;
import com.google.common.io.Closer;
import dev.weir.policy.InvalidInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/**
 * A lone controller's revisions, in one file. It has a rollback journal and not a write-ahead log,
 * so that it opens on a full disk, and so that the file alone is a backup.
 */
final class SqliteStore extends Store {
  /** "Weir" in ASCII. */
  private static final int APPLICATION_ID = 0x57656972;

  private static final int BUSY_MILLIS = 5000;
  private static final ImmutableList<String> SCHEMA =
      ImmutableList.of(
          "CREATE TABLE documents (hash TEXT PRIMARY KEY, json TEXT NOT NULL)",
          """
          CREATE TABLE revisions (number INTEGER PRIMARY KEY, time TEXT NOT NULL, author TEXT NOT NULL,
            changes TEXT NOT NULL, policy TEXT NOT NULL REFERENCES documents, topology TEXT NOT NULL REFERENCES documents)""",
          "CREATE TABLE seeds (kind TEXT PRIMARY KEY, json TEXT NOT NULL)",
          "PRAGMA application_id = " + APPLICATION_ID,
          "PRAGMA user_version = " + FORMAT);

  /** Closing any channel to a file drops this process's lock on it, so none is opened twice. */
  private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

  private interface Row<T> {
    T read(ResultSet row) throws SQLException;
  }

  private interface Work {
    void run() throws SQLException;
  }

  private final Path file;
  private final FileChannel lock;
  private final java.sql.Connection database;

  private SqliteStore(Path file, FileChannel lock) throws SQLException {
    this.file = file;
    this.lock = lock;
    SQLiteConfig config = new SQLiteConfig();
    // Keeping the journal spares each commit a wait for the file system's own.
    config.setJournalMode(SQLiteConfig.JournalMode.PERSIST);
    config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
    config.setBusyTimeout(BUSY_MILLIS);
    database = config.createConnection("jdbc:sqlite:" + file.toUri());
  }

  static Optional<SqliteStore> open(Path folder) {
    Path file;
    try {
      file = Files.createDirectories(folder).toRealPath().resolve("weir.db");
    } catch (IOException e) {
      throw unusable(folder, e);
    }
    SqliteLibrary.load(folder);
    if (!LOCKED.add(file)) {
      return Optional.empty();
    }
    SqliteStore opened = null;
    try (Closer undo = Closer.create()) {
      FileChannel lock =
          FileChannel.open(
              folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      try {
        opened = lock.tryLock() == null ? null : new SqliteStore(file, lock).checked();
      } finally {
        if (opened == null) {
          undo.register(lock);
        }
      }
    } catch (IOException e) {
      throw unusable(folder, e);
    } catch (SQLException e) {
      throw failure(file, "opened", e);
    } finally {
      if (opened == null) {
        LOCKED.remove(file);
      }
    }
    return Optional.ofNullable(opened);
  }

  @Override
  public long newest() {
    return number("SELECT coalesce(max(number), 0) FROM revisions");
  }

  @Override
  String kind() {
    return "sqlite";
  }

  @Override
  Optional<Revision> get(long number) {
    return query(
            """
            SELECT number, time, author, changes, p.hash, p.json, t.hash, t.json FROM revisions
              JOIN documents p ON p.hash = policy JOIN documents t ON t.hash = topology WHERE number = ?""",
            row ->
                new Revision(
                    heading(row),
                    new Revision.Document(row.getString(5), row.getString(6)),
                    new Revision.Document(row.getString(7), row.getString(8))),
            number)
        .stream()
        .findFirst();
  }

  @Override
  List<Revision.Heading> history(long before, int limit) {
    return query(
        "SELECT number, time, author, changes FROM revisions WHERE number < ? ORDER BY number DESC LIMIT ?",
        SqliteStore::heading,
        before,
        limit);
  }

  @Override
  synchronized boolean append(Revision revision) {
    if (newest() >= revision.number()) {
      return false;
    }
    Revision.Heading heading = revision.heading();
    transaction(
        () -> {
          for (Revision.Document document : List.of(revision.policy(), revision.topology())) {
            execute(
                "INSERT OR IGNORE INTO documents VALUES (?, ?)", document.hash(), document.json());
          }
          execute(
              "INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?)",
              heading.number(),
              heading.time().toString(),
              heading.author(),
              Json.MAPPER.valueToTree(heading.changes()).toString(),
              revision.policy().hash(),
              revision.topology().hash());
        });
    return true;
  }

  /** The policy or the topology that a controller was last started with. */
  Optional<String> seed(String kind) {
    return query("SELECT json FROM seeds WHERE kind = ?", row -> row.getString(1), kind).stream()
        .findFirst();
  }

  void keepSeed(String kind, JsonNode document) {
    transaction(
        () -> execute("INSERT OR REPLACE INTO seeds VALUES (?, ?)", kind, document.toString()));
  }

  @Override
  public synchronized void close() {
    try (lock) {
      database.close();
    } catch (SQLException e) {
      throw failure(file, "closed", e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      LOCKED.remove(file);
    }
  }

  @Override
  public String toString() {
    return file.toString();
  }

  private SqliteStore checked() throws SQLException {
    try {
      long format = number("PRAGMA user_version");
      if (number("SELECT count(*) FROM sqlite_master") == 0) {
        transaction(
            () -> {
              for (String statement : SCHEMA) {
                execute(statement);
              }
            });
      } else if (number("PRAGMA application_id") != APPLICATION_ID) {
        throw new InvalidInputException(file.toString(), 0, "this database is not Weir's");
      } else if (format != FORMAT) {
        throw laterFormat(file.toString(), format);
      }
      return this;
    } catch (RuntimeException e) {
      database.close();
      throw e;
    }
  }

  private static Revision.Heading heading(ResultSet row) throws SQLException {
    return new Revision.Heading(
        row.getLong(1),
        Instant.parse(row.getString(2)),
        row.getString(3),
        Json.parse(row.getString(4)).valueStream().map(JsonNode::asText).toList());
  }

  private long number(String sql) {
    return query(sql, row -> row.getLong(1)).get(0);
  }

  private synchronized <T> List<T> query(String sql, Row<T> reader, Object... values) {
    try (PreparedStatement statement = prepare(sql, values);
        ResultSet rows = statement.executeQuery()) {
      List<T> found = new ArrayList<>();
      while (rows.next()) {
        found.add(reader.read(rows));
      }
      return found;
    } catch (SQLException e) {
      throw failure(file, "read", e);
    }
  }

  private synchronized void transaction(Work work) {
    try {
      execute("BEGIN IMMEDIATE");
      work.run();
      execute("COMMIT");
    } catch (SQLException e) {
      try {
        execute("ROLLBACK");
      } catch (SQLException rolledBackAlready) {
        e.addSuppressed(rolledBackAlready);
      }
      throw failure(file, "written, so nothing has changed", e);
    }
  }

  private void execute(String sql, Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(sql, values)) {
      statement.execute();
    }
  }

  private PreparedStatement prepare(String sql, Object... values) throws SQLException {
    PreparedStatement statement = database.prepareStatement(sql);
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  private static RuntimeException failure(Path file, String done, SQLException error) {
    int code = error.getErrorCode();
    if (code == SQLiteErrorCode.SQLITE_NOTADB.code || code == SQLiteErrorCode.SQLITE_CORRUPT.code) {
      return new StoreException(
          StoreException.Kind.UNAVAILABLE, file + " is damaged; restore it from a backup", error);
    }
    boolean full = code == SQLiteErrorCode.SQLITE_FULL.code;
    return new StoreException(
        full ? StoreException.Kind.FULL : StoreException.Kind.UNAVAILABLE,
        file + " cannot be " + done + ": " + (full ? "the disk is full" : error.getMessage()),
        error);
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
