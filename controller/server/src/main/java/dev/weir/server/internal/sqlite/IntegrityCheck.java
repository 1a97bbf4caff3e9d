package dev.weir.server.internal.sqlite;

import dev.weir.server.StoreException;
import dev.weir.server.internal.store.Revision;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Reads all of {@code weir.db} before any of it is trusted. SQLite checks only the structure of its
 * pages, and reads a file that is cut short as if it ended in zeros.
 */
final class IntegrityCheck {
  private final SqliteTables tables;
  private final Database database;
  private final Set<String> hashes = new HashSet<>();

  private IntegrityCheck(SqliteTables tables) {
    this.tables = tables;
    database = tables.database();
  }

  /** Throws a {@link StoreException} that names the first thing that is wrong. */
  static void run(SqliteTables tables, Optional<HeadFile.Head> head) {
    IntegrityCheck check = new IntegrityCheck(tables);
    check.pages();
    check.documents();
    check.revisions();
    check.seeds();
    head.ifPresent(check::reaches);
  }

  private void pages() {
    long length = database.file.toFile().length();
    long whole = database.number("PRAGMA page_count") * database.number("PRAGMA page_size");
    require(length >= whole, "it has " + length + " of its " + whole + " bytes");
    require(
        database
            .query("PRAGMA integrity_check(1)", row -> SqliteTables.text(row, 1))
            .equals(List.of("ok")),
        "it fails SQLite's integrity check");
  }

  private void documents() {
    database.forEach(
        "SELECT hash, json FROM documents",
        row -> {
          String hash = Revision.sha256(SqliteTables.text(row, 2));
          require(hash.equals(row.getString(1)), "a policy or a topology does not match its hash");
          hashes.add(hash);
        });
  }

  /** A revision without a checksum is from a release that left no gaps between numbers. */
  private void revisions() {
    boolean summed = database.hasTable("checksums");
    AtomicLong previous = new AtomicLong();
    database.forEach(
        "SELECT "
            + SqliteTables.COLUMNS
            + (summed
                ? ", sha256 FROM revisions LEFT JOIN checksums USING (number)"
                : ", NULL FROM revisions")
            + " ORDER BY number",
        row -> {
          long number = row.getLong(1);
          long before = previous.getAndSet(number);
          String checksum = row.getString(7);
          require(
              SqliteTables.summary(row)
                  .filter(read -> hashes.containsAll(List.of(read.policy(), read.topology())))
                  .filter(read -> checksum == null || checksum.equals(read.checksum()))
                  .isPresent(),
              "revision " + number + " is not as it was written");
          require(
              checksum != null || number == before + 1 || (before == 0 && number > 0),
              "revision " + (before + 1) + " is missing");
        });
    if (summed) {
      long lost =
          database.number(
              "SELECT max(number) FROM checksums WHERE number NOT IN (SELECT number FROM revisions)");
      require(lost == 0, "revision " + lost + " is missing");
    }
  }

  /** A damaged seed would make an unchanged file pass for an edited one, and undo later changes. */
  private void seeds() {
    tables
        .seeds()
        .forEach(
            (kind, json) ->
                require(
                    tables
                        .hashOfSeed(kind)
                        .map(Revision.sha256(json)::equals)
                        .orElseGet(() -> isDocument(json)),
                    "its copy of the files that Weir was last started with is not as it was written"));
  }

  /**
   * A seed without a hash must match a stored document, perhaps with its parts in another order.
   */
  private boolean isDocument(String json) {
    if (hashes.contains(Revision.sha256(json))) {
      return true;
    }
    char[] letters = sorted(json);
    return database
        .query(
            "SELECT json FROM documents WHERE length(json) = length(?)",
            row -> Arrays.equals(letters, sorted(SqliteTables.text(row, 1))),
            json)
        .contains(true);
  }

  private static char[] sorted(String text) {
    char[] letters = text.toCharArray();
    Arrays.sort(letters);
    return letters;
  }

  private void reaches(HeadFile.Head head) {
    long newest = database.number("SELECT max(number) FROM revisions");
    require(
        newest >= head.number(),
        "revision " + head.number() + " was acknowledged, and it ends at revision " + newest);
    require(
        database.number(
                "SELECT count(*) FROM revisions WHERE number = ? AND (policy != ? OR topology != ?)",
                head.number(),
                head.policy(),
                head.topology())
            == 0,
        "its revision " + head.number() + " is not the one that was acknowledged");
  }

  private void require(boolean sound, String otherwise) {
    if (!sound) {
      throw Database.damaged(database.file, otherwise, null);
    }
  }
}
