package dev.weir.cli.internal.client;

import java.util.List;

/** A change, planned or made, for people. */
final class ChangeText {
  private static final int MAX_LINES = 20;

  private ChangeText() {}

  static String plan(Reply plan) {
    StringBuilder out = new StringBuilder();
    long revision = plan.whole("revision");
    out.append(
        plan.items("changes").isEmpty()
            ? "Nothing differs from revision " + revision + ".\n"
            : "Against revision " + revision + ":\n");
    plan.texts("changes").forEach(change -> out.append("  ").append(change).append('\n'));
    for (Reply device : plan.items("switches")) {
      List<String> entries = device.texts("entries");
      List<String> ports = device.texts("ports");
      if (!entries.isEmpty() || !ports.isEmpty() || device.has("note")) {
        out.append('\n')
            .append(device.text("name"))
            .append(": ")
            .append(entries.size())
            .append(entries.size() == 1 ? " table write, " : " table writes, ")
            .append(ports.size())
            .append(ports.size() == 1 ? " port" : " ports")
            .append(" to schedule\n");
        if (device.has("note")) {
          out.append("  note: ").append(device.text("note")).append('\n');
        }
        some(entries, out);
        some(ports, out);
      }
    }
    return out.append("\nThis was a dry run, and nothing has changed.\n").toString();
  }

  static String accepted(Reply change) {
    StringBuilder out = new StringBuilder();
    change.texts("changes").forEach(line -> out.append("  ").append(line).append('\n'));
    boolean everywhere = change.has("behind") && change.items("behind").isEmpty();
    return out.append(
            change.items("changes").isEmpty() ? "Nothing differs. Revision " : "Revision ")
        .append(change.whole("revision"))
        .append(everywhere ? " is on every switch.\n" : " is stored.\n")
        .toString();
  }

  /** Adds the first lines, indented, and says how many more there are. */
  static void some(List<String> lines, StringBuilder out) {
    lines.stream().limit(MAX_LINES).forEach(line -> out.append("  ").append(line).append('\n'));
    if (lines.size() > MAX_LINES) {
      out.append("  and ").append(lines.size() - MAX_LINES).append(" more, which are in --json\n");
    }
  }
}
