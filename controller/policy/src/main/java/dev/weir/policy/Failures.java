package dev.weir.policy;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CaseFormat;
import com.google.common.base.Throwables;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;

/** Puts the platform's exceptions into words. */
public final class Failures {
  private Failures() {}

  /**
   * An exception's message, with the reason added if the message is missing or is only a file's
   * name.
   */
  public static String message(Throwable error) {
    Throwable own =
        error instanceof UncheckedIOException ? requireNonNull(error.getCause()) : error;
    if (own instanceof FileSystemException failure) {
      return failure.getFile() + ": " + reason(own);
    }
    return own.getMessage() == null ? reason(own) : own.getMessage();
  }

  /**
   * The innermost cause's message, without a file's name. Many exceptions have no message, so their
   * type is put into words, as in "no route to host" and "access denied".
   */
  public static String reason(Throwable error) {
    Throwable root = Throwables.getRootCause(error);
    String said = root instanceof FileSystemException file ? file.getReason() : root.getMessage();
    if (said != null && !said.isBlank()) {
      return said;
    }
    String type = root.getClass().getSimpleName().replaceFirst("Exception$", "");
    return CaseFormat.UPPER_CAMEL.to(CaseFormat.LOWER_UNDERSCORE, type).replace('_', ' ');
  }
}
