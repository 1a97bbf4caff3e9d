package dev.weir.cli.internal.client;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Comparators;
import dev.weir.cli.Weir;
import dev.weir.policy.Durations;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a change is made: for real or not, on what condition, and how long it is waited for. */
final class ChangeOptions {
  /** The longest that the API holds a request. */
  private static final Duration MAX_HOLD = Duration.ofSeconds(60);

  @Option(names = "--dry-run", description = "Show the plan, and change nothing.")
  private boolean dryRun;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      defaultValue = "10s",
      description = "How long the switches may take (default: ${DEFAULT-VALUE}); 0s does not wait.")
  private Duration wait;

  @Option(
      names = "--if-revision",
      paramLabel = "N",
      converter = RevisionNumber.class,
      description = "Only if the controller is still at this revision.")
  private @Nullable Long ifRevision;

  /**
   * Sends the change, and returns the plan or the accepted change. {@code seen} is used if {@code
   * --if-revision} is not given.
   */
  Reply send(
      ApiClient client,
      String route,
      UnaryOperator<HttpRequest.Builder> method,
      Optional<Long> seen)
      throws IOException, InterruptedException {
    Duration hold = dryRun ? Duration.ZERO : Comparators.min(wait, MAX_HOLD);
    String query =
        dryRun ? "?dry_run=true" : hold.isZero() ? "" : "?wait=" + Durations.format(hold);
    HttpRequest.Builder request = method.apply(client.request(route + query));
    Optional.ofNullable(ifRevision)
        .or(() -> seen)
        .ifPresent(revision -> request.header("If-Match", "\"" + revision + "\""));
    Reply reply = client.send(request, hold, "revision", "changes").reply();
    for (Duration left = wait.minus(hold);
        !left.isZero() && !reply.items("behind").isEmpty();
        left = left.minus(hold)) {
      hold = Comparators.min(left, MAX_HOLD);
      ((ObjectNode) reply.json())
          .set("behind", behind(client, reply.whole("revision"), hold).json());
    }
    return reply;
  }

  /** Prints what {@link #send} gave, and gives the exit code. */
  int report(Reply reply, ApiOptions api) {
    api.print(reply, () -> dryRun ? ChangeText.plan(reply) : ChangeText.accepted(reply));
    for (Reply late : reply.items("behind")) {
      api.err()
          .println(
              late.text("switch")
                  + " is still behind after "
                  + Durations.format(wait)
                  + ": "
                  + late.text("reason"));
    }
    return reply.items("behind").isEmpty() ? 0 : Weir.FAILED;
  }

  private static Reply behind(ApiClient client, long revision, Duration hold)
      throws IOException, InterruptedException {
    String route = "/revisions/" + revision + "?wait=" + Durations.format(hold);
    try {
      return client.send(client.request(route), hold, "behind").reply().get("behind");
    } catch (IOException e) {
      throw new IOException("revision " + revision + " is stored, but then: " + e.getMessage(), e);
    }
  }
}
