package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.base.Splitter;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the commands of docs/tofino.md against the stand-in for bf_switchd. Only what belongs to
 * this machine is changed: the switch's address, and the places of the builds, the store and the
 * API.
 */
class TofinoDeploymentTest {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  @TempDir Path folder;

  private Process switchd;
  private BufferedReader switchdOutput;
  private String address;
  private Thread serving;

  @AfterEach
  void stop() throws InterruptedException {
    stopServing();
    switchd.destroyForcibly().waitFor();
  }

  @Test
  void emptySwitch() throws Exception {
    startSwitchd("empty");
    List<String[]> commands = commands("## Deploy");
    assertThat(commands).hasSize(3);
    assertThat(run(commands.get(0)).out()).contains("s1: push the pipeline for tofino2");
    assertThat(run(commands.get(2)).out()).contains("it has no program");
    serve(commands.get(1));
    awaitSelfTest(commands.get(2));
    assertThat(pushes()).isEqualTo("1");
  }

  @Test
  void switchWithAnotherProgram() throws Exception {
    startSwitchd("busy");
    List<String[]> commands = commands("## Deploy");
    StringWriter log = serve(commands.get(1));
    await().atMost(PATIENCE).until(() -> log.toString().contains("REST API at"));
    Matcher url = Pattern.compile("http://127.0.0.1:\\d+").matcher(log.toString());
    assertThat(url.find()).isTrue();
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(Invocation.of("status", "--url", url.group()).out())
                    .contains("--replace-pipeline"));
    assertThat(run(commands.get(2)).out()).contains("it runs another program");
    stopServing();
    serve(commands("### The push").get(0));
    awaitSelfTest(commands.get(2));
    assertThat(pushes()).isEqualTo("1");
  }

  private void startSwitchd(String state) throws IOException {
    switchd =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path")
                    + File.pathSeparator
                    + Invocation.ROOT.resolve("lab/simulator/target/test-classes"),
                "dev.weir.simulator.TofinoStandIn",
                folder.toString(),
                state)
            .redirectError(folder.resolve("switchd.log").toFile())
            .start();
    switchdOutput = switchd.inputReader(UTF_8);
    address = switchdOutput.readLine();
    assertThat(address)
        .as(Files.readString(folder.resolve("switchd.log")))
        .startsWith("127.0.0.1:");
  }

  private String pushes() throws IOException {
    switchd.getOutputStream().close();
    return switchdOutput.readLine();
  }

  /** The arguments of each run of Weir in the first block of commands under a heading. */
  private List<String[]> commands(String heading) throws IOException {
    String doc = Files.readString(Invocation.ROOT.resolve("docs/tofino.md"));
    String files = firstGroup("(?m)^files=\"(.*)\"", doc);
    List<String[]> commands = new ArrayList<>();
    for (String line :
        firstGroup("(?s)\n" + heading + "\n.*?```sh\n(.*?)```", doc).lines().toList()) {
      if (line.startsWith("./weir ")) {
        List<String> words = new ArrayList<>();
        for (String word :
            Splitter.on(' ')
                .omitEmptyStrings()
                .split(line.replaceAll("^./weir|#.*", "").replace("$files", files))) {
          words.add(word.endsWith(".yaml") ? copy(word) : word);
        }
        words.addAll(List.of("--tofino-build", folder.toString()));
        if (words.get(0).equals("serve")) {
          words.addAll(
              List.of("--listen", "127.0.0.1:0", "--data", folder.resolve("data").toString()));
        }
        commands.add(words.toArray(String[]::new));
      }
    }
    return commands;
  }

  private String copy(String file) throws IOException {
    return Files.writeString(
            folder.resolve(Path.of(file).getFileName()),
            Files.readString(Invocation.ROOT.resolve(file)).replace("127.0.0.1:50052", address))
        .toString();
  }

  private static String firstGroup(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().findFirst().orElseThrow().group(1);
  }

  private static Invocation run(String[] command) {
    return Invocation.of((Object[]) command);
  }

  private StringWriter serve(String[] command) {
    StringWriter log = new StringWriter();
    PrintWriter both = new PrintWriter(log, true);
    serving = new Thread(() -> Weir.execute(Map.of(), both, both, command));
    serving.start();
    return log;
  }

  private void stopServing() throws InterruptedException {
    if (serving != null) {
      serving.interrupt();
      serving.join();
    }
  }

  private static void awaitSelfTest(String[] command) {
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofSeconds(1))
        .untilAsserted(
            () -> {
              Invocation test = run(command);
              assertThat(test.code()).as(test.out() + test.err()).isZero();
              assertThat(test.out()).contains("3 ports", "entries are as planned");
            });
  }
}
