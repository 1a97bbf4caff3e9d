package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The launcher in a folder laid out as the archive is. {@code .ci/check-dist} tries the real one.
 */
class LauncherTest {
  private static final Path JAVA_HOME = Path.of(System.getProperty("java.home"));

  @TempDir Path folder;
  private Path launcher;

  @BeforeEach
  void install() throws IOException {
    Path root = Files.createDirectories(folder.resolve("opt/my tools"));
    launcher = Files.copy(Invocation.ROOT.resolve("weir"), root.resolve("weir"), COPY_ATTRIBUTES);
    Files.createSymbolicLink(root.resolve("topologies"), Invocation.ROOT.resolve("topologies"));
    Manifest manifest = new Manifest();
    Attributes main = manifest.getMainAttributes();
    main.put(Attributes.Name.MANIFEST_VERSION, "1.0");
    main.put(Attributes.Name.MAIN_CLASS, Weir.class.getName());
    main.put(
        Attributes.Name.CLASS_PATH,
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .map(entry -> Path.of(entry).toUri().toString())
            .collect(joining(" ")));
    new JarOutputStream(Files.newOutputStream(root.resolve("weir.jar")), manifest).close();
  }

  /** Runs a script in which $0 is the program, with no home and in the C locale, as a service. */
  private Invocation launch(Path javaHome, Path program, String script) throws Exception {
    Path err = folder.resolve("err");
    ProcessBuilder builder =
        new ProcessBuilder("sh", "-c", script, program.toString())
            .directory(folder.toFile())
            .redirectError(err.toFile());
    builder.environment().keySet().removeIf(name -> !name.equals("PATH"));
    builder.environment().put("JAVA_HOME", javaHome.toString());
    builder.environment().put("WEIR_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    Process process = builder.start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Invocation(process.waitFor(), out, Files.readString(err));
  }

  @Test
  void findsItsFilesThroughARelativeLinkInALinkedFolder() throws Exception {
    Path bin = Files.createDirectory(folder.resolve("opt/bin"));
    Files.createSymbolicLink(bin.resolve("weir"), Path.of("../my tools/weir"));
    Path link = Files.createSymbolicLink(folder.resolve("bin"), bin).resolve("weir");
    Invocation list = launch(JAVA_HOME, link, "\"$0\" reproduce");
    assertThat(list.err()).isEmpty();
    assertThat(list.out()).contains("dynaq-testbed");
  }

  @Test
  void writesToAFolderWhoseNameIsNotAscii() throws Exception {
    String script = "d=$(printf 'caf\\303\\251'); \"$0\" init $d && rm $d/*.yaml && rmdir $d";
    Invocation init = launch(JAVA_HOME, launcher, script);
    assertThat(init.code()).as(init.err()).isZero();
    assertThat(init.out()).contains("café/policy.yaml");
  }

  @ParameterizedTest
  @ValueSource(strings = {"WEIR_JAVA_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"})
  void collectorThatTheUserChoseIsUsed(String variable) throws Exception {
    Invocation version =
        launch(JAVA_HOME, launcher, variable + "='-XX:+UseG1GC -Xlog:gc' \"$0\" --version");

    assertThat(version.code()).as(version.out() + version.err()).isZero();
    assertThat(version.out()).contains("Using G1");
  }

  @Test
  void outputThatIsLostToAFullDiskFailsButNotThatWhichNobodyReads() throws Exception {
    assumeTrue(Files.exists(Path.of("/dev/full")), "there is no /dev/full");
    Invocation full = launch(JAVA_HOME, launcher, "\"$0\" --version >/dev/full");
    assertThat(full.code()).isEqualTo(Weir.FAILED);
    assertThat(full.err()).contains("the output could not all be written");

    Invocation unread = launch(JAVA_HOME, launcher, "{ \"$0\" --version; echo $? >&2; } | true");
    assertThat(unread.err()).isEqualTo("0\n");
  }

  @Test
  void oldOrAbsentJavaIsNamed() throws Exception {
    Path java = Files.createDirectories(folder.resolve("jre/bin")).resolve("java");
    assertThat(launch(folder.resolve("jre"), launcher, "\"$0\"").err())
        .contains(java + " was not found");

    Files.writeString(java, "#!/bin/sh\necho 'openjdk version \"11.0.2\" 2019-01-15' >&2\n");
    assertThat(java.toFile().setExecutable(true)).isTrue();
    Invocation old = launch(folder.resolve("jre"), launcher, "\"$0\"");
    assertThat(old.code()).isEqualTo(Weir.FAILED);
    assertThat(old.err()).contains("Java 17 or later is needed", java + " is 11.0.2");
  }

  @Test
  void launcherThatWasCopiedAwaySaysToLinkIt() throws Exception {
    Path copy = Files.copy(launcher, folder.resolve("weir"), COPY_ATTRIBUTES);
    assertThat(launch(JAVA_HOME, copy, "\"$0\"").err()).contains("has no weir.jar", "ln -s");
  }
}
