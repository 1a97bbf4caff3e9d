package dev.weir.server;

import dev.weir.server.internal.driver.Environment;
import dev.weir.server.internal.etcd.Etcd;
import dev.weir.server.internal.etcd.EtcdStore;
import dev.weir.server.internal.sqlite.SqliteStore;
import dev.weir.server.internal.store.MemoryStore;
import dev.weir.server.internal.store.RevisionStore;
import dev.weir.southbound.Tls;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Where a controller keeps its revisions. Each method may throw {@link StoreException}. */
public class Store implements AutoCloseable {
  final RevisionStore revisions;

  private Store(RevisionStore revisions) {
    this.revisions = revisions;
  }

  /** Keeps the last 1,000 revisions, until the process ends. */
  public static Store inMemory() {
    return new Store(new MemoryStore());
  }

  /**
   * A SQLite database in a folder, which is made if need be; empty if another process has it. It is
   * checked whole, and refused if it is damaged; see {@link Recovery}.
   */
  public static Optional<Store> inFolder(Path folder) {
    return SqliteStore.open(folder).map(Store::new);
  }

  /** The keys under a prefix in etcd. Controllers that share them are one cluster. */
  public static Store inEtcd(List<URI> endpoints, String prefix, Optional<Tls> tls) {
    Etcd etcd = new Etcd(endpoints, prefix, tls);
    try {
      return new Store(new EtcdStore(etcd, Environment.REAL.scheduler()));
    } catch (RuntimeException e) {
      etcd.close();
      throw e;
    }
  }

  /** The number of the newest revision; 0 if there is none. */
  public long newest() {
    return revisions.newest();
  }

  /** Takes over another store's history, whole or not at all. False if this one is not empty. */
  public boolean moveIn(Store source) {
    return revisions.moveIn(source.revisions);
  }

  @Override
  public void close() {
    revisions.close();
  }

  @Override
  public String toString() {
    return revisions.toString();
  }
}
