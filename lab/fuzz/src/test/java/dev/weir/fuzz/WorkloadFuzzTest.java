package dev.weir.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Text;
import dev.weir.simulator.Workload;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/** A table is refused with a reason, or else it is a distribution. */
class WorkloadFuzzTest {
  static Stream<byte[]> seeds() {
    return Stream.of(
            "1000 0\n2000 0.5\n1e4 1",
            "Größe (KB);Anteil\n1.000;0 %\n2.000;50,5 %\n10.000;100 %",
            "# ns-2\n6 1 0\n6 1 .15\n20000 1 1",
            "1.5\n1\t0.5\n2\t1",
            "size,cdf,remarks\n\"1,000\",0.5,least\n\"2,000\",1,")
        .map(text -> text.getBytes(UTF_8));
  }

  @MethodSource("seeds")
  @FuzzTest
  void tableIsRefusedOrIsADistribution(byte[] input) {
    Workload workload;
    try {
      String text = Text.decode("table", input);
      if (!Workload.isTable(text)) {
        return;
      }
      workload = Workload.read(Path.of("table"), text, Optional.empty(), Optional.empty());
    } catch (InvalidInputException e) {
      assertThat(e.problems()).isNotEmpty();
      return;
    }
    List<Workload.Point> points = workload.points();
    assertThat(points.stream().map(point -> point.size() + 0.0).toList()).isSorted();
    assertThat(points.stream().map(point -> point.probability() + 0.0).toList())
        .isSorted()
        .endsWith(1.0);
    // Flows begin a mean size apart, so a mean of nothing would never let the clock move.
    assertThat(workload.meanBytes()).isFinite().isPositive();
  }
}
