package dev.weir.cli.internal.process;

import java.nio.file.Path;

/** The folder of the clone or of the unpacked archive, which the launcher names. */
public final class Installation {
  private Installation() {}

  /** Without the launcher, the working directory is used. */
  public static Path resolve(Path file) {
    return Path.of(System.getProperty("weir.root", "")).resolve(file);
  }
}
