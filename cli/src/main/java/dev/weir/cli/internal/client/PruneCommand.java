package dev.weir.cli.internal.client;

import dev.weir.cli.internal.options.RetentionOptions;
import dev.weir.policy.Durations;
import dev.weir.server.Retention;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(name = "prune", description = "Remove old revisions from the history.")
public final class PruneCommand implements Callable<Integer> {
  /** A long history is slow to remove. */
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  @Mixin private final RetentionOptions kept = new RetentionOptions();

  @Option(names = "--dry-run", description = "Say what would be removed, and remove nothing.")
  private boolean dryRun;

  @Mixin private final ApiOptions api = new ApiOptions();
  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Retention retention = kept.retention();
    if (retention.equals(Retention.ALL)) {
      throw new ParameterException(
          spec.commandLine(), "say what to keep, with --keep or --keep-for");
    }
    StringBuilder route = new StringBuilder("/revisions?dry_run=").append(dryRun);
    retention.count().ifPresent(count -> route.append("&keep=").append(count));
    retention.age().ifPresent(age -> route.append("&keep_for=").append(Durations.format(age)));
    ApiClient client = api.client();
    Reply reply =
        client
            .send(client.request(route.toString()).DELETE(), PATIENCE, "removed", "oldest")
            .reply();
    api.print(reply, () -> text(reply));
    return 0;
  }

  private String text(Reply reply) {
    long removed = reply.whole("removed");
    return (dryRun ? "Would remove " : "Removed ")
        + removed
        + (removed == 1 ? " revision" : " revisions")
        + (dryRun ? "; the history would begin" : "; the history begins")
        + " at revision "
        + reply.whole("oldest")
        + "\n";
  }
}
