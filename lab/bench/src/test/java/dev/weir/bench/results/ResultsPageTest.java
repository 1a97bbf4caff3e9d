package dev.weir.bench.results;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ResultsPageTest {
  private static final Path ROOT = Path.of(System.getProperty("weir.root"));

  private final ResultsPage page = new ResultsPage(ROOT.resolve("docs/results.md"));

  /** Nearly any change to admission, the scheduler or the hosts moves one of its figures. */
  @Test
  void admissionTableIsWhatTheSimulatorGivesNow() throws Exception {
    ResultsPage.Block block =
        page.blocks().stream()
            .filter(each -> each.name().equals("admission"))
            .findFirst()
            .orElseThrow();
    assertThat(block.table())
        .as("docs/results.md is stale; run `make results`")
        .isEqualTo(page.make(block));
  }

  @Test
  void everyExperimentHasItsTable() throws Exception {
    List<String> named =
        page.blocks().stream()
            .flatMap(block -> block.recipe().stream())
            .map(word -> word.replaceAll(".*/|\\.yaml|:quick", ""))
            .toList();
    for (String folder : List.of("papers", "results")) {
      try (Stream<Path> files = Files.list(ROOT.resolve("topologies").resolve(folder))) {
        assertThat(
                files
                    .map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".yaml")))
            .isNotEmpty()
            .allMatch(name -> named.contains(name.replace(".yaml", "")));
      }
    }
  }
}
