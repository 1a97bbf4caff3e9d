package dev.weir.cli.internal.client;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "history", description = "Show who changed what, and when, the newest first.")
public final class HistoryCommand implements Callable<Integer> {
  @Option(
      names = "--limit",
      paramLabel = "N",
      defaultValue = "20",
      description = "How many revisions, up to 1000 (default: ${DEFAULT-VALUE}).")
  private int limit;

  @Option(
      names = "--before",
      paramLabel = "N",
      converter = RevisionNumber.class,
      description = "Only the revisions below this.")
  private @Nullable Long before;

  @Mixin private final ApiOptions api = new ApiOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    Reply revisions =
        api.client()
            .list("/revisions?limit=" + limit + (before == null ? "" : "&before=" + before));
    api.print(revisions, () -> text(revisions));
    return 0;
  }

  private static String text(Reply revisions) {
    StringBuilder out = new StringBuilder();
    for (Reply revision : revisions.items()) {
      out.append("revision ")
          .append(revision.whole("revision"))
          .append(", ")
          .append(revision.text("time").replaceFirst("\\.\\d+", ""))
          .append(", by ")
          .append(revision.text("author"))
          .append('\n');
      ChangeText.some(revision.texts("changes"), out);
    }
    return out.toString();
  }
}
