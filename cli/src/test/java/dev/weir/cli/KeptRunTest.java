package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import com.google.common.primitives.Bytes;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A kept run stands for a new one only if the same code made it. */
class KeptRunTest {
  private static final String NOTICE = "1 run that another build of Weir kept";

  @TempDir Path folder;
  private Path experiment;
  private Path kept;

  @BeforeEach
  void writeExperiment() throws IOException {
    kept = folder.resolve("kept");
    experiment =
        Scenario.star("1Gbps", "100us", "buffer: 30KB", 1)
            .with(0, 1, "reno, size: 50KB")
            .timed("duration: 5ms")
            .write(folder);
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(kept)) {
      return files.toList();
    }
  }

  @Test
  void runIsReusedByAnotherProcessButNotByOtherCode() throws Exception {
    Invocation.of("sim", experiment, "--out", kept);
    assertThat(ChildJvm.run(List.of(), Weir.class, "sim", experiment, "--out", kept).out())
        .doesNotContain("another build");
    assertThat(files()).hasSize(1);

    // The same class, but for the name of its source file.
    String name = "dev/weir/simulator/SweepRunner.class";
    Path changed = folder.resolve("classes").resolve(name);
    Files.createDirectories(changed.getParent());
    byte[] code = Resources.toByteArray(Resources.getResource(name));
    code[Bytes.indexOf(code, "SweepRunner.java".getBytes(UTF_8))]++;
    Files.write(changed, code);
    String path =
        folder.resolve("classes") + File.pathSeparator + System.getProperty("java.class.path");
    Invocation other =
        ChildJvm.run(List.of("-cp", path), Weir.class, "sim", experiment, "--out", kept);
    assertThat(files()).as(other.out()).hasSize(2);
    assertThat(other.out()).contains(NOTICE);
  }

  @Test
  void runThatWasKeptWithoutItsBuildIsLeftAloneAndExplained() throws IOException {
    String stored =
        Resources.toString(Resources.getResource(getClass(), "run-format-1.json"), UTF_8);
    Path old = Files.createDirectory(kept).resolve("0123456789abcdef".repeat(2) + ".json");
    Files.writeString(old, stored);
    Invocation first = Invocation.of("sim", experiment, "--out", kept, "--json");
    assertThat(first.json()).isEqualTo(Invocation.of("sim", experiment, "--json").json());
    assertThat(first.err()).contains(NOTICE);
    assertThat(old).hasContent(stored);
    assertThat(Invocation.of("sim", experiment, "--out", kept).err()).doesNotContain(NOTICE);
  }

  @Test
  void runWhoseResultsAreDamagedIsRunAgain() throws IOException {
    Invocation first = Invocation.of("sim", experiment, "--out", kept, "--json");
    Files.writeString(files().get(0), "{\"version\": 1, \"results\": 3}");
    assertThat(Invocation.of("sim", experiment, "--out", kept, "--json").json())
        .isEqualTo(first.json());
  }
}
