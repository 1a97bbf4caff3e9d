package dev.weir.bench.results;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class MixesTest {
  private static final List<Mix> MIXES = MixGenerator.mixes(1, 48);

  @Test
  void everyMixHoldsUnderDynaQ() throws Exception {
    assertThat(MIXES).flatMap(Mix::features).contains(Mix.Feature.values());
    assertThat(Mixes.run(MIXES, Mixes.admission("dynaq")))
        .allSatisfy(score -> assertThat(score.holds()).as("%s", score).isTrue());
  }

  /** In each, the scheme fails without one of its rules, or the bridge without its own. */
  @Test
  void mixesThatAreHardOnOneRuleHold() throws Exception {
    List<Mix> first = MixGenerator.mixes(1, 186);
    List<Mix> hard =
        List.of(
            first.get(85),
            first.get(105),
            first.get(125),
            first.get(185),
            MixGenerator.mixes(2, 682).get(681));
    assertThat(Mixes.run(hard, Mixes.admission("dynaq")))
        .allSatisfy(score -> assertThat(score.holds()).as("%s", score).isTrue());
  }

  @Test
  void mostMixesFailUnderBestEffort() throws Exception {
    assertThat(Mixes.run(MIXES.subList(0, 8), Mixes.admission("best-effort")))
        .filteredOn(Mix.Score::holds)
        .hasSizeLessThan(4);
  }
}
