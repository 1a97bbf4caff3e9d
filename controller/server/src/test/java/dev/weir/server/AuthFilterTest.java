package dev.weir.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.HostAndPort;
import dev.weir.server.internal.auth.AuthFilter;
import java.net.InetAddress;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AuthFilterTest {
  private static final String ADMIN = "admin-0123456789abcdef";
  private static final String READER = "reader-0123456789abcdef";
  private static final String TOKENS =
      """
      version: 1
      tokens:
        - {name: deploy, role: admin, token: %s}
        - {name: wall, role: read-only, token: %s}
      """
          .formatted(ADMIN, READER);

  @TempDir Path folder;
  @AutoClose private Controller controller;
  @AutoClose private RestServer rest;
  private Api api;

  @BeforeEach
  void start() throws Exception {
    controller = Fixtures.controller("target: embedded", Fixtures.freePort());
    Tokens tokens = Tokens.read(Files.writeString(folder.resolve("tokens.yaml"), TOKENS));
    rest =
        new RestServer(
            controller,
            HostAndPort.fromParts("127.0.0.1", 0),
            new RestServer.Options(Optional.of(tokens), Optional.empty(), Optional.empty()));
    api = new Api(rest.uri());
  }

  /** The method and a path of every operation in the document. */
  private static List<List<String>> operations() {
    List<List<String>> all = new ArrayList<>();
    Api.DOCUMENT
        .get("paths")
        .properties()
        .forEach(
            route ->
                route
                    .getValue()
                    .propertyStream()
                    .filter(method -> method.getValue().has("operationId"))
                    .forEach(
                        method ->
                            all.add(
                                List.of(
                                    method.getKey().toUpperCase(Locale.ROOT),
                                    route.getKey().replaceAll("\\{\\w+}", "1")))));
    assertThat(all).hasSizeGreaterThan(20);
    return all;
  }

  @Test
  void withoutATokenOnlyHealthAndSignInAnswer() throws Exception {
    for (List<String> operation : operations()) {
      assertThat(api.call(operation.get(0), operation.get(1), "").statusCode())
          .as("%s", operation)
          .isEqualTo(401);
    }
    for (String path :
        List.of(
            "metrics",
            "openapi.json",
            "assets/uplot.js",
            "nothing",
            "healthz/",
            "healthz;x/../metrics")) {
      assertThat(api.call("GET", "/../../" + path, "").statusCode()).as(path).isEqualTo(401);
    }
    for (String page : List.of("", "docs")) {
      HttpResponse<String> answer = api.call("GET", "/../../" + page, "");
      assertThat(answer.headers().firstValue("Location")).hasValue("/sign-in");
      assertThat(answer.body()).doesNotContain("<");
    }
    assertThat(api.call("GET", "/../../healthz", "").statusCode()).isEqualTo(200);
    assertThat(api.call("GET", "/../../readyz", "").body()).contains("behind");
  }

  @Test
  void readOnlyTokenChangesNothing() throws Exception {
    for (List<String> operation : operations()) {
      if (!operation.get(0).equals("GET")) {
        assertThat(
                api.call(
                        operation.get(0),
                        operation.get(1),
                        Fixtures.POLICY,
                        "Authorization",
                        "Bearer " + READER)
                    .statusCode())
            .isEqualTo(403);
      }
    }
    assertThat(api.get("/status", "Authorization", "bearer " + READER).at("/caller/role").asText())
        .isEqualTo("read-only");
    assertThat(controller.intent().revision()).isOne();
  }

  @Test
  void tokenIsTheAuthorAndItsLetterCaseCounts() throws Exception {
    api.call("PUT", "/tenants/red", "vlan: 3", "Authorization", "Bearer " + ADMIN);
    assertThat(api.get("/revisions", "Authorization", "Bearer " + ADMIN).at("/0/author").asText())
        .isEqualTo("deploy");
    assertThat(
            api.call(
                    "GET",
                    "/policy",
                    "",
                    "Authorization",
                    "Bearer " + ADMIN.toUpperCase(Locale.ROOT))
                .statusCode())
        .isEqualTo(401);
  }

  @Test
  void browserKeepsATicketThatIsNotTheTokenAndThatOtherSitesCannotUse() throws Exception {
    assertThat(api.call("POST", "/../../sign-in", "token=wrong").headers().firstValue("Set-Cookie"))
        .isEmpty();
    String set =
        api.call("POST", "/../../sign-in", "token=" + ADMIN)
            .headers()
            .firstValue("Set-Cookie")
            .orElseThrow();
    assertThat(set).contains("HttpOnly", "SameSite=Strict").doesNotContain(ADMIN);
    String cookie = set.split(";")[0];
    assertThat(api.get("/status", "Cookie", cookie).at("/caller/name").asText())
        .isEqualTo("deploy");
    assertThat(api.call("GET", "/status", "", "Cookie", cookie.replace("=1", "=2")).statusCode())
        .isEqualTo(401);
    assertThat(
            api.call(
                    "POST",
                    "/revisions/1/restore",
                    "",
                    "Cookie",
                    cookie,
                    "Origin",
                    "http://127.0.0.1:1")
                .statusCode())
        .isEqualTo(403);
  }

  @Test
  void ticketEndsWithItsTime() throws Exception {
    Tokens tokens = Tokens.read(folder.resolve("tokens.yaml"));
    String ticket = tokens.ticket(READER, Instant.ofEpochSecond(100)).orElseThrow();
    assertThat(tokens.redeem(ticket, Instant.ofEpochSecond(100)))
        .map(AuthFilter.Caller::name)
        .hasValue("wall");
    assertThat(tokens.redeem(ticket, Instant.ofEpochSecond(101))).isEmpty();
  }

  @Test
  void pageThatHasReboundItsNameToLoopbackIsRefused() throws Exception {
    try (java.net.Socket socket =
        new java.net.Socket(InetAddress.getLoopbackAddress(), rest.uri().getPort())) {
      socket
          .getOutputStream()
          .write(
              "GET /sign-in HTTP/1.1\r\nHost: other.example\r\nConnection: close\r\n\r\n"
                  .getBytes(UTF_8));
      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
          .startsWith("HTTP/1.1 403");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SECRET",
        "{version: 1, tokens: [SECRET]}",
        "{version: 1, tokens: {SECRET: admin}}",
        "tokens: [\"SECRET",
        "tokens: *SECRET",
        "{version: 1, tokens: {name: a, role: SECRET, token: admin}}",
        "{version: 1, tokens: {name: a, role: admin, token: SECRET}}",
        "{version: 1, tokens: []}"
      })
  void badFileIsRefusedWithoutShowingItsText(String text) throws Exception {
    Path file = Files.writeString(folder.resolve("bad.yaml"), text);
    assertThatThrownBy(() -> Tokens.read(file))
        .hasMessageContaining("bad.yaml:1: ")
        .hasMessageNotContaining("SECRET")
        .hasNoCause();
  }
}
