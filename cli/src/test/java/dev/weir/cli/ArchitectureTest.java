package dev.weir.cli;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaFieldAccess;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** Each may depend only on those before it. */
  private static final ImmutableList<String> ORDER =
      ImmutableList.of(
          "protocol",
          "policy",
          "pipeline",
          "southbound",
          "server",
          "softswitch",
          "simulator",
          "cli");

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("dev.weir");

  private static String[] packages(List<String> modules) {
    return modules.stream().map(module -> "dev.weir." + module + "..").toArray(String[]::new);
  }

  private static void forbid(List<String> modules, String... packages) {
    noClasses()
        .that()
        .resideInAnyPackage(packages(modules))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages)
        .check(CLASSES);
  }

  @Test
  void dependenciesPointOneWay() {
    for (int i = 1; i < ORDER.size(); i++) {
      forbid(ORDER.subList(i - 1, i), packages(ORDER.subList(i, ORDER.size())));
    }
  }

  @Test
  void embeddedSwitchKnowsNothingOfThePolicy() {
    forbid(List.of("softswitch"), packages(List.of("policy", "pipeline", "southbound", "server")));
  }

  @Test
  void engineIsTheEmbeddedSwitchsOwn() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.weir.softswitch..")
        .should()
        .dependOnClassesThat(
            resideInAPackage("dev.weir.softswitch.internal..")
                .and(not(resideInAPackage("dev.weir.softswitch.internal.local"))))
        .check(CLASSES);
  }

  /** A root package is left out: its types are the words that the rest speak, and its way in. */
  @Test
  void internalPackagesHaveNoCycles() {
    slices().matching("dev.weir.(*).internal.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void rootPackagesHoldOnlyWhatIsSupported() {
    classes()
        .that()
        .resideOutsideOfPackages("..internal..", "dev.weir.protocol..")
        .and()
        .areTopLevelClasses()
        .should()
        .bePublic()
        .check(CLASSES);
  }

  @Test
  void eachInternalPackageIsSmallAndSaysWhatItIsFor() throws IOException {
    try (Stream<Path> all = Files.walk(Invocation.ROOT)) {
      Map<Path, List<Path>> packages =
          all.filter(file -> file.toString().matches(".*/src/main/java/.*/internal/.*\\.java"))
              .collect(groupingBy(Path::getParent));
      assertThat(packages)
          .isNotEmpty()
          .allSatisfy(
              (folder, files) ->
                  assertThat(files)
                      .hasSizeLessThanOrEqualTo(20)
                      .contains(folder.resolve("package-info.java")));
    }
  }

  /** A scheme's own class knows what it does; a comparison elsewhere would miss the next one. */
  @Test
  void onlyTheSchemesOwnClassesNameThem() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "..internal.admission", "..internal.marking", "..internal.notification")
        .and()
        .haveNameNotMatching("dev\\.weir\\.policy\\.(Admission|Marking|Notification)\\b.*")
        .should()
        .accessFieldWhere(
            describe(
                "it is the name of a scheme",
                (JavaFieldAccess access) ->
                    access.getTargetOwner().isEnum()
                        && access.getTargetOwner().getSimpleName().equals("Scheme")))
        .check(CLASSES);
  }

  @Test
  void planningTalksToNoSwitch() {
    forbid(List.of("policy", "pipeline"), "io.grpc..", "p4..", "dev.weir.protocol..");
  }
}
