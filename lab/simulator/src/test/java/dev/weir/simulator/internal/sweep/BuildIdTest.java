package dev.weir.simulator.internal.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BuildIdTest {
  @TempDir Path folder;

  private static String idOf(Path code) throws IOException {
    try (URLClassLoader loader = new URLClassLoader(new URL[] {code.toUri().toURL()}, null)) {
      return BuildId.of(loader);
    }
  }

  private Path jarOf(Path classes, String name) {
    Path jar = folder.resolve(name);
    ToolProvider.findFirst("jar")
        .orElseThrow()
        .run(System.out, System.err, "cf", jar.toString(), "-C", classes.toString(), ".");
    return jar;
  }

  @Test
  void jarAndFolderOfOneBuildAgreeAndAChangeToAnyModuleShows() throws IOException {
    Path classes = folder.resolve("classes");
    List<String> modules =
        List.of("policy", "pipeline", "southbound", "server", "softswitch", "simulator");
    for (String module : modules) {
      Path inner = Files.createDirectories(classes.resolve("dev/weir/" + module + "/internal"));
      Files.writeString(inner.resolve("A.class"), "one");
    }
    for (String module : modules) {
      String before = idOf(classes);
      Files.writeString(classes.resolve("dev/weir/" + module + "/internal/A.class"), "two");
      assertThat(idOf(classes))
          .isNotEqualTo(before)
          .isEqualTo(idOf(jarOf(classes, module + ".jar")));
    }
  }

  @Test
  void codeThatCannotBeListedMatchesNothing() throws IOException {
    assertThat(idOf(folder)).isNotEqualTo(idOf(folder));
  }
}
