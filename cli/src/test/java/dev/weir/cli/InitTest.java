package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InitTest {
  @TempDir Path folder;

  private static double shareOfWeb(Path experiment) throws IOException {
    Invocation run = Invocation.of("run", experiment, "--json");
    assertThat(run.err()).doesNotContain("warning");
    JsonNode traffic = run.json().get("traffic");
    double web = traffic.get(0).get("goodput_bps").asDouble();
    return web / (web + traffic.get(1).get("goodput_bps").asDouble());
  }

  @Test
  void starterFilesDoWhatTheirCommentsSay() throws IOException {
    Path experiment = folder.resolve("my lab/first/experiment.yaml");
    Path policy = experiment.resolveSibling("policy.yaml");
    assertThat(Invocation.of("init", experiment.getParent()).out())
        .contains("weir run '" + experiment + "'");
    assertThat(experiment.getParent().toFile().list()).hasSize(2);
    assertThat(shareOfWeb(experiment)).isCloseTo(2.0 / 3, within(0.04));

    Files.writeString(policy, Files.readString(policy).replace(": dynaq", ": best-effort"));
    assertThat(shareOfWeb(experiment)).isLessThan(0.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"policy.yaml", "experiment.yaml"})
  void fileInTheWayIsKeptAndTheOtherIsNotWritten(String name) throws IOException {
    Path mine = Files.writeString(folder.resolve(name), "mine");
    Invocation init = Invocation.of("init", folder);
    assertThat(init.code()).isEqualTo(Weir.BAD_INPUT);
    assertThat(init.err()).contains(mine + ": exists already");
    assertThat(mine).hasContent("mine");
    assertThat(folder.toFile().list()).containsExactly(name);
  }

  @Test
  void danglingLinkIsNotWrittenThrough() throws IOException {
    Files.createSymbolicLink(folder.resolve("experiment.yaml"), folder.resolve("elsewhere"));
    assertThat(Invocation.of("init", folder).code()).isEqualTo(Weir.BAD_INPUT);
    assertThat(folder.toFile().list()).containsExactly("experiment.yaml");
  }

  @Test
  void fileIsNoFolder() throws IOException {
    Path file = Files.createFile(folder.resolve("notes"));
    assertThat(Invocation.of("init", file).err()).contains(file + ": is not a folder");
    Invocation below = Invocation.of("init", file.resolve("lab"));
    assertThat(below.code()).isEqualTo(Weir.FAILED);
    assertThat(below.err()).contains(file.resolve("lab").toString(), "nothing was written");
  }
}
