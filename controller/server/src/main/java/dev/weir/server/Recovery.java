package dev.weir.server;

import dev.weir.pipeline.Program;
import dev.weir.pipeline.internal.memory.HeapCheck;
import dev.weir.policy.InvalidInputException;
import dev.weir.server.internal.sqlite.DataFolder;
import dev.weir.server.internal.sqlite.Database;
import dev.weir.server.internal.sqlite.HeadFile;
import dev.weir.server.internal.sqlite.Salvage;
import dev.weir.server.internal.sqlite.SqliteStore;
import dev.weir.server.internal.sqlite.SqliteTables;
import dev.weir.server.internal.store.Revision;
import dev.weir.server.internal.store.RevisionStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Recovery from a store that Weir refuses. It makes a new revision, with the policy and the
 * topology of the last one that is undamaged and can be carried out. No revision number is used
 * twice.
 *
 * @param restored the revision whose policy and topology are in force again
 * @param acknowledged the last revision that is known to have been made
 * @param made the new revision
 * @param kept how many earlier revisions are still in the history
 * @param original where the damaged file has been put
 */
public record Recovery(
    long restored, long acknowledged, long made, long kept, Optional<Path> original) {
  private static final String AUTHOR = "weir recover";

  /**
   * Recovers the database of a folder that no controller is using. Empty if it needs no recovery.
   *
   * @param dryRun whether to only say what would be done
   * @throws StoreException if it has no revision to go back to
   */
  public static Optional<Recovery> ofFolder(Path path, boolean dryRun) throws IOException {
    if (Files.notExists(path.resolve("weir.db"))) {
      throw new InvalidInputException(path.toString(), 0, "there is no weir.db here");
    }
    try (RevisionStore store =
        SqliteStore.open(path).orElseThrow(() -> RevisionStore.inUse(path))) {
      return goBack(store, dryRun);
    } catch (StoreException e) {
      if (e.kind != StoreException.Kind.DAMAGED || Files.size(path.resolve("weir.db")) == 0) {
        throw e;
      }
    }
    try (DataFolder folder = DataFolder.lock(path).orElseThrow(() -> RevisionStore.inUse(path))) {
      return Optional.of(rebuild(folder, dryRun));
    }
  }

  /** Likewise, for a store that opens, though its newest revision may be of no use. */
  public static Optional<Recovery> of(Store store, boolean dryRun) {
    return goBack(store.revisions, dryRun);
  }

  private static Optional<Recovery> goBack(RevisionStore store, boolean dryRun) {
    long newest = store.newest();
    for (long number = newest; number >= Math.max(1, store.oldest()); number--) {
      Optional<Revision> usable = usable(store, number);
      if (usable.isPresent() && number == newest) {
        return Optional.empty();
      } else if (usable.isPresent()) {
        Recovery recovery =
            new Recovery(
                number, newest, newest + 1, store.countBelow(newest + 1), Optional.empty());
        if (!dryRun && !store.append(recovery.revision(usable.get()))) {
          return goBack(store, dryRun);
        }
        return Optional.of(recovery);
      }
    }
    if (newest == 0) {
      return Optional.empty();
    }
    throw nothingSound(store);
  }

  private static Recovery rebuild(DataFolder folder, boolean dryRun) throws IOException {
    Path file = folder.database();
    Path original = Path.of(file + ".damaged");
    for (int copy = 2; Files.exists(original); copy++) {
      original = Path.of(file + ".damaged-" + copy);
    }
    Optional<Path> keptAt = Optional.of(original);
    Optional<HeadFile.Head> head = folder.head().read();
    Path draft = folder.draft();
    Recovery recovery;
    Revision made;
    try (Database from = Database.openDamaged(file);
        Database to = Database.open(draft)) {
      SqliteTables tables = new SqliteTables(to);
      tables.create();
      Salvage salvage = new Salvage(from, tables);
      to.transaction(salvage::copy);
      List<Long> numbers =
          to.query("SELECT number FROM revisions ORDER BY number DESC", row -> row.getLong(1));
      Stream<Revision.Summary> candidates =
          numbers.stream().flatMap(number -> tables.summaries("WHERE number = ?", number).stream());
      // The head file can name the last revision's documents when that revision's row is lost.
      Stream<Revision.Summary> named =
          head.filter(last -> numbers.isEmpty() || last.number() >= numbers.get(0)).stream()
              .map(Recovery::summary);
      Revision last =
          Stream.concat(named, candidates)
              .filter(
                  found ->
                      tables.document(found.policy()).isPresent()
                          && tables.document(found.topology()).isPresent())
              .map(
                  found ->
                      found.with(
                          hash -> new Revision.Document(hash, tables.document(hash).orElseThrow())))
              .filter(Recovery::canRun)
              .findFirst()
              .orElseThrow(() -> nothingSound(file));
      long acknowledged =
          Math.max(salvage.highestNumber(), head.map(HeadFile.Head::number).orElse(0L));
      recovery =
          new Recovery(last.number(), acknowledged, acknowledged + 1, numbers.size(), keptAt);
      made = recovery.revision(last);
      to.transaction(
          () -> {
            tables.put(made.summary());
            tables.removeBelow(0);
          });
    } catch (RuntimeException e) {
      folder.discardDraft();
      throw e;
    }
    if (dryRun) {
      folder.discardDraft();
    } else {
      Files.copy(file, original);
      folder.installDraft();
      folder.head().write(made.summary());
    }
    return recovery;
  }

  private static Revision.Summary summary(HeadFile.Head head) {
    return new Revision.Summary(
        Revision.Heading.now(head.number(), AUTHOR, List.of()), head.policy(), head.topology());
  }

  private Revision revision(Revision sound) {
    return new Revision(
        Revision.Heading.now(
            made,
            AUTHOR,
            List.of(
                "the store was recovered, with the policy and the topology of revision "
                    + restored)),
        sound.policy(),
        sound.topology());
  }

  private static Optional<Revision> usable(RevisionStore store, long number) {
    try {
      return store.get(number).filter(Recovery::canRun);
    } catch (StoreException e) {
      if (e.kind != StoreException.Kind.DAMAGED) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private static boolean canRun(Revision revision) {
    try {
      HeapCheck.plan(revision.readPolicy(), revision.readTopology(), Program.bundled());
      return true;
    } catch (InvalidInputException e) {
      return HeapCheck.isRefusal(e);
    }
  }

  private static StoreException nothingSound(Object store) {
    return new StoreException(
        StoreException.Kind.DAMAGED,
        store
            + " has no sound revision to go back to, and is left as it is; restore it from a backup",
        null);
  }
}
