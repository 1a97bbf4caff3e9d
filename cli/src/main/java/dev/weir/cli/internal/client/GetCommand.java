package dev.weir.cli.internal.client;

import dev.weir.cli.internal.render.Printable;
import dev.weir.policy.Words;
import dev.weir.policy.Yaml;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "get", description = "Print a controller's policy or topology, as apply takes it.")
public final class GetCommand implements Callable<Integer> {
  enum Part {
    POLICY,
    TOPOLOGY
  }

  @Parameters(
      paramLabel = "PART",
      arity = "0..1",
      defaultValue = "policy",
      description = "policy (the default) or topology.")
  private Part part;

  @Option(
      names = "--revision",
      paramLabel = "N",
      converter = RevisionNumber.class,
      description = "As it was at this revision.")
  private @Nullable Long revision;

  @Mixin private final ApiOptions api = new ApiOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    ApiClient client = api.client();
    String key = Words.of(part);
    if (revision == null) {
      ApiClient.Tagged present =
          client.send(
              client.request("/" + key),
              Duration.ZERO,
              "version",
              part == Part.POLICY ? "profiles" : "switches");
      print(present.reply(), present.tag());
    } else {
      print(client.get("/revisions/" + revision, key).get(key), Optional.of(revision.toString()));
    }
    return 0;
  }

  private void print(Reply document, Optional<String> number) {
    api.print(
        document,
        () ->
            number.map(n -> "# revision " + n + "\n").orElse("")
                + Printable.document(Yaml.of(document.json())));
  }
}
