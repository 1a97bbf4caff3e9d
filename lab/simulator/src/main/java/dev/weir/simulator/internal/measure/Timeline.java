package dev.weir.simulator.internal.measure;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import dev.weir.pipeline.ManagedPort;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Network;
import dev.weir.simulator.Results;
import dev.weir.simulator.Traffic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * When an experiment must be sampled, and which results each interval between samples counts
 * toward.
 */
public final class Timeline {
  private record Span(String name, Duration from, Duration to) {}

  private final Experiment experiment;
  private final List<Span> phases = new ArrayList<>();
  private final NavigableSet<Duration> slices = new TreeSet<>();

  /** Cached by revision, because in a fabric they take long to work out. */
  private final Map<Long, TrafficMatrix> matrices = new HashMap<>();

  public Timeline(Experiment experiment) {
    this.experiment = experiment;
    experiment
        .sample()
        .ifPresent(
            step ->
                Stream.iterate(
                        experiment.warmup(),
                        at -> at.compareTo(experiment.duration()) < 0,
                        at -> at.plus(step))
                    .forEach(slices::add));
    NavigableMap<Duration, String> names = new TreeMap<>(Map.of(Duration.ZERO, ""));
    experiment
        .steps()
        .forEach(
            step -> names.merge(step.at(), step.name().orElse(""), (a, b) -> b.isEmpty() ? a : b));
    names.forEach(
        (start, name) -> {
          Duration end = Objects.requireNonNullElse(names.higherKey(start), experiment.duration());
          // If a phase is shorter than the warm-up, its second half is measured.
          Duration from = start.plus(experiment.warmup());
          phases.add(
              new Span(
                  name.isEmpty() ? "phase " + (phases.size() + 1) : name,
                  from.compareTo(end) < 0 ? from : start.plus(end).dividedBy(2),
                  end));
        });
  }

  /** The moments after the start at which something changes. The last is the end. */
  public SortedSet<Duration> marks() {
    TreeSet<Duration> marks = new TreeSet<>(List.of(experiment.warmup()));
    phases.forEach(phase -> marks.addAll(List.of(phase.from(), phase.to())));
    marks.addAll(slices);
    for (Traffic traffic : experiment.traffic()) {
      marks.add(traffic.start());
      traffic.stop().ifPresent(marks::add);
    }
    return marks.subSet(Duration.ZERO, false, experiment.duration(), true);
  }

  public Results results(List<Interval> intervals) {
    List<Results.Phase> measured = phases.stream().map(span -> summarise(span, intervals)).toList();
    Summary all = summary(new Span("", experiment.warmup(), experiment.duration()), intervals);
    return new Results(
        experiment.seed(),
        all.traffic(),
        all.queues(),
        measured,
        series(intervals),
        false,
        List.of(),
        all.completion(),
        null);
  }

  private List<Results.Slice> series(List<Interval> intervals) {
    Map<Duration, List<Interval>> bySlice =
        intervals.stream()
            .filter(interval -> slices.floor(interval.from()) != null)
            .collect(
                groupingBy(
                    interval -> requireNonNull(slices.floor(interval.from())),
                    TreeMap::new,
                    Collectors.toList()));
    List<Results.Slice> series = new ArrayList<>();
    bySlice.forEach(
        (from, parts) -> {
          double seconds = parts.stream().mapToDouble(Interval::seconds).sum();
          List<Long> rates =
              IntStream.range(0, experiment.traffic().size())
                  .mapToObj(
                      i ->
                          Math.round(
                              8.0
                                  * parts.stream()
                                      .mapToLong(part -> part.delivered(i).payloadBytes())
                                      .sum()
                                  / seconds))
                  .toList();
          series.add(new Results.Slice(from.toNanos() / 1e9, rates, queues(parts, seconds)));
        });
    return series;
  }

  private static List<Results.QueueSample> queues(List<Interval> parts, double seconds) {
    Interval last = parts.get(parts.size() - 1);
    List<Results.QueueSample> samples = new ArrayList<>();
    last.after()
        .readings()
        .forEach(
            (at, reading) -> {
              ManagedPort port =
                  requireNonNull(last.intent().plan().get(at.node()).ports().get(at.port()))
                      .managed()
                      .orElseThrow();
              for (int queue = 0; queue < port.profile().queues().size(); queue++) {
                Network.QueueId id = new Network.QueueId(at, queue);
                samples.add(
                    new Results.QueueSample(
                        at.node(),
                        at.port(),
                        port.profile().queues().get(queue).name(),
                        Math.round(
                            parts.stream()
                                    .mapToDouble(
                                        part -> part.occupancy(id).averageBytes() * part.seconds())
                                    .sum()
                                / seconds),
                        parts.stream()
                            .mapToLong(part -> part.occupancy(id).peakBytes())
                            .max()
                            .orElse(0),
                        port.dropThreshold(queue, reading),
                        port.markThreshold(queue, reading).orElse(null)));
              }
            });
    return samples;
  }

  private Summary summary(Span span, List<Interval> intervals) {
    return new Summary(
        experiment.traffic(),
        intervals.stream()
            .filter(
                interval ->
                    interval.from().compareTo(span.from()) >= 0
                        && interval.from().compareTo(span.to()) < 0)
            .toList(),
        intent ->
            matrices.computeIfAbsent(
                intent.revision(), any -> new TrafficMatrix(intent, experiment.traffic())));
  }

  private Results.Phase summarise(Span span, List<Interval> intervals) {
    Summary summary = summary(span, intervals);
    return new Results.Phase(
        span.name(),
        span.from().toNanos() / 1e9,
        span.to().toNanos() / 1e9,
        summary.traffic(),
        summary.queues(),
        summary.trafficSeconds());
  }
}
