package dev.weir.cli.internal.client;

import dev.weir.cli.internal.render.Columns;
import dev.weir.cli.internal.render.Figures;
import dev.weir.pipeline.internal.share.FairShares;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The ports that carry traffic now, for people. */
final class PortsText {
  private PortsText() {}

  static String of(Reply answer) {
    StringBuilder out =
        new StringBuilder(
            OutageText.of(
                answer.items("not_forwarding").stream()
                    .map(device -> OutageText.stopped(device.text("switch"), device.text("reason")))
                    .toList(),
                answer.items("down_ports").stream()
                    .map(port -> OutageText.down(port.text("switch"), port))
                    .toList(),
                "  "));
    for (Reply unread : answer.items("unread")) {
      out.append("\n  ")
          .append(unread.text("switch"))
          .append(" cannot be read: ")
          .append(unread.text("reason"))
          .append('\n');
    }
    List<Reply> ports = answer.items("ports");
    List<Reply> active = ports.stream().filter(port -> !inUse(port).isEmpty()).toList();
    active.forEach(port -> port(port, out));
    if (!active.isEmpty()) {
      out.append('\n').append(Figures.LEGEND).append('\n');
      if (active.stream().noneMatch(PortsText::isFull)) {
        out.append(
            "No port is full at its rate in the topology. If senders are held back, the bottleneck is elsewhere, such as a link that is slower than that, or a BMv2 that cannot carry it, above all one built with logging.\n");
      }
    } else if (!ports.isEmpty()) {
      out.append("\nNo port with a profile is carrying traffic.\n");
    } else if (answer.items("unread").isEmpty()) {
      out.append("\nNo port has a profile; give the controller a policy with weir apply.\n");
    }
    return out.toString();
  }

  private static void port(Reply port, StringBuilder out) {
    List<String> starved = named(port, "starved");
    List<String> hogging = named(port, "hogging");
    out.append(
        String.format(
            Locale.ROOT,
            "\n  %s port %s%s: %s, %.0f%% busy%s\n",
            port.text("switch"),
            port.text("port_name"),
            port.has("peer") ? " to " + port.text("peer") : "",
            Figures.rate(port.whole("rate_bps")),
            100 * port.number("busy"),
            starved.isEmpty() || hogging.isEmpty()
                ? ""
                : "; "
                    + String.join(" and ", hogging)
                    + (hogging.size() == 1 ? " is" : " are")
                    + " hurting "
                    + String.join(" and ", starved)));
    Columns table =
        new Columns(
            "LLRRRRRL", "queue", "", "share", "due", "throughput", "drops/s", "marks/s", "");
    for (Reply queue : inUse(port)) {
      table.add(
          queue.text("queue"),
          Figures.bar(queue.number("share"), queue.number("due")),
          Figures.percent(queue.number("share")),
          Figures.percent(queue.number("due")),
          Figures.rate(queue.whole("throughput_bps")),
          String.format(Locale.ROOT, "%,.0f", queue.number("dropped_pps")),
          String.format(Locale.ROOT, "%,.0f", queue.number("marked_pps")),
          Figures.remark(
              queue.text("standing"),
              queue.has("shut_out_by")
                  ? Optional.of(queue.text("shut_out_by"))
                  : Optional.empty()));
    }
    table.appendTo(out);
    port.texts("notes").forEach(note -> out.append("  note: ").append(note).append('\n'));
  }

  private static boolean isFull(Reply port) {
    return port.number("busy") >= FairShares.FULL || port.json().path("slow_link").asBoolean();
  }

  private static List<Reply> inUse(Reply port) {
    return port.items("queues").stream()
        .filter(queue -> !queue.text("standing").equals("idle"))
        .toList();
  }

  private static List<String> named(Reply port, String standing) {
    return port.items("queues").stream()
        .filter(queue -> queue.text("standing").equals(standing))
        .map(queue -> queue.text("queue"))
        .toList();
  }
}
