package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SymptomsTest {
  @TempDir private Path folder;

  private String warnings(Scenario scenario) throws IOException {
    return scenario
        .timed("duration: 200ms, warmup: 50ms")
        .run(folder, 1)
        .json()
        .get("warnings")
        .toString();
  }

  @Test
  void eachReasonThatNothingIsMarkedIsNamed() throws IOException {
    Scenario star =
        Scenario.star(
            "100Mbps", "500us", "buffer: 85KB, marking: {scheme: per-queue, threshold: 20KB}", 1);
    assertThat(warnings(star.with(0, 4, "dctcp")))
        .contains("no queue formed")
        .doesNotContain("ECN");
    assertThat(warnings(star.with(0, 1, "reno").with(0, 1, "reno")))
        .contains("no traffic uses ECN")
        .doesNotContain("no queue");
    assertThat(warnings(star.with(0, 1, "reno").with(0, 1, "dctcp"))).isEqualTo("[]");
  }
}
