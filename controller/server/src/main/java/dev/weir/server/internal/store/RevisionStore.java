package dev.weir.server.internal.store;

import dev.weir.policy.InvalidInputException;
import dev.weir.server.StoreException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** What every store of revisions can do. Each method may throw {@link StoreException}. */
public abstract class RevisionStore implements AutoCloseable {
  /** The version of the layout, in SQLite and in etcd. */
  public static final int FORMAT = 1;

  /** The number of the newest revision; 0 if there is none. */
  public abstract long newest();

  /** Takes over another store's history, whole or not at all. False if this one is not empty. */
  public boolean moveIn(RevisionStore source) {
    throw new UnsupportedOperationException("only etcd takes another store's history");
  }

  public abstract String kind();

  /** The number of the oldest revision that has not been pruned; 0 if there is none. */
  public abstract long oldest();

  public abstract Optional<Revision> get(long number);

  /** Those with a number below {@code before}, the newest first. */
  public abstract List<Revision.Heading> history(long before, int limit);

  /** Returns once the revision is safe. False if another has taken its number. */
  public abstract boolean append(Revision revision);

  /** Called when this revision comes into force in this process. */
  public void adopted(Revision revision) {}

  public abstract long countBelow(long number);

  /** Removes the revisions below a number, and the documents that only they have. */
  public abstract void removeBelow(long number);

  /** Gives back the space that removed revisions took, if the store can. */
  public void shrink() {}

  /**
   * The same for each controller that has this store in turn, and different for a copy of it. Empty
   * if the store does not outlive its controller, or several have it at once.
   */
  public Optional<String> identity() {
    return Optional.empty();
  }

  /** Why changes are failing, as far as that is known. */
  public Optional<String> trouble() {
    return Optional.empty();
  }

  /** Throws at once if a change is known to fail, so that the caller need not wait for that. */
  public void requireWritable() {}

  /** How often this process has found that the store had lost revisions, and has mended it. */
  public long repairs() {
    return 0;
  }

  @Override
  public abstract void close();

  public static InvalidInputException inUse(Path folder) {
    return new InvalidInputException(
        folder.toString(), 0, "a controller is using this folder; stop it first");
  }

  public static InvalidInputException laterFormat(String place, Object format) {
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
