package dev.weir.cli.internal.client;

import dev.weir.policy.InvalidInputException;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "rollback",
    description = "Make a new revision with an earlier one's policy and topology.")
public final class RollbackCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "N",
      arity = "0..1",
      converter = RevisionNumber.class,
      description = "The revision (default: the one before the present).")
  private @Nullable Long revision;

  @Mixin private final ChangeOptions change = new ChangeOptions();
  @Mixin private final ApiOptions api = new ApiOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    ApiClient client = api.client();
    if (revision != null) {
      return restore(client, revision, Optional.empty());
    }
    long present = client.get("/status", "revision", "store").whole("revision");
    if (present <= 1) {
      throw new InvalidInputException(
          "weir", 0, "the controller is at its first revision, so there is none to go back to");
    }
    // This is conditional on the revision, or a change that came in between would be undone too.
    return restore(client, present - 1, Optional.of(present));
  }

  private int restore(ApiClient client, long earlier, Optional<Long> seen)
      throws IOException, InterruptedException {
    Reply reply =
        change.send(
            client,
            "/revisions/" + earlier + "/restore",
            request -> request.POST(HttpRequest.BodyPublishers.noBody()),
            seen);
    reply
        .items("warnings")
        .forEach(warning -> api.err().println("warning: " + warning.text("detail")));
    return change.report(reply, api);
  }
}
