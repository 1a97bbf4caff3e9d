package dev.weir.softswitch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.google.common.base.Strings;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs each v1model program of a folder that has an STF script, such as p4c's own tests. */
class ConformanceTest {
  private static final String REFUSAL = "the embedded switch has no ";

  private final List<String> passed = new ArrayList<>();
  private final Map<String, String> refused = new TreeMap<>();
  private final Map<String, String> wrong = new TreeMap<>();
  private final Map<String, String> uncompiled = new TreeMap<>();

  @TestFactory
  Stream<DynamicTest> scriptsPassOrAreRefusedByName() throws Exception {
    String folder = System.getProperty("weir.stf", Strings.nullToEmpty(System.getenv("WEIR_STF")));
    if (folder.isEmpty()) {
      return skipped("neither -Dweir.stf nor WEIR_STF names a folder of STF tests");
    }
    Optional<StfCompiler> compiler = StfCompiler.find(Path.of("target", "stf"));
    if (compiler.isEmpty()) {
      return skipped("p4c-bm2-ss is not on PATH");
    }
    List<DynamicTest> tests = new ArrayList<>();
    try (Stream<Path> files = Files.list(Path.of(folder))) {
      for (Path script : files.filter(file -> file.toString().endsWith(".stf")).sorted().toList()) {
        String name = MoreFiles.getNameWithoutExtension(script);
        Path source = script.resolveSibling(name + ".p4");
        if (Files.exists(source) && StfCompiler.isForV1Model(source)) {
          tests.add(
              DynamicTest.dynamicTest(name, () -> check(name, compiler.get(), source, script)));
        }
      }
    }
    assertThat(tests).as("v1model programs with a script in %s", folder).isNotEmpty();
    return tests.stream().onClose(() -> report(tests.size()));
  }

  /** Surefire does not report a factory that is itself skipped. */
  private static Stream<DynamicTest> skipped(String reason) {
    return Stream.of(DynamicTest.dynamicTest(reason, () -> Assumptions.abort(reason)));
  }

  private void check(String name, StfCompiler compiler, Path source, Path script) throws Exception {
    byte[] json;
    try {
      json = compiler.compile(source);
    } catch (IOException e) {
      uncompiled.put(name, String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
      throw e;
    }
    List<String> differences;
    try {
      differences = new StfRun(json).differences(Files.readString(script));
    } catch (RuntimeException e) {
      boolean lacking = String.valueOf(e.getMessage()).startsWith(REFUSAL);
      (lacking ? refused : wrong)
          .put(name, lacking ? String.valueOf(e.getMessage()) : e.toString());
      assumeFalse(lacking, e.getMessage());
      throw e;
    }
    if (differences.isEmpty()) {
      passed.add(name);
    } else {
      wrong.put(name, differences.get(0));
    }
    assertThat(differences).as(name).isEmpty();
  }

  private void report(int programs) {
    System.out.printf("%d v1model programs%npassed: %d%n", programs, passed.size());
    print("refused", refused);
    print("wrong", wrong);
    print("not compiled by p4c", uncompiled);
  }

  private static void print(String outcome, Map<String, String> reasons) {
    System.out.printf("%s: %d%n", outcome, reasons.size());
    reasons.forEach((name, reason) -> System.out.printf("  %s: %s%n", name, reason));
  }
}
