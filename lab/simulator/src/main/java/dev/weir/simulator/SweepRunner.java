package dev.weir.simulator;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.util.concurrent.AtomicDouble;
import dev.weir.policy.Failures;
import dev.weir.simulator.internal.sweep.KeptRuns;
import dev.weir.southbound.SwitchException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/**
 * Runs a sweep in virtual time, several runs at once. With a folder, each run's result is kept
 * there, and the same build does not run it again.
 */
public record SweepRunner(int threads, Optional<Path> folder, int shard, int shards) {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  /** One run, with its results as {@code weir run --json} gives them. */
  public record Finished(Map<String, String> labels, JsonNode results) {}

  /** What is done with each network before it runs. */
  public interface Preparation {
    void prepare(VirtualNetwork network) throws IOException;
  }

  /**
   * Gives the runs that are done, in the sweep's order: this shard's, and any others in the folder.
   *
   * @param progress hears, from any thread, the part of this shard's work that is done
   */
  public List<Finished> run(Sweep sweep, Preparation preparation, DoubleConsumer progress)
      throws IOException, InterruptedException {
    if (folder.isPresent()) {
      Files.createDirectories(folder.get());
    }
    List<Sweep.Point> points = sweep.points();
    List<Future<Optional<JsonNode>>> results = new ArrayList<>();
    long own = IntStream.range(0, points.size()).filter(this::isOwn).count();
    AtomicDouble done = new AtomicDouble();
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      for (int i = 0; i < points.size(); i++) {
        Experiment experiment = points.get(i).experiment();
        boolean isOwn = isOwn(i);
        results.add(
            pool.submit(
                () -> {
                  AtomicDouble part = new AtomicDouble();
                  DoubleConsumer advance =
                      now -> progress.accept(done.addAndGet(now - part.getAndSet(now)) / own);
                  Optional<JsonNode> result = kept().flatMap(runs -> runs.find(experiment));
                  if (isOwn) {
                    result =
                        Optional.of(
                            result.isPresent()
                                ? result.get()
                                : measure(experiment, preparation, advance));
                    advance.accept(1);
                  }
                  return result;
                }));
      }
      List<Finished> finished = new ArrayList<>();
      for (int i = 0; i < points.size(); i++) {
        Map<String, String> labels = points.get(i).labels();
        try {
          results.get(i).get().ifPresent(result -> finished.add(new Finished(labels, result)));
        } catch (ExecutionException e) {
          Throwable cause = requireNonNull(e.getCause());
          throw new IOException(
              (labels.isEmpty() ? "" : labels + ": ") + Failures.message(cause), cause);
        }
      }
      return finished;
    } finally {
      pool.shutdownNow();
    }
  }

  /**
   * How many runs other builds have kept in the folder, which are never used; or 0 if this build
   * has kept all of the sweep there, so that they make no difference.
   */
  public long keptByOtherBuilds(Sweep sweep) throws IOException {
    Optional<KeptRuns> kept = kept().filter(runs -> Files.isDirectory(runs.folder()));
    return kept.isEmpty()
            || sweep.points().stream().map(Sweep.Point::experiment).allMatch(kept.get()::has)
        ? 0
        : kept.get().countOfOtherBuilds();
  }

  private Optional<KeptRuns> kept() {
    return folder.map(KeptRuns::new);
  }

  private boolean isOwn(int point) {
    return point % shards == shard - 1;
  }

  private JsonNode measure(Experiment experiment, Preparation preparation, DoubleConsumer progress)
      throws IOException, SwitchException, InterruptedException {
    JsonNode results;
    try (VirtualNetwork network = VirtualNetwork.withControlInProcess(experiment);
        Run run = new Run(experiment, network)) {
      preparation.prepare(network);
      results =
          run.measure(
                  time ->
                      progress.accept((double) time.toNanos() / experiment.duration().toNanos()))
              .toJson();
    }
    if (folder.isPresent()) {
      new KeptRuns(folder.get()).keep(experiment, results);
    }
    // Parsed from its text, so that it equals a result that is read from the folder.
    return MAPPER.readTree(results.toString());
  }
}
