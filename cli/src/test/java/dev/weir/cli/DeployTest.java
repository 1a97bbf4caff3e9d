package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeployTest {
  private static final Path DEPLOY = Invocation.ROOT.resolve("deploy");
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final String EXPERIMENT =
      """
      version: 1
      topology: {star: {hosts: 2}, rate: 10Mbps, rtt: 1ms}
      policy:
        profiles:
          all: {buffer: 96KB, queues: [{name: only}], marking: {scheme: per-queue, threshold: 30KB}}
      duration: 200ms
      traffic: [{name: flood, from: h1, to: h2, transport: udp, rate: 5Mbps}]
      """;

  private static Set<String> found(String group, String text) {
    return Pattern.compile(group)
        .matcher(text)
        .results()
        .map(match -> match.group(1))
        .collect(toSet());
  }

  private static String read(String name) throws IOException {
    return Files.readString(DEPLOY.resolve(name));
  }

  @Test
  void everyMetricThatIsNamedIsServed(@TempDir Path folder) throws Exception {
    Set<String> named =
        found(
            "\\b((weir|jvm|process)_\\w+)",
            read("alerts.yaml") + read("alerts-test.yaml") + read("grafana.json"));
    assertThat(named).contains("weir_queue_starved");
    String file = Files.writeString(folder.resolve("e.yaml"), EXPERIMENT).toString();
    StringWriter log = new StringWriter();
    PrintWriter both = new PrintWriter(log);
    Thread run =
        new Thread(
            () ->
                Weir.execute(
                    Map.of(), both, both, "run", file, "--keep", "--listen", "127.0.0.1:0"));
    run.start();
    try {
      await().atMost(PATIENCE).untilAsserted(() -> assertThat(log.toString()).contains("goes on"));
      String root = found("(http://127.0.0.1:\\d+)", log.toString()).iterator().next();
      await()
          .atMost(PATIENCE)
          .untilAsserted(
              () ->
                  assertThat(Invocation.of("top", "--url", root).out())
                      .contains("s1 port 2 to h2", "only"));
      await().atMost(PATIENCE).untilAsserted(() -> assertThat(served(root)).containsAll(named));
    } finally {
      run.interrupt();
      run.join();
    }
  }

  private static Set<String> served(String root) throws IOException {
    try (InputStream in = URI.create(root + "/metrics").toURL().openStream()) {
      return found("(?m)^(\\w+)", new String(in.readAllBytes(), UTF_8));
    }
  }

  @Test
  void unitGivesOnlyOptionsThatServeHas() throws IOException {
    String command = found("(?s)ExecStart=(.*?[^\\\\])\n", read("weir.service")).iterator().next();
    assertThat(found("(--[a-z-]+)", Invocation.of("serve", "--help").out()))
        .containsAll(found("(--[a-z-]+)", command));
  }

  @Test
  void alertsFireWhenTheyShould() throws Exception {
    assumeTrue(Files.isExecutable(Path.of("/usr/bin/promtool")), "there is no promtool");
    Process test =
        new ProcessBuilder(
                "/usr/bin/promtool", "test", "rules", DEPLOY.resolve("alerts-test.yaml").toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(test.getInputStream().readAllBytes(), UTF_8);
    assertThat(test.waitFor()).as(output).isZero();
  }
}
