package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.weir.cli.internal.lab.TargetOptions;
import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.Store;
import dev.weir.server.TofinoOptions;
import dev.weir.southbound.Shell;
import dev.weir.southbound.Tls;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** TLS in all three directions, with certificates from openssl. */
class TlsTest {
  private static final String TOKEN = "0123456789abcdef0123";

  @TempDir static Path folder;

  @BeforeAll
  static void makeCertificates() throws IOException {
    assumeTrue(Shell.has("openssl"), "openssl is not on PATH");
    String request =
        "openssl req -x509 -nodes -days 2 -subj /CN=%1$s -keyout %1$s.key -out %1$s.pem -newkey ";
    String signed =
        " -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    String curve = "ec -pkeyopt ec_paramgen_curve:P-256";
    for (String command :
        List.of(
            request.formatted("ca") + curve,
            request.formatted("peer") + curve + signed,
            request.formatted("weir") + "rsa:2048" + signed,
            request.formatted("stranger") + curve)) {
      Shell.run("sh", "-c", "cd \"$0\" && " + command, folder.toString());
    }
  }

  private static String file(String name) {
    return folder.resolve(name).toString();
  }

  @ParameterizedTest
  @ValueSource(strings = {"embedded", "bmv2"})
  void switchTakesOnlyAControllerWithACertificate(String target) throws Exception {
    assumeTrue(
        target.equals("embedded") || Shell.has("simple_switch_grpc"),
        "simple_switch_grpc is not on PATH");
    int port = Daemon.freePort();
    List<String> command =
        new ArrayList<>(
            target.equals("bmv2") ? List.of("simple_switch_grpc") : TargetOptions.switchCommand());
    command.addAll(
        List.of(
            "--no-p4",
            "--device-id",
            "1",
            "--",
            "--cpu-port",
            "255",
            "--grpc-server-addr",
            "127.0.0.1:" + port));
    command.addAll(
        List.of(
            "--grpc-server-ssl",
            "--grpc-server-with-client-auth",
            "--grpc-server-cacert",
            file("ca.pem")));
    command.addAll(
        List.of("--grpc-server-cert", file("peer.pem"), "--grpc-server-key", file("peer.key")));
    Topology topology =
        Node.read(Daemon.topology(folder, "scheduler: external, target: " + target, port))
            .decode(Topology::read);
    BiFunction<String, Optional<String>, Controller> connect =
        (ca, own) -> {
          Tls tls =
              new Tls(
                  Optional.of(folder.resolve(ca)),
                  own.map(name -> folder.resolve(name + ".pem")),
                  own.map(name -> folder.resolve(name + ".key")));
          Controller controller =
              new Controller(
                  Store.inMemory(),
                  Optional.empty(),
                  Optional.of(topology),
                  new Controller.Options(
                      Program.bundled(), TofinoOptions.DEFAULT, Optional.of(tls)));
          controller.start();
          return controller;
        };
    try (Daemon device = new Daemon(folder, command)) {
      try (Controller trusted = connect.apply("ca.pem", Optional.of("weir"))) {
        trusted.awaitApplied(Daemon.PATIENCE);
      }
      try (Controller nameless = connect.apply("ca.pem", Optional.empty());
          Controller doubting = connect.apply("stranger.pem", Optional.of("weir"))) {
        await()
            .until(
                () ->
                    nameless.status("s1").lastError().isPresent()
                        && doubting.status("s1").lastError().isPresent());
        assertThat(doubting.status("s1").lastError().orElseThrow())
            .contains("check its certificate");
        assertThat(nameless.status("s1").lastError().orElseThrow())
            .containsAnyOf("certificate", "TLS");
      }
    }
  }

  @Test
  void apiAndEtcdAreBehindTlsAndNoTokenIsLogged() throws Exception {
    String url = "https://127.0.0.1:" + Daemon.freePort();
    Path tokens =
        Files.writeString(
            folder.resolve("tokens.yaml"),
            "{version: 1, tokens: {name: ops, role: admin, token: " + TOKEN + "}}");
    try (Daemon etcd =
            Daemon.etcd(
                folder,
                url,
                "--cert-file",
                file("peer.pem"),
                "--key-file",
                file("peer.key"),
                "--client-cert-auth",
                "--trusted-ca-file",
                file("ca.pem"));
        Daemon serve =
            Daemon.serve(
                folder,
                "-v",
                "--topology",
                Daemon.topology(folder, ""),
                "--tokens",
                tokens,
                "--tls-cert",
                file("weir.pem"),
                "--tls-key",
                file("weir.key"),
                "--etcd",
                url,
                "--etcd-ca",
                file("ca.pem"),
                "--etcd-cert",
                file("weir.pem"),
                "--etcd-key",
                file("weir.key"))) {
      HttpClient client =
          HttpClient.newBuilder()
              .sslContext(
                  new Tls(Optional.of(folder.resolve("ca.pem")), Optional.empty(), Optional.empty())
                      .context())
              .build();
      HttpRequest request =
          HttpRequest.newBuilder(URI.create(serve.url() + "/api/v1/tenants/red"))
              .PUT(HttpRequest.BodyPublishers.ofString("vlan: 2"))
              .header("Authorization", "Bearer " + TOKEN)
              .build();
      assertThat(client.send(request, HttpResponse.BodyHandlers.ofString()).body())
          .contains("\"revision\" : 2");
      assertThat(serve.log()).contains("https://", "by ops").doesNotContain(TOKEN);
      Invocation stranger =
          Invocation.of(
              "serve", "--listen", "127.0.0.1:0", "--etcd", url, "--etcd-ca", file("ca.pem"));
      assertThat(stranger.code()).isOne();
      assertThat(stranger.err()).startsWith("weir: etcd at " + url);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "weir.pem, peer.key, not the certificate's key",
    "peer.pem, stranger.key, not the certificate's key",
    "weir.key, weir.key, no certificate",
    "weir.pem, weir.pem, PKCS #8"
  })
  void wrongFileIsNamed(String certificate, String key, String message) {
    Invocation run =
        Invocation.of(
            "serve",
            "--listen",
            "127.0.0.1:0",
            "--tls-cert",
            file(certificate),
            "--tls-key",
            file(key));
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }
}
