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

  /** A SQLite database in a folder, which is made if need be; empty if another process has it. */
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

  abstract Optional<Revision> get(long number);

  /** Those with a number below {@code before}, the newest first. */
  abstract List<Revision.Heading> history(long before, int limit);

  /** Returns once the revision is safe. False if another has taken its number. */
  abstract boolean append(Revision revision);

  /** Why the store is known to be out of reach. */
  Optional<String> trouble() {
    return Optional.empty();
  }

  @Override
  public abstract void close();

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
