package dev.weir.cli.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.cli.Weir;
import dev.weir.cli.internal.render.Screen;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "top",
    description = "Show who is hurting whom: each queue's share against its due.")
public final class TopCommand implements Callable<Integer> {
  private static final Duration MIN_INTERVAL = Duration.ofMillis(100);

  @Option(names = "--once", description = "Print once, also on a terminal.")
  private boolean once;

  @Option(names = "--switch", paramLabel = "NAME", description = "Only this switch's ports.")
  private @Nullable String name;

  @Option(
      names = "--limit",
      paramLabel = "N",
      defaultValue = "100",
      description = "How many ports, up to 1000, the worst first (default: ${DEFAULT-VALUE}).")
  private int limit;

  @Option(
      names = "--interval",
      paramLabel = "TIME",
      defaultValue = "1s",
      description = "The time between redraws (default: ${DEFAULT-VALUE}).")
  private Duration interval;

  @Mixin private final ApiOptions api = new ApiOptions();

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (interval.compareTo(MIN_INTERVAL) < 0) {
      throw new ParameterException(spec.commandLine(), "--interval: it must be at least 100ms");
    }
    ApiClient client = api.client();
    Reply first = ports(client);
    if (once || api.wantsJson() || !Screen.isPresent()) {
      api.print(first, () -> PortsText.of(first));
      return 0;
    }
    try (Screen screen = new Screen(spec.commandLine().getOut())) {
      String heading = client.address() + " (Ctrl-C ends this)\n";
      for (String text = PortsText.of(first); screen.draw(heading + text); text = next(client)) {
        Thread.sleep(interval.toMillis());
      }
    } catch (InterruptedException e) {
      return 0;
    }
    return Weir.FAILED;
  }

  /** A controller that restarts is waited for. */
  private String next(ApiClient client) throws InterruptedException {
    try {
      return PortsText.of(ports(client));
    } catch (IOException e) {
      return "\n" + e.getMessage() + "\n";
    }
  }

  private Reply ports(ApiClient client) throws IOException, InterruptedException {
    String only = name == null ? "" : "&switch=" + URLEncoder.encode(name, UTF_8);
    return client.get("/ports?limit=" + limit + only, "ports", "unread");
  }
}
