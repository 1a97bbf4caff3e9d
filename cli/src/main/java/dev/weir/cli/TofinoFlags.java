package dev.weir.cli;

import dev.weir.server.TofinoOptions;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** Where the Tofino builds are. */
final class TofinoFlags {
  @Option(
      names = "--tofino-build",
      paramLabel = "FOLDER",
      description = "What make tofino made (default: p4src/build in Weir's folder).")
  private Path folder = Installation.resolve(TofinoOptions.USUAL.builds());

  Path folder() {
    return folder;
  }
}
