package dev.weir.server;

import org.jspecify.annotations.Nullable;

/** The store could not be read or written. The message says why, and whether anything changed. */
public final class StoreException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  enum Kind {
    UNAVAILABLE,
    DAMAGED,
    FULL,
    TOO_LARGE
  }

  final Kind kind;

  StoreException(Kind kind, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }
}
