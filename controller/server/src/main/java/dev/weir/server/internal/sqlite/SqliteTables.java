package dev.weir.server.internal.sqlite;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Strings;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import dev.weir.policy.InvalidInputException;
import dev.weir.server.StoreException;
import dev.weir.server.internal.json.Json;
import dev.weir.server.internal.store.Revision;
import dev.weir.server.internal.store.RevisionStore;
import java.io.UncheckedIOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The layout of {@code weir.db}: its tables, and how rows are read and written. */
public record SqliteTables(Database database) {
  /** The columns of {@code revisions}, as {@link #summary} reads them. */
  static final String COLUMNS = "number, time, author, changes, policy, topology";

  /** A seed that has been lost, so that it is not known whether its file has been edited. */
  static final String UNKNOWN_SEED = "";

  /** The suffix that is added to a seed's kind to name the row that has its hash. */
  static final String HASH_OF_SEED = ".sha256";

  /** "Weir" in ASCII. */
  private static final int APPLICATION_ID = 0x57656972;

  private static final ImmutableList<String> SCHEMA =
      ImmutableList.of(
          "CREATE TABLE documents (hash TEXT PRIMARY KEY, json TEXT NOT NULL)",
          """
          CREATE TABLE revisions (number INTEGER PRIMARY KEY, time TEXT NOT NULL, author TEXT NOT NULL,
            changes TEXT NOT NULL, policy TEXT NOT NULL REFERENCES documents, topology TEXT NOT NULL REFERENCES documents)""",
          "CREATE TABLE seeds (kind TEXT PRIMARY KEY, json TEXT NOT NULL)",
          "PRAGMA application_id = " + APPLICATION_ID,
          "PRAGMA user_version = " + RevisionStore.FORMAT);

  public void create() {
    database.transaction(() -> SCHEMA.forEach(database::execute));
  }

  /** Throws unless this is a database of Weir's, in a format that this release reads. */
  void requireFormat() {
    long format = database.number("PRAGMA user_version");
    if (database.number("PRAGMA application_id") != APPLICATION_ID) {
      throw new InvalidInputException(database.file.toString(), 0, "this database is not Weir's");
    } else if (format != RevisionStore.FORMAT) {
      throw RevisionStore.laterFormat(database.file.toString(), format);
    }
  }

  /** Empty if the row's time or list of changes cannot be read. */
  static Optional<Revision.Summary> summary(ResultSet row) throws SQLException {
    try {
      return Optional.of(
          new Revision.Summary(
              new Revision.Heading(
                  row.getLong(1),
                  Instant.parse(text(row, 2)),
                  text(row, 3),
                  Json.parse(text(row, 4)).valueStream().map(JsonNode::asText).toList()),
              text(row, 5),
              text(row, 6)));
    } catch (java.time.DateTimeException | UncheckedIOException e) {
      return Optional.empty();
    }
  }

  public List<Revision.Summary> summaries(String condition, Object... values) {
    return database.query(
        "SELECT " + COLUMNS + " FROM revisions " + condition,
        row -> {
          long number = row.getLong(1);
          return summary(row).orElseThrow(() -> damaged(number));
        },
        values);
  }

  StoreException damaged(long number) {
    return Database.damaged(
        database.file, "revision " + number + " is not as it was written", null);
  }

  /** Damage can put a null in any column. */
  static String text(ResultSet row, int column) throws SQLException {
    return Strings.nullToEmpty(row.getString(column));
  }

  public Optional<String> document(String hash) {
    return database
        .query("SELECT json FROM documents WHERE hash = ?", row -> text(row, 1), hash)
        .stream()
        .findFirst();
  }

  /** A copy that has been damaged since the file was opened is replaced. */
  void put(Revision.Document document) {
    database.execute(
        "INSERT INTO documents VALUES (?, ?) ON CONFLICT DO UPDATE SET json = excluded.json WHERE json IS NOT excluded.json",
        document.hash(),
        document.json());
  }

  public void put(Revision.Summary revision) {
    Revision.Heading heading = revision.heading();
    database.execute(
        "INSERT OR IGNORE INTO revisions VALUES (?, ?, ?, ?, ?, ?)",
        heading.number(),
        heading.time().toString(),
        heading.author(),
        Json.MAPPER.valueToTree(heading.changes()).toString(),
        revision.policy(),
        revision.topology());
    // Format 1 may lack this table, and a database must open without a write.
    database.execute(
        "CREATE TABLE IF NOT EXISTS checksums (number INTEGER PRIMARY KEY, sha256 TEXT NOT NULL)");
    database.execute(
        "INSERT OR IGNORE INTO checksums VALUES (?, ?)", heading.number(), revision.checksum());
  }

  /** The seeds, by kind. */
  Map<String, String> seeds() {
    return Maps.filterKeys(seedRows(), kind -> !kind.endsWith(HASH_OF_SEED));
  }

  /** Empty if the seed was stored without one. */
  Optional<String> hashOfSeed(String kind) {
    return Optional.ofNullable(seedRows().get(kind + HASH_OF_SEED));
  }

  void putSeed(String kind, String json) {
    database.execute(
        "INSERT OR REPLACE INTO seeds VALUES (?, ?), (?, ?)",
        kind,
        json,
        kind + HASH_OF_SEED,
        Revision.sha256(json));
  }

  /** Removes the revisions below a number, and the documents that no other revision has. */
  public void removeBelow(long number) {
    // A seed without a hash is checked against the documents.
    Maps.filterKeys(seeds(), kind -> hashOfSeed(kind).isEmpty()).forEach(this::putSeed);
    database.execute("DELETE FROM revisions WHERE number < ?", number);
    if (database.hasTable("checksums")) {
      database.execute("DELETE FROM checksums WHERE number < ?", number);
    }
    database.execute(
        """
        DELETE FROM documents WHERE hash IN (
          SELECT hash FROM documents EXCEPT SELECT policy FROM revisions EXCEPT SELECT topology FROM revisions)""");
  }

  private Map<String, String> seedRows() {
    Map<String, String> rows = new HashMap<>();
    database.forEach("SELECT kind, json FROM seeds", row -> rows.put(text(row, 1), text(row, 2)));
    return rows;
  }
}
