package dev.weir.simulator;

import dev.weir.policy.Chip;
import java.io.IOException;
import java.nio.file.Path;

/**
 * {@link StrictSwitchd} as a process, for the command line's tests, which are in another module.
 */
public final class TofinoStandIn {
  private TofinoStandIn() {}

  /**
   * Takes a folder to fill with builds, and {@code empty} or {@code busy}. Prints its address,
   * serves until its input ends, and prints how many pushes it took.
   */
  public static void main(String[] args) throws IOException {
    TofinoFixtures.builds(Path.of(args[0]));
    try (StrictSwitchd switchd = new StrictSwitchd(Chip.TOFINO2)) {
      if (args[1].equals("busy")) {
        switchd.runAnotherProgram();
      }
      System.out.println(switchd.address());
      System.in.readAllBytes();
      System.out.println(switchd.pushes.get());
    }
  }
}
