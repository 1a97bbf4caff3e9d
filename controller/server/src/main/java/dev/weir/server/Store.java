package dev.weir.server;

import dev.weir.policy.InvalidInputException;
import dev.weir.southbound.Tls;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Where a controller keeps its revisions. Each method may throw {@link StoreException}. */
public abstract sealed class Store implements AutoCloseable
    permits MemoryStore, SqliteStore, EtcdStore {
  /** The version of the layout, in SQLite and in etcd. */
  static final int FORMAT = 1;

  Store() {}

  /** Keeps the last 1,000 revisions, until the process ends. */
  public static Store inMemory() {
    return new MemoryStore();
  }

  /**
   * A SQLite database in a folder, which is made if need be; empty if another process has it. It is
   * checked whole, and refused if it is damaged; see {@link Recovery}.
   */
  public static Optional<Store> inFolder(Path folder) {
    return SqliteStore.open(folder).map(Store.class::cast);
  }

  /** The keys under a prefix in etcd. Controllers that share them are one cluster. */
  public static Store inEtcd(List<URI> endpoints, String prefix, Optional<Tls> tls) {
    Etcd etcd = new Etcd(endpoints, prefix, tls);
    try {
      return new EtcdStore(etcd);
    } catch (RuntimeException e) {
      etcd.close();
      throw e;
    }
  }

  /** The number of the newest revision; 0 if there is none. */
  public abstract long newest();

  /** Takes over another store's history, whole or not at all. False if this one is not empty. */
  public boolean moveIn(Store source) {
    throw new UnsupportedOperationException("only etcd takes another store's history");
  }

  abstract String kind();

  /** The number of the oldest revision that has not been pruned; 0 if there is none. */
  abstract long oldest();

  abstract Optional<Revision> get(long number);

  /** Those with a number below {@code before}, the newest first. */
  abstract List<Revision.Heading> history(long before, int limit);

  /** Returns once the revision is safe. False if another has taken its number. */
  abstract boolean append(Revision revision);

  /** This is now the revision in force in this process. */
  void adopted(Revision revision) {}

  abstract long countBelow(long number);

  /** Removes the revisions below a number, and the documents that only they have. */
  abstract void removeBelow(long number);

  /** Gives back the space that removed revisions took, if the store can. */
  void shrink() {}

  /** Why changes are failing, as far as that is known. */
  Optional<String> trouble() {
    return Optional.empty();
  }

  /** Throws if a change is known to fail, and would be slow to. */
  void requireWritable() {}

  /** How often this process has found that the store had lost revisions, and has mended it. */
  long repairs() {
    return 0;
  }

  @Override
  public abstract void close();

  static InvalidInputException inUse(Path folder) {
    return new InvalidInputException(
        folder.toString(), 0, "a controller is using this folder; stop it first");
  }

  static InvalidInputException laterFormat(String place, Object format) {
    return new InvalidInputException(
        place,
        0,
        "this has format "
            + format
            + ", and this release of Weir reads format "
            + FORMAT
            + "; upgrade Weir");
  }
}
