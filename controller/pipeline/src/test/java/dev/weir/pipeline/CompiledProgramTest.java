package dev.weir.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.hash.Hashing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompiledProgramTest {
  private static final Path P4 = Path.of(System.getProperty("weir.root"), "p4src");

  @Test
  void compiledProgramIsThatOfTheSources() throws IOException {
    Set<String> actual = new TreeSet<>();
    for (String folder : List.of("bmv2", "shared", "compiled")) {
      try (Stream<Path> files = Files.walk(P4.resolve(folder))) {
        for (Path file :
            files.filter(f -> f.getFileName().toString().matches(".*\\.p4|weir\\..*")).toList()) {
          actual.add(
              Hashing.sha256().hashBytes(Files.readAllBytes(file)) + "  " + P4.relativize(file));
        }
      }
    }
    assertThat(actual)
        .as("p4src/compiled is stale or was edited; run `make p4`")
        .containsExactlyInAnyOrderElementsOf(
            Files.readAllLines(P4.resolve("compiled/sources.sha256")));
  }

  /** BMv2 does not extend the sign of what it reads from a register. */
  @Test
  void noRegisterIsSigned() {
    assertThat(Program.bundled().p4Info())
        .contains("registers {")
        .doesNotContainPattern("\\bint \\{");
  }

  @Test
  void compiledProgramNamesNoLocalPath() {
    assertThat(Program.bundled().json()).doesNotContain("source_info", "\"/");
  }

  @Test
  void compilerGivesTheCheckedInProgram(@TempDir Path folder) throws Exception {
    Process version =
        new ProcessBuilder("sh", "-c", "p4c-bm2-ss --version").redirectErrorStream(true).start();
    String said = new String(version.getInputStream().readAllBytes(), UTF_8);
    assumeTrue(version.waitFor() == 0, "p4c-bm2-ss is not on PATH");
    Process compile =
        new ProcessBuilder(
                P4.resolve("compile.sh").toString(),
                P4.resolve("bmv2/main.p4").toString(),
                folder.resolve("weir").toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(compile.getInputStream().readAllBytes(), UTF_8);
    assertThat(compile.waitFor()).as(output).isZero();
    assumeTrue(
        said.contains(Files.readString(P4.resolve("compiled/compiler.txt")).strip()),
        "it compiles, but another version of p4c gives other JSON");
    assertThat(Files.mismatch(folder.resolve("weir.json"), P4.resolve("compiled/weir.json")))
        .isEqualTo(-1);
  }
}
