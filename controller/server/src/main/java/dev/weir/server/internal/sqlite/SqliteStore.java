package dev.weir.server.internal.sqlite;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.policy.Failures;
import dev.weir.server.StoreException;
import dev.weir.server.internal.store.Revision;
import dev.weir.server.internal.store.RevisionStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A lone controller's revisions, in one file, which is checked whole when it is opened. */
public final class SqliteStore extends RevisionStore {
  private static final Logger LOG = LoggerFactory.getLogger(SqliteStore.class);

  private final DataFolder folder;
  private final Database database;
  private final SqliteTables tables;

  /** Why the last change could not be stored. */
  private volatile Optional<String> lastFailure = Optional.empty();

  private SqliteStore(DataFolder folder, Database database) {
    this.folder = folder;
    this.database = database;
    tables = new SqliteTables(database);
  }

  /** Empty if another process has the folder. */
  public static Optional<SqliteStore> open(Path path) {
    return DataFolder.lock(path)
        .map(
            folder -> {
              try {
                return new SqliteStore(folder, checked(folder));
              } catch (RuntimeException e) {
                folder.close();
                throw e;
              }
            });
  }

  /** The folder's database, which is made if the folder has never had one. */
  private static Database checked(DataFolder folder) {
    Path file = folder.database();
    Optional<HeadFile.Head> head = folder.head().read();
    if (Files.notExists(file) && head.isEmpty()) {
      try (Database made = Database.open(folder.draft())) {
        new SqliteTables(made).create();
      }
      folder.installDraft();
    } else if (file.toFile().length() == 0) {
      throw new StoreException(
          StoreException.Kind.DAMAGED,
          file
              + (Files.exists(file) ? " is empty" : " is missing")
              + head.map(last -> ", though revision " + last.number() + " was acknowledged")
                  .orElse("")
              + ". Restore it from a backup, or remove the folder to begin again at revision 1",
          null);
    }
    Database database = Database.open(file);
    try {
      SqliteTables tables = new SqliteTables(database);
      tables.requireFormat();
      IntegrityCheck.run(tables, head);
      return database;
    } catch (RuntimeException e) {
      database.close();
      throw e;
    }
  }

  @Override
  public long newest() {
    return database.number("SELECT max(number) FROM revisions");
  }

  @Override
  public long oldest() {
    return database.number("SELECT min(number) FROM revisions");
  }

  @Override
  public String kind() {
    return "sqlite";
  }

  @Override
  public synchronized Optional<Revision> get(long number) {
    return tables.summaries("WHERE number = ?", number).stream()
        .findFirst()
        .map(found -> found.with(hash -> document(number, hash)));
  }

  @Override
  public List<Revision.Heading> history(long before, int limit) {
    return tables.summaries("WHERE number < ? ORDER BY number DESC LIMIT ?", before, limit).stream()
        .map(Revision.Summary::heading)
        .toList();
  }

  @Override
  public synchronized boolean append(Revision revision) {
    try {
      if (newest() >= revision.number()) {
        return false;
      }
      database.transaction(
          () -> {
            tables.put(revision.policy());
            tables.put(revision.topology());
            tables.put(revision.summary());
          });
    } catch (StoreException e) {
      lastFailure = Optional.of("at the last try, " + e.getMessage());
      throw e;
    }
    lastFailure = Optional.empty();
    folder.head().write(revision.summary());
    return true;
  }

  @Override
  public long countBelow(long number) {
    return database.number("SELECT count(*) FROM revisions WHERE number < ?", number);
  }

  @Override
  public synchronized void removeBelow(long number) {
    database.transaction(() -> tables.removeBelow(number));
    lastFailure = Optional.empty();
  }

  /** Without this, SQLite keeps the free pages for later revisions. */
  @Override
  public synchronized void shrink() {
    try {
      database.execute("VACUUM");
    } catch (StoreException e) {
      LOG.warn(
          "{} keeps its size, and will use the freed space again: {}", this, Failures.reason(e));
    }
  }

  @Override
  public Optional<String> identity() {
    return folder.identity();
  }

  @Override
  public Optional<String> trouble() {
    return lastFailure;
  }

  /** The policy and the topology that a controller was last started with, by kind. */
  Map<String, String> seeds() {
    return tables.seeds();
  }

  void keepSeed(String kind, JsonNode document) {
    database.transaction(() -> tables.putSeed(kind, document.toString()));
  }

  @Override
  public synchronized void close() {
    try (folder) {
      database.close();
    }
  }

  @Override
  public String toString() {
    return database.file.toString();
  }

  private Revision.Document document(long number, String hash) {
    return tables
        .document(hash)
        .map(Revision.Document::of)
        .filter(read -> read.hash().equals(hash))
        .orElseThrow(() -> tables.damaged(number));
  }
}
