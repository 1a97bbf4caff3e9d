package dev.weir.server.internal.sqlite;

import dev.weir.server.StoreException;
import dev.weir.server.internal.store.Revision;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;

/** Copies what is sound in a damaged {@code weir.db} into a new one. */
public final class Salvage {
  /** Far enough to pass any run of damaged rows. */
  private static final long MAX_SKIP = 1L << 40;

  private final Database from;
  private final SqliteTables to;
  private final Set<String> hashes = new HashSet<>();
  private final Map<Long, String> checksums = new HashMap<>();

  /** The numbers of the rows that can be read, whether they are sound or not. */
  private final NavigableSet<Long> seen = new TreeSet<>();

  public Salvage(Database from, SqliteTables to) {
    this.from = from;
    this.to = to;
  }

  public void copy() {
    scan("documents", "rowid, json", this::copyDocument);
    scan(
        "checksums",
        "rowid, sha256",
        row -> checksums.put(row.getLong(1), SqliteTables.text(row, 2)));
    scan("revisions", "rowid", row -> seen.add(row.getLong(1)));
    scan(
        "revisions",
        SqliteTables.COLUMNS,
        row -> SqliteTables.summary(row).filter(this::isSound).ifPresent(to::put));
    Map<String, String> seeds = new HashMap<>();
    scan(
        "seeds",
        "rowid, kind, json",
        row -> seeds.put(SqliteTables.text(row, 2), SqliteTables.text(row, 3)));
    for (String kind : Seeds.KINDS) {
      String json = seeds.getOrDefault(kind, SqliteTables.UNKNOWN_SEED);
      boolean sound = Revision.sha256(json).equals(seeds.get(kind + SqliteTables.HASH_OF_SEED));
      to.putSeed(kind, sound ? json : SqliteTables.UNKNOWN_SEED);
    }
  }

  /** The highest number that the damaged file shows to have been used. */
  public long highestNumber() {
    return seen.descendingSet().stream().filter(this::isInSequence).findFirst().orElse(0L);
  }

  private void copyDocument(ResultSet row) throws SQLException {
    // A damaged document gets a different hash, which no revision refers to.
    Revision.Document document = Revision.Document.of(SqliteTables.text(row, 2));
    if (hashes.add(document.hash())) {
      to.put(document);
    }
  }

  private boolean isSound(Revision.Summary revision) {
    return hashes.containsAll(List.of(revision.policy(), revision.topology()))
        && isInSequence(revision.number())
        && checksums
            .getOrDefault(revision.number(), revision.checksum())
            .equals(revision.checksum());
  }

  /**
   * Whether a revision's number is plausible. A damaged number has neither a checksum nor a
   * neighbour.
   */
  private boolean isInSequence(long number) {
    return number > 0
        && (checksums.containsKey(number)
            || number == 1
            || seen.contains(number - 1)
            || seen.contains(number + 1));
  }

  /** Scans the table from both ends, so most rows are visited twice. */
  private void scan(String table, String columns, Database.Visitor visitor) {
    String select = "SELECT " + columns + " FROM " + table + " NOT INDEXED WHERE rowid ";
    scan(select + "> ? ORDER BY rowid", 0, 1, visitor);
    scan(select + "< ? ORDER BY rowid DESC", MAX_SKIP, -1, visitor);
  }

  /** After each error, the scan resumes twice as far beyond the last good row. */
  private void scan(String sql, long start, int direction, Database.Visitor visitor) {
    AtomicLong last = new AtomicLong(start);
    for (long skip = 0; skip < MAX_SKIP; ) {
      long began = last.get();
      try {
        from.forEach(
            sql,
            row -> {
              visitor.visit(row);
              last.accumulateAndGet(row.getLong(1), direction > 0 ? Math::max : Math::min);
            },
            began + direction * skip);
        return;
      } catch (StoreException e) {
        if (e.kind != StoreException.Kind.DAMAGED) {
          throw e;
        }
        skip = last.get() == began ? Math.max(1, 2 * skip) : 1;
      }
    }
  }
}
