package dev.weir.cli.internal.options;

import dev.weir.cli.internal.process.Installation;
import dev.weir.server.TofinoOptions;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** Where the Tofino builds are. */
public final class TofinoFlags {
  @Option(
      names = "--tofino-build",
      paramLabel = "FOLDER",
      description = "What make tofino made (default: p4src/build in Weir's folder).")
  private Path folder = Installation.resolve(TofinoOptions.DEFAULT.builds());

  public Path folder() {
    return folder;
  }
}
