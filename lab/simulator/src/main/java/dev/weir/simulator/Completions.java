package dev.weir.simulator;

import com.google.common.collect.Streams;
import dev.weir.policy.Internal;
import dev.weir.simulator.internal.measure.Summary;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.PackedHistogram;
import org.jspecify.annotations.Nullable;

/** The completion times of some flows, by size. It takes the same memory however many they are. */
public final class Completions {
  /** The largest small flow and the largest medium one, as the papers have them. */
  private static final long SMALL_BYTES = 100_000;

  private static final long MEDIUM_BYTES = 10_000_000;
  private static final int DIGITS = 3;

  private static final class Times {
    final Histogram nanos = new PackedHistogram(DIGITS);
    double sumNanos;
    double sumSlowdown;

    void add(Times other) {
      nanos.add(other.nanos);
      sumNanos += other.sumNanos;
      sumSlowdown += other.sumSlowdown;
    }

    Results.@Nullable Times result() {
      long count = nanos.getTotalCount();
      return count == 0
          ? null
          : new Results.Times(
              count,
              Summary.rounded(sumNanos / count / 1e3),
              nanos.getValueAtPercentile(99) / 1e3,
              Summary.rounded(sumSlowdown / count));
    }
  }

  private final List<Times> classes = Stream.generate(Times::new).limit(3).toList();
  private long timeouts;
  private long lost;

  @Internal
  public Completions() {}

  /** {@code idealNanos} is what the flow would have taken alone, with no slow start. */
  @Internal
  public void record(long bytes, long nanos, double idealNanos) {
    Times times = classes.get(bytes <= SMALL_BYTES ? 0 : bytes <= MEDIUM_BYTES ? 1 : 2);
    times.nanos.recordValue(nanos);
    times.sumNanos += nanos;
    times.sumSlowdown += nanos / idealNanos;
  }

  /** Records a flow that ended without some of its datagrams, and so has no completion time. */
  @Internal
  public void lose() {
    lost++;
  }

  @Internal
  public void timeOut() {
    timeouts++;
  }

  @Internal
  public long timeouts() {
    return timeouts;
  }

  @Internal
  public void add(Completions other) {
    Streams.forEachPair(classes.stream(), other.classes.stream(), Times::add);
    timeouts += other.timeouts;
    lost += other.lost;
  }

  @Internal
  public Results.Completion result(long started) {
    Times all = new Times();
    classes.forEach(all::add);
    Optional<Results.Times> overall = Optional.ofNullable(all.result());
    return new Results.Completion(
        started,
        all.nanos.getTotalCount(),
        overall.map(Results.Times::avgFctUs).orElse(null),
        overall.map(Results.Times::p99FctUs).orElse(null),
        overall.map(Results.Times::avgSlowdown).orElse(null),
        classes.get(0).result(),
        classes.get(1).result(),
        classes.get(2).result(),
        lost);
  }
}
