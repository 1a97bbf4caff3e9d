package dev.weir.bench.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import com.google.common.primitives.Longs;
import dev.weir.policy.InvalidInputException;
import dev.weir.simulator.Results;
import dev.weir.simulator.Sweep;
import dev.weir.simulator.SweepRunner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Runs seeded random mixes under one admission scheme, and fails if any does not hold. */
final class Mixes {
  private static final int MAX_COUNT = 100_000;

  /** So many runs' results are in memory at once. */
  private static final int BATCH = 200;

  private Mixes() {}

  /**
   * The arguments are a count, a seed, a scheme's name or JSON, and a folder for those that fail.
   */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    Long count = arguments.length == 4 ? Longs.tryParse(arguments[0]) : null;
    Long seed = arguments.length == 4 ? Longs.tryParse(arguments[1]) : null;
    if (count == null || seed == null || count < 1 || count > MAX_COUNT) {
      System.err.println("COUNT is from 1 to " + MAX_COUNT + ", and SEED a whole number");
      System.exit(2);
      return;
    }
    JsonNode admission = admission(arguments[2]);
    List<Mix.Score> scores;
    try {
      scores = run(MixGenerator.mixes(seed, count.intValue()), admission);
    } catch (InvalidInputException e) {
      System.err.println("ADMISSION: " + e.problems().get(0).message());
      System.exit(2);
      return;
    }
    List<Mix.Score> failed = scores.stream().filter(score -> !score.holds()).toList();
    for (Mix.Score score : failed) {
      Path file =
          Files.createDirectories(Path.of(arguments[3])).resolve(score.mix().name() + ".json");
      Files.writeString(file, score.mix().with(admission).toPrettyString());
      System.out.printf(
          Locale.ROOT,
          "%s: %.2f of a due, %d strict packets lost, with %s%n",
          file,
          score.worst(),
          score.strictDrops(),
          score.mix().features());
    }
    System.out.printf(
        Locale.ROOT,
        "%d of %d hold; the worst share is %.2f of its due%n",
        scores.size() - failed.size(),
        scores.size(),
        worst(scores));
    System.exit(failed.isEmpty() ? 0 : 1);
  }

  static JsonNode admission(String text) throws IOException {
    return text.startsWith("{") ? new ObjectMapper().readTree(text) : TextNode.valueOf(text);
  }

  static List<Mix.Score> run(List<Mix> mixes, JsonNode admission)
      throws IOException, InterruptedException {
    List<Mix.Score> scores = new ArrayList<>();
    for (List<Mix> batch : Lists.partition(mixes, BATCH)) {
      List<Sweep.Point> points =
          batch.stream()
              .map(mix -> new Sweep.Point(Map.of("mix", mix.name()), mix.experiment(admission)))
              .toList();
      Streams.forEachPair(
          batch.stream(),
          run(new Sweep("", Map.of(), points, List.of())).stream(),
          (mix, run) -> scores.add(mix.score(Results.fromJson(run.results()))));
    }
    return scores;
  }

  static List<SweepRunner.Finished> run(Sweep sweep) throws IOException, InterruptedException {
    return new SweepRunner(Runtime.getRuntime().availableProcessors(), Optional.empty(), 1, 1)
        .run(sweep, network -> {}, part -> {});
  }

  static double worst(List<Mix.Score> scores) {
    return scores.stream().mapToDouble(Mix.Score::worst).min().orElseThrow();
  }
}
