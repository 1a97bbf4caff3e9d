package dev.weir.server;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.weir.pipeline.ManagedPort;
import dev.weir.southbound.SwitchException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Turns one switch's counters into rates, over the last second or two. */
final class Meter {
  private static final Duration WINDOW = Duration.ofSeconds(1);
  private static final Duration SHORTEST = Duration.ofMillis(250);
  private static final Duration STALE = Duration.ofSeconds(5);

  private record Sample(long wallNanos, long trafficNanos, List<QueueCounters> counters) {
    long age() {
      return System.nanoTime() - wallNanos;
    }
  }

  /** A port's rates are measured from the older. */
  private record Kept(Sample older, Sample newer) {}

  private final Telemetry telemetry;
  private final Map<Integer, Kept> kept = new ConcurrentHashMap<>();

  Meter(Telemetry telemetry) {
    this.telemetry = telemetry;
  }

  /** Reads the ports now; twice, a moment apart, if nobody has for a while. */
  List<PortUse> measure(List<ManagedPort> ports, LongSupplier clock)
      throws SwitchException, InterruptedException {
    Map<Integer, Sample> now = sample(ports, clock);
    Map<Integer, Sample> from = new HashMap<>();
    now.forEach(
        (port, sample) ->
            from.put(port, kept.compute(port, (key, old) -> advance(old, sample)).older()));
    long youngest = from.values().stream().mapToLong(Sample::age).min().orElse(Long.MAX_VALUE);
    if (youngest < SHORTEST.toNanos()) {
      TimeUnit.NANOSECONDS.sleep(SHORTEST.toNanos() - youngest);
      now = sample(ports, clock);
    }
    List<PortUse> uses = new ArrayList<>();
    for (ManagedPort port : ports) {
      Sample first = requireNonNull(from.get(port.number()));
      Sample last = requireNonNull(now.get(port.number()));
      uses.add(
          PortUse.of(
              port,
              first.counters(),
              last.counters(),
              Duration.ofNanos(last.trafficNanos() - first.trafficNanos())));
    }
    return uses;
  }

  private static Kept advance(@Nullable Kept old, Sample now) {
    if (old == null || old.newer().age() > STALE.toNanos()) {
      return new Kept(now, now);
    }
    return old.newer().age() < WINDOW.toNanos() ? old : new Kept(old.newer(), now);
  }

  private Map<Integer, Sample> sample(List<ManagedPort> ports, LongSupplier clock)
      throws SwitchException {
    long before = clock.getAsLong();
    Map<Integer, List<QueueCounters>> counters =
        telemetry.counters(Lists.transform(ports, ManagedPort::number));
    long traffic = before + (clock.getAsLong() - before) / 2;
    long wall = System.nanoTime();
    return ImmutableMap.copyOf(
        Maps.transformValues(counters, queues -> new Sample(wall, traffic, queues)));
  }
}
