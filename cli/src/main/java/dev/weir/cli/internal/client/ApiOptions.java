package dev.weir.cli.internal.client;

import dev.weir.cli.Weir;
import dev.weir.policy.InvalidInputException;
import dev.weir.southbound.Tls;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What the clients of the REST API share: the way to the controller, and the form of results. */
final class ApiOptions {
  @Option(
      names = "--url",
      paramLabel = "URL",
      description =
          "The controller (default: WEIR_URL, or else "
              + ApiAddress.DEFAULT
              + "). Its token, if it needs one, goes in WEIR_TOKEN.")
  private @Nullable String url;

  @Option(
      names = "--ca",
      paramLabel = "FILE",
      description = "The certificates to trust for https (default: WEIR_CA, or else the system's).")
  private @Nullable Path ca;

  @Option(names = "--json", description = "Print the result as JSON.")
  private boolean json;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  ApiClient client() throws IOException {
    Optional<Path> trusted = Optional.ofNullable(ca).or(() -> variable("WEIR_CA").map(Path::of));
    ApiAddress address = address(trusted.isPresent());
    Optional<String> token = variable("WEIR_TOKEN");
    if (token.filter(text -> !text.matches("\\p{Graph}+")).isPresent()) {
      throw new InvalidInputException(
          "WEIR_TOKEN", 0, "a token is printable ASCII, with no spaces or line breaks");
    } else if (ca != null && !address.isSecure()) {
      throw new InvalidInputException("--ca", 0, "this is for https, and the URL is " + address);
    } else if (token.isPresent() && !address.isSecure() && !address.isLoopback()) {
      err().println("warning: the token goes to " + address + " unencrypted; use https");
    }
    return new ApiClient(
        address,
        token,
        trusted.isPresent() && address.isSecure()
            ? Optional.of(new Tls(trusted, Optional.empty(), Optional.empty()).context())
            : Optional.empty());
  }

  boolean wantsJson() {
    return json;
  }

  void print(Reply reply, Supplier<String> forPeople) {
    PrintWriter out = spec.commandLine().getOut();
    out.print(json ? reply.toJson() : forPeople.get());
    out.flush();
  }

  PrintWriter err() {
    return spec.commandLine().getErr();
  }

  private ApiAddress address(boolean secure) {
    String text =
        Optional.ofNullable(url).or(() -> variable("WEIR_URL")).orElse(ApiAddress.DEFAULT);
    try {
      return ApiAddress.parse(text, secure);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(
          url == null ? "WEIR_URL" : "--url", 0, String.valueOf(e.getMessage()));
    }
  }

  private Optional<String> variable(String name) {
    return ((Weir) spec.root().userObject()).variable(name);
  }
}
