package dev.weir.server.internal.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Suppliers;
import dev.weir.policy.Failures;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.Tls;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.Context;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** Passes a caller's request for readings on to the member that has the switch. */
public final class Peers {
  private static final String PASSED_ON = "Weir-Forwarded";
  private static final Duration DEADLINE = Duration.ofSeconds(4);

  private final Supplier<HttpClient> http;

  public Peers(Optional<Tls> tls) {
    http =
        Suppliers.memoize(
            () -> {
              HttpClient.Builder builder =
                  HttpClient.newBuilder()
                      .version(HttpClient.Version.HTTP_1_1)
                      .proxy(HttpClient.Builder.NO_PROXY)
                      .connectTimeout(DEADLINE);
              tls.ifPresent(files -> builder.sslContext(files.context()));
              return builder.build();
            });
  }

  /** A request that another member has passed on goes no further. */
  static boolean wasPassedOn(Context context) {
    return context.header(PASSED_ON) != null;
  }

  /** Asks with the caller's own credentials. */
  CompletableFuture<HttpResponse<String>> ask(String member, Context context) {
    String query = context.queryString() == null ? "" : "?" + context.queryString();
    URI uri;
    try {
      uri = new URI(member + context.path() + query);
    } catch (URISyntaxException e) {
      throw new BadRequestResponse("the request's address has characters that must be escaped");
    }
    HttpRequest.Builder request =
        HttpRequest.newBuilder(uri).timeout(DEADLINE).header(PASSED_ON, "1");
    for (String name : List.of("Authorization", "Cookie")) {
      Optional.ofNullable(context.header(name)).ifPresent(value -> request.header(name, value));
    }
    return http.get().sendAsync(request.build(), HttpResponse.BodyHandlers.ofString(UTF_8));
  }

  static HttpResponse<String> await(String member, Future<HttpResponse<String>> answer)
      throws SwitchException, InterruptedException {
    try {
      return answer.get(DEADLINE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException e) {
      throw new SwitchException(
          "its member, " + member + ", cannot be reached (" + Failures.reason(e) + ")", e);
    }
  }
}
