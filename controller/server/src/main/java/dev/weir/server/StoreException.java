package dev.weir.server;

import dev.weir.policy.Internal;
import org.jspecify.annotations.Nullable;

/** The store could not be read or written. The message says why, and whether anything changed. */
public final class StoreException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  @Internal
  public enum Kind {
    UNAVAILABLE,
    DAMAGED,
    FULL,
    TOO_LARGE
  }

  @Internal public final Kind kind;

  @Internal
  public StoreException(Kind kind, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }
}
