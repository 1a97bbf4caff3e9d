package dev.weir.cli;

import java.nio.file.Path;

/** The folder of the clone or of the unpacked archive, which the launcher names. */
final class Installation {
  private Installation() {}

  /** Without the launcher, the working directory stands in. */
  static Path resolve(Path file) {
    return Path.of(System.getProperty("weir.root", "")).resolve(file);
  }
}
