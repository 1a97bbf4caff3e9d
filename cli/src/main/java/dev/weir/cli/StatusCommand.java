package dev.weir.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "status", description = "Show where a controller stands with each switch.")
final class StatusCommand implements Callable<Integer> {
  @Mixin private final ApiOptions api = new ApiOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    ApiClient client = api.client();
    Reply status = client.get("/status", "revision", "store");
    ((ObjectNode) status.json()).set("switches", client.list("/switches").json());
    api.print(
        status, () -> controller(client.address(), status) + switches(status.items("switches")));
    return 0;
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
      table.add(
          device.text("name"),
          device.text("target"),
          device.has("address") ? device.text("address") : "-",
          device.text("role")
              + (cluster && device.has("member") ? " at " + device.text("member") : ""),
          applied == 0 ? "-" : Long.toString(applied),
          Stream.of(
                  applied < device.whole("revision") ? "behind" : "",
                  device.text("last_error"),
                  device.text("note"))
              .filter(remark -> !remark.isEmpty())
              .collect(Collectors.joining("; ")));
    }
    StringBuilder out = new StringBuilder("\n");
    table.appendTo(out);
    for (Reply device : switches) {
      device
          .texts("warnings")
          .forEach(
              warning -> out.append("\nwarning: " + device.text("name") + ": " + warning + "\n"));
    }
    return out.toString();
  }
}
