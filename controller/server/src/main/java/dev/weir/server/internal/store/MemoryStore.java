package dev.weir.server.internal.store;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** The store of a controller that lives no longer than its experiment. */
public final class MemoryStore extends RevisionStore {
  private static final int KEPT = 1000;

  private final NavigableMap<Long, Revision> revisions = new TreeMap<>();

  @Override
  public synchronized long newest() {
    return revisions.isEmpty() ? 0 : revisions.lastKey();
  }

  @Override
  public synchronized long oldest() {
    return revisions.isEmpty() ? 0 : revisions.firstKey();
  }

  @Override
  public synchronized long countBelow(long number) {
    return revisions.headMap(number).size();
  }

  @Override
  public synchronized void removeBelow(long number) {
    revisions.headMap(number).clear();
  }

  @Override
  public String kind() {
    return "memory";
  }

  @Override
  public synchronized Optional<Revision> get(long number) {
    return Optional.ofNullable(revisions.get(number));
  }

  @Override
  public synchronized List<Revision.Heading> history(long before, int limit) {
    return revisions.headMap(before, false).descendingMap().values().stream()
        .limit(limit)
        .map(Revision::heading)
        .toList();
  }

  @Override
  public synchronized boolean append(Revision revision) {
    boolean added = revisions.putIfAbsent(revision.number(), revision) == null;
    if (revisions.size() > KEPT) {
      revisions.pollFirstEntry();
    }
    return added;
  }

  @Override
  public void close() {}
}
