package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.Closer;
import com.google.common.net.HostAndPort;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.cli.internal.lab.TargetOptions;
import dev.weir.server.Controller;
import dev.weir.server.RestServer;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The controller goes on when a sender stalls, or nobody reads its log. */
class SlowPeersTest {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /** Well under the 30 s after which the server gives up on an idle connection. */
  private static final Duration SOON = Duration.ofSeconds(15);

  @TempDir Path folder;

  private static int call(URI api, String method, String path, String body) throws Exception {
    return HTTP.send(
            HttpRequest.newBuilder(api.resolve(path))
                .timeout(SOON)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }

  @ParameterizedTest
  @ValueSource(strings = {"PUT /api/v1/policy", "POST /sign-in"})
  void stalledUploadsShutNobodyOut(String request) throws Exception {
    try (Closer sockets = Closer.create();
        Controller controller = new Controller(StoreFolder.policy(1, 0), StoreFolder.NO_SWITCHES);
        RestServer rest = new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0))) {
      for (int i = 0; i < 600; i++) {
        sockets
            .register(new Socket(InetAddress.getLoopbackAddress(), rest.uri().getPort()))
            .getOutputStream()
            .write(
                (request
                        + " HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: 100\r\n\r\nt")
                    .getBytes(UTF_8));
      }

      assertThat(call(rest.uri(), "GET", "/healthz", "")).isEqualTo(200);
      await()
          .atMost(SOON)
          .until(
              () ->
                  call(rest.uri(), "PATCH", "/api/v1/profiles/tenants/queues/search", "weight: 2")
                      == 200);
      assertThat(call(rest.uri(), "GET", "/api/v1/policy", "")).isEqualTo(200);
    }
  }

  @Test
  void callersWhoQueueBehindAStuckChangeDoNotBlockTheHealthCheck() throws Exception {
    CountDownLatch begun = new CountDownLatch(1);
    CountDownLatch freed = new CountDownLatch(1);
    try (Controller controller = new Controller(StoreFolder.policy(1, 0), StoreFolder.NO_SWITCHES);
        RestServer rest = new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0));
        Closer closer = Closer.create()) {
      closer.register(freed::countDown);
      new Thread(
              () ->
                  controller.update(
                      present -> {
                        begun.countDown();
                        Uninterruptibles.awaitUninterruptibly(freed);
                        return present.policy();
                      }))
          .start();
      begun.await();
      for (int i = 0; i < 600; i++) {
        closer
            .register(new Socket(InetAddress.getLoopbackAddress(), rest.uri().getPort()))
            .getOutputStream()
            .write("DELETE /api/v1/tenants/t1 HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(UTF_8));
      }

      await().atMost(SOON).until(() -> call(rest.uri(), "GET", "/api/v1/policy", "") == 429);
      assertThat(call(rest.uri(), "GET", "/healthz", "")).isEqualTo(200);
      if (Boolean.getBoolean("weir.long")) {
        await().atMost(Daemon.PATIENCE).until(() -> call(rest.uri(), "GET", "/healthz", "") == 503);
      }
      freed.countDown();
      await().atMost(SOON).until(() -> call(rest.uri(), "GET", "/api/v1/policy", "") == 200);
    }
  }

  @Test
  void logThatNobodyReadsStopsNeitherChangesNorShutdown() throws Exception {
    List<String> command = new ArrayList<>(TargetOptions.switchCommand());
    command.set(command.size() - 1, "serve");
    Path topology = Files.writeString(folder.resolve("topology.yaml"), "version: 1");
    command.addAll(
        List.of(
            "--listen=127.0.0.1:0", "--topology=" + topology, "--data=" + folder.resolve("data")));
    Process serve = new ProcessBuilder(command).start();
    try {
      String line =
          serve
              .errorReader()
              .lines()
              .filter(text -> text.startsWith("REST API at "))
              .findFirst()
              .orElseThrow();
      URI api = URI.create(line.substring("REST API at ".length()));
      // Each change is logged, and a pipe holds 64 KiB.
      for (int i = 0; i < 250; i++) {
        String profile = "{buffer: 96KB, queues: [{name: %s%d}]}".formatted("q".repeat(28), i);
        String policy =
            "{version: 1, bindings: [], profiles: {%s: %s, %s: %s}}"
                .formatted("a".repeat(32), profile, "b".repeat(32), profile);
        assertThat(call(api, "PUT", "/api/v1/policy", policy)).isEqualTo(200);
      }
      assertThat(serve.getErrorStream().available()).as("the pipe is full").isGreaterThan(60_000);

      // Process.destroy would close the pipe.
      serve.toHandle().destroy();
      assertThat(serve.waitFor(SOON.toSeconds(), TimeUnit.SECONDS)).isTrue();
      assertThat(serve.exitValue()).isZero();
    } finally {
      serve.destroyForcibly();
    }
  }
}
