package dev.weir.softswitch.differential;

import java.util.Arrays;
import java.util.HexFormat;

/** A frame that left a switch, with zeros where the program wrote a reading of its clock. */
record Output(int port, String hex) {
  static final int LOOP = 254;
  static final int CPU = 255;

  /** Offsets in the headers of messages.p4. */
  static final int ARRIVED_AT = 8;

  private static final int SEQUENCE = 4;
  private static final int ETHER_TYPE = 12;
  private static final int BRIDGE_LAG = 26;

  static Output of(int port, byte[] frame) {
    Output raw = new Output(port, HexFormat.of().formatHex(frame));
    byte[] masked = frame.clone();
    switch (raw.kind()) {
      case "shim" -> Arrays.fill(masked, ARRIVED_AT, ETHER_TYPE, (byte) 0);
      case "report", "usage" -> Arrays.fill(masked, SEQUENCE, ETHER_TYPE, (byte) 0);
      case "reading" -> Arrays.fill(masked, BRIDGE_LAG, BRIDGE_LAG + Integer.BYTES, (byte) 0);
      default -> {}
    }
    return new Output(port, HexFormat.of().formatHex(masked));
  }

  byte[] bytes() {
    return HexFormat.of().parseHex(hex);
  }

  String kind() {
    if (has(ETHER_TYPE, "88b5") && port == LOOP) {
      return "shim";
    } else if (has(ETHER_TYPE, "88b5") && port == CPU) {
      return has(0, "01") ? "reading" : has(0, "03") ? "report" : has(0, "05") ? "usage" : "echo";
    } else if (hex.matches(".{24}(8100....)?(22e9....)?22e7.*")) {
      return "notification";
    }
    return has(ETHER_TYPE, "0800")
        ? "IPv4"
        : has(ETHER_TYPE, "86dd") ? "IPv6" : has(ETHER_TYPE, "8100") ? "VLAN" : "other";
  }

  private boolean has(int offset, String digits) {
    return hex.startsWith(digits, 2 * offset);
  }
}
