package dev.weir.cli.internal.client;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Iterables;
import dev.weir.cli.Weir;
import dev.weir.cli.internal.render.Columns;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "status", description = "Show where a controller stands with each switch.")
public final class StatusCommand implements Callable<Integer> {
  private static final int MAX_NAMED = 8;

  @Option(
      names = "--check",
      description =
          "Exit with 1 if a switch is behind, has an error, does not forward, or has a port down.")
  private boolean check;

  @Mixin private final ApiOptions api = new ApiOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    ApiClient client = api.client();
    Reply status = client.get("/status", "revision", "store");
    ((ObjectNode) status.json()).set("switches", client.list("/switches").json());
    api.print(
        status, () -> controller(client.address(), status) + switches(status.items("switches")));
    return check && status.items("switches").stream().anyMatch(StatusCommand::isAiling)
        ? Weir.FAILED
        : 0;
  }

  private static boolean isAiling(Reply device) {
    return isBehind(device)
        || device.has("last_error")
        || isStopped(device)
        || !device.items("down_ports").isEmpty();
  }

  private static boolean isBehind(Reply device) {
    return device.whole("applied_revision") < device.whole("revision");
  }

  private static boolean isStopped(Reply device) {
    return device.text("forwarding").equals("no");
  }

  private static String controller(ApiAddress address, Reply status) {
    Reply store = status.get("store");
    Reply caller = status.get("caller");
    StringBuilder out =
        new StringBuilder(
            address
                + ": revision "
                + status.whole("revision")
                + ", kept in "
                + store.text("kind")
                + "\n");
    if (store.has("error")) {
      out.append("Changes are refused for now: ").append(store.text("error")).append('\n');
    }
    if (!status.items("members").isEmpty()) {
      out.append("Members: ").append(String.join(", ", status.texts("members"))).append('\n');
    }
    if (caller.json().path("token").asBoolean()) {
      out.append("Token: ")
          .append(caller.text("name"))
          .append(", ")
          .append(caller.text("role"))
          .append('\n');
    }
    return out.toString();
  }

  private static String switches(List<Reply> switches) {
    if (switches.isEmpty()) {
      return "\nThe topology has no switches.\n";
    }
    boolean cluster = switches.stream().anyMatch(device -> device.has("member"));
    Columns table = new Columns("LLLLRL", "switch", "target", "address", "role", "revision", "");
    for (Reply device : switches) {
      long applied = device.whole("applied_revision");
      int down = device.items("down_ports").size();
      table.add(
          device.text("name"),
          device.text("target"),
          device.has("address") ? device.text("address") : "-",
          device.text("role")
              + (cluster && device.has("member") ? " at " + device.text("member") : ""),
          applied == 0 ? "-" : Long.toString(applied),
          Stream.of(
                  isStopped(device) ? "NOT FORWARDING" : "",
                  down == 0 ? "" : down + (down == 1 ? " port down" : " ports down"),
                  isBehind(device) ? "behind" : "",
                  device.text("last_error"),
                  device.text("note"))
              .filter(remark -> !remark.isEmpty())
              .collect(Collectors.joining("; ")));
    }
    StringBuilder out = new StringBuilder("\n");
    table.appendTo(out);
    out.append(outages(switches));
    for (Reply device : switches) {
      device
          .texts("warnings")
          .forEach(
              warning -> out.append("\nwarning: " + device.text("name") + ": " + warning + "\n"));
    }
    return out
        + unknown("forwarding", switches, device -> device.text("forwarding").equals("unknown"))
        + unknown(
            "the state of ports", switches, device -> !device.items("unknown_ports").isEmpty());
  }

  private static String outages(List<Reply> switches) {
    List<String> stopped = new ArrayList<>();
    List<String> down = new ArrayList<>();
    for (Reply device : switches) {
      String name = device.text("name");
      if (isStopped(device)) {
        stopped.add(OutageText.stopped(name, device.text("forwarding_reason")));
      }
      device.items("down_ports").forEach(port -> down.add(OutageText.down(name, port)));
    }
    return OutageText.of(stopped, down, "");
  }

  /**
   * A note that names the switches on which something is unknown. It leaves out those where Weir is
   * not primary.
   */
  private static String unknown(String what, List<Reply> switches, Predicate<Reply> isUnknown) {
    List<String> names =
        switches.stream()
            .filter(isUnknown.and(device -> device.text("role").equals("primary")))
            .map(device -> device.text("name"))
            .toList();
    return names.isEmpty()
        ? ""
        : "\nnote: "
            + what
            + " is unknown on "
            + String.join(", ", Iterables.limit(names, MAX_NAMED))
            + (names.size() > MAX_NAMED ? " and more" : "")
            + "; docs/controller.md says what Weir can see\n";
  }
}
