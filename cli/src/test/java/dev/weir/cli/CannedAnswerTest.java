package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import com.google.common.net.InetAddresses;
import com.sun.net.httpserver.HttpServer;
import dev.weir.cli.internal.render.Screen;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The clients against answers that a healthy controller does not give on demand. */
class CannedAnswerTest {
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private HttpServer server;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddresses.forString("127.0.0.1"), 0), 0);
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private void answer(int status, String body) {
    server.createContext(
        "/",
        exchange -> {
          requests.add(exchange.getRequestURI().toString());
          exchange.getResponseHeaders().add("Location", "/elsewhere");
          exchange.sendResponseHeaders(status, 0);
          exchange.getResponseBody().write(body.getBytes(UTF_8));
          exchange.close();
        });
  }

  private String address() {
    return "127.0.0.1:" + server.getAddress().getPort();
  }

  private Invocation weir(Object... args) {
    return Invocation.in(
        Map.of("WEIR_TOKEN", "secret-of-an-admin"),
        ObjectArrays.concat(args, "--url=" + address()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "%s/", "HTTP://%s/api/v1", " http://%s/api/v1/ "})
  void addressIsTakenInAnyUsualForm(String form) {
    answer(200, "[]");
    Invocation.of("history", "--url", form.formatted(address()));
    assertThat(requests).containsExactly("/api/v1/revisions?limit=20");
  }

  @Test
  void optionGoesBeforeTheVariableAndKeepsAProxysPrefix() {
    answer(200, "[]");
    Invocation.in(
        Map.of("WEIR_URL", address() + "/other"), "history", "--url", address() + "/weir/");
    assertThat(requests).containsExactly("/weir/api/v1/revisions?limit=20");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "ftp://%s", "%s000", "http://alice:secret@%s", "%s/?token=secret"})
  void badAddressIsRefusedWithoutItsSecrets(String form) {
    Invocation run = Invocation.of("status", "--verbose", "--url", form.formatted(address()));
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("--url: ").doesNotContain("secret");
  }

  @Test
  void closedPortIsSaidToBeSo() {
    String address = address();
    server.stop(0);
    Invocation run = Invocation.of("status", "--url", address);
    assertThat(run.code()).isOne();
    assertThat(run.err()).startsWith("weir: nothing is listening at http://" + address);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"200|<html>", "200|{}", "200|''", "404|Not Found", "302|moved", "401|who?"})
  void otherServerIsNotTakenForAController(int status, String body) {
    answer(status, body);
    for (String command : List.of("status", "get", "top", "history", "rollback")) {
      Invocation run = weir(command);
      assertThat(run.code()).isOne();
      assertThat(run.err()).contains("not as a Weir controller");
    }
    assertThat(requests).doesNotContain("/elsewhere");
  }

  @ParameterizedTest
  @CsvSource({"503, cannot do this for now", "507, has no room", "429, is crowded", "500, failed"})
  void refusalIsExplainedWithoutTheToken(int status, String message) {
    answer(status, "{\"status\": 0, \"detail\": \"why\\u001b[2J secret-of-an-admin\"}");
    Invocation run = weir("rollback", 1);
    assertThat(run.code()).isOne();
    assertThat(run.err()).contains(message, "why?[2J ***");
  }

  @Test
  void textFromTheServerCannotSteerTheTerminal() throws IOException {
    String steering = "a\\u001b]0;x\\u0007\\u009b2J\\u202e\\r\\nb";
    answer(
        200,
        """
        {"version": 1, "profiles": {"%1$s": "%1$s"}, "revision": 2, "changes": ["%1$s"],
         "warnings": [{"detail": "%1$s"}], "behind": [{"switch": "%1$s", "reason": "%1$s"}],
         "ports": [], "unread": [{"switch": "%1$s", "reason": "%1$s"}]}
        """
            .formatted(steering));
    for (Invocation run :
        List.of(weir("get"), weir("get", "--json"), weir("top"), weir("rollback", 1))) {
      assertThat(run.out() + run.err())
          .contains("2J")
          .matches("[ -~\n]*")
          .doesNotContainPattern("\nb\\b");
    }
    assertThat(weir("top", "--json").json().at("/changes/0").asText()).contains("\u009b2J");
  }

  @Test
  void waitLongerThanTheApiHoldsIsAskedForInParts() {
    answer(202, "{\"revision\": 7, \"changes\": [], \"behind\": [{\"switch\": \"s1\"}]}");
    assertThat(weir("rollback", 1, "--wait", "150s").code()).isOne();
    assertThat(requests)
        .containsExactly(
            "/api/v1/revisions/1/restore?wait=60s",
            "/api/v1/revisions/7?wait=60s",
            "/api/v1/revisions/7?wait=30s");
  }

  @Test
  void topNamesWhoIsHurtingWhom() {
    answer(
        200,
        """
        {"unread": [], "ports": [
          {"switch": "s1", "port_name": "5", "peer": "h5", "rate_bps": 1000000000, "busy": 1, "queues": [
            {"queue": "search", "share": 0.1, "due": 0.5, "throughput_bps": 1e8, "standing": "starved"},
            {"queue": "storage", "share": 0, "due": 0, "standing": "idle"},
            {"queue": "backup", "share": 1.02, "due": 0.5, "standing": "hogging"}]}]}
        """);
    assertThat(weir("top").out())
        .contains(
            "s1 port 5 to h5: 1.00 Gbit/s, 100% busy; backup is hurting search",
            "search  ##........|..........", "backup  ##########|##########", "100 Mbit/s")
        .doesNotContain("storage", "\033");
  }

  @Test
  void screenKeepsTheTopOfWhatDoesNotFit() {
    StringWriter out = new StringWriter();
    try (Screen screen = new Screen(new PrintWriter(out))) {
      screen.draw("worst\n" + "port\n".repeat(40) + "best\n");
    }
    assertThat(out.toString()).contains("worst").doesNotContain("best");
  }

  @Test
  void completionKnowsTheCommandsAndTheirOptions() {
    assertThat(Invocation.of("completion", "zsh").out())
        .contains("rollback", "--if-revision", "ZSH_VERSION");
  }
}
