package dev.weir.cli.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.base.Throwables;
import dev.weir.cli.internal.render.Printable;
import dev.weir.policy.Bytes;
import dev.weir.policy.Durations;
import dev.weir.policy.Failures;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.UnresolvedAddressException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;

/** Calls the REST API. It follows no redirect, which could take the token to another host. */
final class ApiClient {
  private static final Duration CONNECT_TIME = Duration.ofSeconds(5);
  private static final Duration ANSWER_TIME = Duration.ofSeconds(30);
  private static final Bytes MAX_ANSWER = new Bytes(128_000_000);
  private static final ObjectMapper JSON = new ObjectMapper();

  /** A body, and its {@code ETag} without the quotes. */
  record Tagged(Reply reply, Optional<String> tag) {}

  private final ApiAddress address;
  private final Optional<String> token;
  private final HttpClient http;

  ApiClient(ApiAddress address, Optional<String> token, Optional<SSLContext> tls) {
    this.address = address;
    this.token = token;
    HttpClient.Builder builder =
        HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(CONNECT_TIME);
    if (address.isLoopback()) {
      builder.proxy(HttpClient.Builder.NO_PROXY);
    }
    tls.ifPresent(builder::sslContext);
    http = builder.build();
  }

  ApiAddress address() {
    return address;
  }

  HttpRequest.Builder request(String route) {
    return HttpRequest.newBuilder(address.resolve(route));
  }

  /** Gets a JSON object, and checks that it is Weir's by its having these keys. */
  Reply get(String route, String... keys) throws IOException, InterruptedException {
    return send(request(route), Duration.ZERO, keys).reply();
  }

  Reply list(String route) throws IOException, InterruptedException {
    return exchange(request(route), Duration.ZERO, JsonNode::isArray).reply();
  }

  /** As {@link #get}, for any request, which asks the controller to hold it for {@code wait}. */
  Tagged send(HttpRequest.Builder request, Duration wait, String... keys)
      throws IOException, InterruptedException {
    return exchange(request, wait, body -> List.of(keys).stream().allMatch(body::has));
  }

  private Tagged exchange(HttpRequest.Builder request, Duration wait, Predicate<JsonNode> expected)
      throws IOException, InterruptedException {
    token.ifPresent(secret -> request.header("Authorization", "Bearer " + secret));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    HttpResponse<Void> response =
        transfer(
            request.header("Accept", "application/json").build(), ANSWER_TIME.plus(wait), bytes);
    int status = response.statusCode();
    boolean done = status == 200 || status == 202;
    String text = bytes.toString(UTF_8);
    JsonNode body = parse(done ? text : withoutToken(text));
    if (done && expected.test(body)) {
      return new Tagged(
          new Reply(body),
          response
              .headers()
              .firstValue("ETag")
              .map(tag -> Printable.line(tag.replaceAll("^W/|\"", ""))));
    } else if (status >= 400 && body.has("status") && body.has("detail")) {
      throw new ApiException(address, status, new Reply(body), token.isPresent());
    }
    throw new IOException(
        address
            + " answered with status "
            + status
            + ", and not as a Weir controller does; check --url or WEIR_URL");
  }

  /** A request's own timeout ends at the headers, and this one covers the body too. */
  private HttpResponse<Void> transfer(
      HttpRequest request, Duration limit, ByteArrayOutputStream body)
      throws IOException, InterruptedException {
    CompletableFuture<HttpResponse<Void>> pending =
        http.sendAsync(
            request,
            HttpResponse.BodyHandlers.ofByteArrayConsumer(
                part -> {
                  part.ifPresent(body::writeBytes);
                  if (body.size() > MAX_ANSWER.count()) {
                    throw new IllegalStateException("the answer is larger than " + MAX_ANSWER);
                  }
                }));
    String doubt =
        request.method().equals("GET") ? "" : "; weir history shows whether the change was stored";
    try {
      return pending.get(limit.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      throw new IOException(
          address + " did not answer within " + Durations.format(limit) + doubt, e);
    } catch (ExecutionException e) {
      // The cause is left out because it may quote the peer's bytes, which --verbose would print.
      throw new IOException(explain(Throwables.getCausalChain(e), doubt));
    } finally {
      pending.cancel(true);
    }
  }

  private String explain(List<Throwable> causes, String doubt) {
    Predicate<Class<?>> has = type -> causes.stream().anyMatch(type::isInstance);
    String reason = Printable.line(withoutToken(Failures.reason(causes.get(0))));
    if (has.test(UnresolvedAddressException.class)) {
      return "there is no host " + address.root().getHost() + "; check --url or WEIR_URL";
    } else if (has.test(HttpConnectTimeoutException.class)) {
      return address + " took no connection within " + Durations.format(CONNECT_TIME);
    } else if (has.test(ConnectException.class)) {
      return "nothing is listening at "
          + address
          + "; start weir serve, or give its address in --url or WEIR_URL";
    } else if (has.test(CertificateException.class)) {
      return "the certificate of "
          + address
          + " is not trusted ("
          + reason
          + "); it must name this host, and be signed by an authority in --ca or WEIR_CA";
    } else if (has.test(SSLException.class)) {
      return "TLS with " + address + " failed (" + reason + "); does it serve plain http?";
    }
    return address
        + " gave no proper answer ("
        + reason
        + "); is it a Weir controller"
        + (address.isSecure() ? "" : ", or does it serve https")
        + "?"
        + doubt.replace("; ", " ");
  }

  /** Some servers repeat a request's headers in their errors. */
  private String withoutToken(String text) {
    return token.map(secret -> text.replace(secret, "***")).orElse(text);
  }

  private static JsonNode parse(String text) {
    try {
      return JSON.readTree(text);
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }
}
