package dev.weir.server;

import java.nio.file.Path;

/**
 * How the controller treats Tofino switches.
 *
 * @param builds the folder that {@code make tofino} filled
 * @param replacePipeline whether to push Weir's program over another, which empties the switch
 */
public record TofinoOptions(Path builds, boolean replacePipeline) {
  public static final TofinoOptions DEFAULT = new TofinoOptions(Path.of("p4src", "build"), false);

  /** Another name for {@link #DEFAULT}. */
  public static final TofinoOptions USUAL = DEFAULT;
}
