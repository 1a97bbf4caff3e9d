package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weir.cli.internal.lab.TargetOptions;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import dev.weir.southbound.Shell;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A process that a test has started, with its output in a file. */
final class Daemon implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(60);

  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private static final Set<Integer> GIVEN = ConcurrentHashMap.newKeySet();

  private final Path log;
  private final Process process;

  Daemon(Path folder, List<String> command) throws IOException {
    log = Files.createTempFile(folder, "daemon", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().put("XDG_STATE_HOME", folder.resolve("state").toString());
    process = builder.start();
  }

  /** {@code weir serve} on a free port. */
  static Daemon serve(Path folder, Object... flags) throws IOException {
    return serveWithTemporary(folder, folder, flags);
  }

  static Daemon serveWithTemporary(Path temporary, Path folder, Object... flags)
      throws IOException {
    List<String> command = new ArrayList<>(TargetOptions.switchCommand());
    command.set(command.size() - 1, "serve");
    command.addAll(1, List.of("-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir=" + temporary));
    command.addAll(List.of("--listen", "127.0.0.1:0"));
    Stream.of(flags).map(Object::toString).forEach(command::add);
    return new Daemon(folder, command);
  }

  static Daemon etcd(Path folder, String url, String... flags) throws IOException {
    assumeTrue(Shell.has("etcd"), "etcd is not on PATH");
    String peer = "http://127.0.0.1:" + freePort();
    List<String> command =
        new ArrayList<>(List.of("etcd", "--data-dir", folder.resolve("etcd").toString()));
    command.addAll(
        List.of(
            "--listen-client-urls",
            url,
            "--advertise-client-urls",
            url,
            "--listen-peer-urls",
            peer));
    command.addAll(
        List.of("--initial-advertise-peer-urls", peer, "--initial-cluster", "default=" + peer));
    command.addAll(List.of(flags));
    Daemon etcd = new Daemon(folder, command);
    etcd.awaitLine("(serving (insecure )?client (requests|traffic))");
    return etcd;
  }

  /** An embedded switch in this process, which is device 1. */
  static SwitchServer device() throws IOException {
    return new SwitchServer(
        new SoftSwitch(
            new EventLoop(), new SoftSwitch.Options(1, 255, 511, 1), (port, frame, done) -> {}),
        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
  }

  static Path topology(Path folder, String kind, int... ports) throws IOException {
    List<String> switches =
        IntStream.range(0, ports.length)
            .mapToObj(
                i ->
                    "{name: s%d, %s, address: '127.0.0.1:%d', device_id: 1, ports: 1-4}"
                        .formatted(i + 1, kind, ports[i]))
            .toList();
    return Files.writeString(
        folder.resolve("topology.yaml"), "{version: 1, rate: 50Mbps, switches: " + switches + "}");
  }

  static int freePort() throws IOException {
    try (java.net.ServerSocket socket =
        new java.net.ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      // The kernel may give the same port twice before either is bound.
      return GIVEN.add(socket.getLocalPort()) ? socket.getLocalPort() : freePort();
    }
  }

  /** The first group of a line of the output, once that is there. */
  String awaitLine(String pattern) throws IOException {
    Pattern wanted = Pattern.compile(pattern);
    await()
        .pollInterval(Duration.ofMillis(20))
        .atMost(PATIENCE)
        .until(() -> wanted.matcher(log()).find() || !process.isAlive());
    Matcher found = wanted.matcher(log());
    assertThat(found.find()).as(log()).isTrue();
    return found.group(1);
  }

  String url() throws IOException {
    return awaitLine("REST API at (\\S+)/api/v1\n");
  }

  String log() throws IOException {
    return Files.readString(log);
  }

  HttpResponse<String> call(String method, String path, String body)
      throws IOException, InterruptedException {
    Matcher known = Pattern.compile("REST API at (\\S+)/api/v1\n").matcher(log());
    URI uri = URI.create((known.find() ? known.group(1) : url()) + "/api/v1" + path);
    return HTTP.send(
        HttpRequest.newBuilder(uri)
            .timeout(PATIENCE.multipliedBy(2))
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  JsonNode get(String path) throws IOException, InterruptedException {
    HttpResponse<String> answer = call("GET", path, "");
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    return new ObjectMapper().readTree(answer.body());
  }

  HttpResponse<String> weigh(int weight, String query) throws IOException, InterruptedException {
    return call("PATCH", "/profiles/tenants/queues/search" + query, "weight: " + weight);
  }

  void signal(String name) throws IOException {
    Shell.run("sh", "-c", "kill -" + name + " " + process.pid());
  }

  int awaitExit() {
    await().atMost(PATIENCE).until(() -> !process.isAlive());
    return process.exitValue();
  }

  /** As {@code kill -9}. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
