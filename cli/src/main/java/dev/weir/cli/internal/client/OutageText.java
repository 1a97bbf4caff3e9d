package dev.weir.cli.internal.client;

import java.util.List;

/** The switches that do not forward and the ports that are down, for people. */
final class OutageText {
  private static final int MAX_PORTS = 20;

  private OutageText() {}

  static String stopped(String switchName, String reason) {
    return switchName + " is not forwarding: " + reason;
  }

  static String down(String switchName, Reply port) {
    return switchName + " port " + port.text("port_name") + " is down: " + port.text("reason");
  }

  /** A paragraph, or nothing if all is well. */
  static String of(List<String> stopped, List<String> down, String indent) {
    StringBuilder out = new StringBuilder();
    stopped.forEach(line -> out.append(indent).append(line).append('\n'));
    down.stream().limit(MAX_PORTS).forEach(line -> out.append(indent).append(line).append('\n'));
    if (down.size() > MAX_PORTS) {
      out.append(indent).append("More ports are down; weir status --json lists them all.\n");
    }
    return out.isEmpty() ? "" : "\n" + out;
  }
}
