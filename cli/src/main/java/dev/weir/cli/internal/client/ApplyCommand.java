package dev.weir.cli.internal.client;

import dev.weir.cli.internal.options.DocumentKind;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Problem;
import dev.weir.policy.Text;
import dev.weir.policy.Words;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "apply", description = "Give a running controller a policy or a topology.")
public final class ApplyCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FILE")
  private Path file;

  @Mixin private final ChangeOptions change = new ChangeOptions();
  @Mixin private final ApiOptions api = new ApiOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    String text = Text.read(file);
    DocumentKind kind =
        DocumentKind.of(Node.parse(file.toString(), text))
            .filter(found -> found != DocumentKind.EXPERIMENT)
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        file.toString(),
                        1,
                        "this is not a policy (with \"profiles\") or a topology (with \"switches\"); an experiment is for weir run"));
    Reply reply;
    try {
      // The text is sent as it was written, so that the controller's line numbers match the file's.
      reply =
          change.send(
              api.client(),
              "/" + Words.of(kind),
              request ->
                  request
                      .header("Content-Type", "application/yaml")
                      .PUT(HttpRequest.BodyPublishers.ofString(text)),
              Optional.empty());
    } catch (ApiException e) {
      if (!e.isBadInput()) {
        throw e;
      }
      List<Reply> errors = e.problem().items("errors");
      throw new InvalidInputException(
          (errors.isEmpty() ? List.of(e.problem()) : errors).stream().map(this::inFile).toList());
    }
    reply.items("warnings").forEach(warning -> api.err().println("warning: " + inFile(warning)));
    return change.report(reply, api);
  }

  private Problem inFile(Reply remark) {
    return new Problem(
        file.toString(), (int) remark.whole("line"), remark.text("pointer"), remark.text("detail"));
  }
}
