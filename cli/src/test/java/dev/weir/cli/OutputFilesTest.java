package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.weir.cli.internal.lab.TargetOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Results that cannot or should not be written. {@link LauncherTest} has those for standard output.
 */
class OutputFilesTest {
  @TempDir Path folder;
  private Path experiment;

  @BeforeEach
  void write() throws IOException {
    experiment =
        Files.writeString(
            folder.resolve("e.yaml"),
            """
            version: 1
            duration: 20ms
            topology: {rate: 1G, star: {hosts: 2}}
            policy: {profiles: {p: {buffer: 85KB, queues: [{name: q}]}}}
            traffic: {from: h1, to: h2, transport: reno}
            """);
  }

  @ParameterizedTest
  @CsvSource({"--report, ''", "--csv, ''", "--pcap, h1="})
  void fileIsNamed(String option, String prefix) throws IOException {
    assumeTrue(Files.exists(Path.of("/dev/full")), "there is no /dev/full");
    Path full = Files.createSymbolicLink(folder.resolve("full"), Path.of("/dev/full"));
    Invocation sim = Invocation.of("sim", experiment, option, prefix + full);
    assertThat(sim.code()).isEqualTo(Weir.FAILED);
    assertThat(sim.err()).contains("weir: " + full + ": cannot be written: ");
    assertThat(full).isSymbolicLink();
  }

  @Test
  void reportThatDoesNotFitIsNotLeftInPart() throws Exception {
    Path report = folder.resolve("report.html");
    List<String> command = new ArrayList<>(TargetOptions.switchCommand());
    command.set(command.size() - 1, "sim");
    command.addAll(List.of(experiment.toString(), "--report", report.toString()));
    // The log fits in these eight blocks, and the page does not.
    command.addAll(0, List.of("sh", "-c", "ulimit -f 8 && exec \"$@\"", "sh"));
    try (Daemon sim = new Daemon(folder, command)) {
      assertThat(sim.awaitExit()).isEqualTo(Weir.FAILED);
      assertThat(sim.log()).contains(report + ": cannot be written");
    }
    assertThat(report).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({"run, --report, ''", "sim, --csv, ''", "sim, --pcap, h1="})
  void inputIsNotOverwritten(String command, String option, String prefix) throws IOException {
    Path json = Files.copy(experiment, folder.resolve("e.json"));
    for (Path input : List.of(experiment, json)) {
      Invocation refused = Invocation.of(command, json, option, prefix + input);
      assertThat(refused.code()).isEqualTo(Weir.BAD_INPUT);
      assertThat(refused.err()).contains(input + ": is an experiment or other YAML");
      assertThat(input).content().startsWith("version: 1");
    }
  }

  @Test
  void twoOutputsCannotShareAFile() {
    Path out = folder.resolve("out");
    Invocation sim = Invocation.of("sim", experiment, "--report", out, "--csv", folder + "/./out");
    assertThat(sim.code()).isEqualTo(Weir.BAD_INPUT);
    assertThat(sim.err()).contains("is named for two outputs");
    assertThat(out).doesNotExist();
  }

  @Test
  void folderThatCannotBeMadeIsNamedWithTheCause() {
    Invocation reproduce = Invocation.of("reproduce", "all", "--reports", experiment);
    assertThat(reproduce.code()).isEqualTo(Weir.FAILED);
    assertThat(reproduce.err()).contains("weir: " + experiment + ": file already exists");
  }
}
