package dev.weir.simulator;

import static com.google.common.base.Preconditions.checkArgument;

import dev.weir.policy.Chip;
import java.util.Map;

/** The ports that the SDE's port manager agrees to open, as in its bf_pm_intf.c. */
final class StrictPorts {
  private StrictPorts() {}

  /** The maps hold the fields of $PORT; {@code others} are the open ports, by device port. */
  static void check(
      Chip chip, int port, Map<String, Object> data, Map<Integer, Map<String, Object>> others) {
    checkArgument(data.containsKey("$SPEED") && data.containsKey("$FEC"), "no speed or FEC");
    boolean second = chip == Chip.TOFINO2;
    boolean rs = data.get("$FEC").toString().matches(".*(RS|SOLOMON)");
    boolean fc = data.get("$FEC").toString().matches(".*(FC|FIRECODE)");
    int lanes = lanes(data);
    boolean valid =
        switch (data.get("$SPEED") + "/" + lanes) {
          case "BF_SPEED_1G/1" -> second && !rs && !fc && port % 2 == 0;
          case "BF_SPEED_10G/1", "BF_SPEED_40G/4" -> !rs;
          case "BF_SPEED_25G/1", "BF_SPEED_50G/2" -> true;
          case "BF_SPEED_100G/4" -> !fc;
          case "BF_SPEED_50G/1",
              "BF_SPEED_100G/2",
              "BF_SPEED_200G/4",
              "BF_SPEED_200G/8",
              "BF_SPEED_400G/8" ->
              second && rs;
          default -> false;
        };
    checkArgument(valid && port % lanes == 0, "the chip has no such port: %s", data);
    others.forEach(
        (other, held) ->
            checkArgument(
                other + lanes(held) <= port || port + lanes <= other, "its lanes are in use"));
  }

  private static int lanes(Map<String, Object> data) {
    if (data.get("$N_LANES") instanceof Number given) {
      return given.intValue();
    }
    return switch (data.get("$SPEED").toString()) {
      case "BF_SPEED_400G" -> 8;
      case "BF_SPEED_40G", "BF_SPEED_100G", "BF_SPEED_200G" -> 4;
      case "BF_SPEED_50G" -> 2;
      default -> 1;
    };
  }
}
