package dev.weir.server.internal.telemetry;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.weir.pipeline.ManagedPort;
import dev.weir.policy.Profile;
import dev.weir.server.QueueCounters;
import dev.weir.server.Telemetry;
import dev.weir.server.internal.driver.ControlLoops;
import dev.weir.southbound.SwitchException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.IntToLongFunction;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Turns one switch's counters into rates, over the last second or two. */
public final class TrafficMeter {
  private static final Duration WINDOW = Duration.ofSeconds(1);
  private static final Duration MIN_WINDOW = Duration.ofMillis(250);
  private static final Duration STALE = Duration.ofSeconds(5);

  private record Sample(long wallNanos, long trafficNanos, List<QueueCounters> counters) {
    /**
     * The time until a later sample, by whichever clock has advanced more, since a simulation's may
     * be faster or slower than the wall clock.
     */
    long nanosBefore(Sample later) {
      return Math.max(later.wallNanos - wallNanos, later.trafficNanos - trafficNanos);
    }
  }

  /** A port's last two samples. Its rates are measured from the older. */
  private record Kept(Sample older, Sample newer) {}

  private final Telemetry telemetry;
  private final ControlLoops loops;
  private final LongSupplier clock;
  private final Supplier<Set<Integer>> slowPorts;
  private final Map<Integer, Kept> kept = new ConcurrentHashMap<>();
  private final Map<Integer, PortHistory> histories = new ConcurrentHashMap<>();

  /** The {@code slowPorts} are those that wait for a link that is slower than they are. */
  public TrafficMeter(
      Telemetry telemetry,
      ControlLoops loops,
      LongSupplier clock,
      Supplier<Set<Integer>> slowPorts) {
    this.slowPorts = slowPorts;
    this.telemetry = telemetry;
    this.loops = loops;
    this.clock = clock;
  }

  /** Called after a push, which resets the counters to zero. */
  public void restart(List<ManagedPort> ports) {
    long now = clock.getAsLong();
    List<QueueCounters> zeros = Collections.nCopies(Profile.MAX_QUEUES, QueueCounters.ZERO);
    histories.clear();
    ports.forEach(port -> histories.put(port.number(), new PortHistory(zeros, now)));
  }

  /**
   * Reads the ports that have not been read lately, so that the next request finds their history.
   */
  public void follow(List<ManagedPort> ports) throws SwitchException {
    long now = clock.getAsLong();
    List<ManagedPort> unread =
        ports.stream()
            .filter(
                port -> {
                  PortHistory history = histories.get(port.number());
                  return history == null || history.age(now).compareTo(STALE) >= 0;
                })
            .toList();
    if (!unread.isEmpty()) {
      sample(unread);
    }
  }

  /**
   * Reads the ports now. If they have not been read for a while, it reads them twice, a moment
   * apart.
   */
  public List<PortUse> measure(List<ManagedPort> ports)
      throws SwitchException, InterruptedException {
    Map<Integer, Sample> now = sample(ports);
    Map<Integer, Sample> from = new HashMap<>();
    long youngest = Long.MAX_VALUE;
    for (Map.Entry<Integer, Sample> port : now.entrySet()) {
      Sample older =
          kept.compute(port.getKey(), (key, old) -> advance(old, port.getValue())).older();
      from.put(port.getKey(), older);
      youngest = Math.min(youngest, Math.max(0, older.nanosBefore(port.getValue())));
    }
    if (youngest < MIN_WINDOW.toNanos()) {
      TimeUnit.NANOSECONDS.sleep(MIN_WINDOW.toNanos() - youngest);
      now = sample(ports);
    }
    List<PortUse> uses = new ArrayList<>();
    for (ManagedPort port : ports) {
      Sample first = requireNonNull(from.get(port.number()));
      Sample last = requireNonNull(now.get(port.number()));
      PortUse use = judge(port, first, last, queue -> 0);
      uses.add(use.isMostlyStrict() ? judge(port, first, last, depths(port)) : use);
    }
    return uses;
  }

  private PortUse judge(ManagedPort port, Sample first, Sample last, IntToLongFunction depths) {
    PortHistory history = history(port, last);
    return PortUse.of(
        port,
        first.counters(),
        last.counters(),
        Duration.ofNanos(last.trafficNanos() - first.trafficNanos()),
        slowPorts.get().contains(port.number()),
        id ->
            new PortUse.Clues(
                depths.applyAsLong(id),
                history.isBackedOff(port.profile().queues().get(id), last.trafficNanos()),
                loops.capBps(port.number(), id)));
  }

  /** Where the registers cannot be read, the counters still give a verdict. */
  private IntToLongFunction depths(ManagedPort port) {
    try {
      return telemetry.reading(port.number()).depths()::get;
    } catch (SwitchException e) {
      LoggerFactory.getLogger(TrafficMeter.class).debug("port {} has no reading", port.number(), e);
      return queue -> 0;
    }
  }

  private static Kept advance(@Nullable Kept old, Sample now) {
    if (old == null || old.newer().nanosBefore(now) > STALE.toNanos()) {
      return new Kept(now, now);
    }
    return old.newer().nanosBefore(now) < WINDOW.toNanos() ? old : new Kept(old.newer(), now);
  }

  private Map<Integer, Sample> sample(List<ManagedPort> ports) throws SwitchException {
    long before = clock.getAsLong();
    Map<Integer, List<QueueCounters>> counters =
        telemetry.counters(Lists.transform(ports, ManagedPort::number));
    long traffic = before + (clock.getAsLong() - before) / 2;
    long wall = System.nanoTime();
    Map<Integer, Sample> samples = new HashMap<>();
    for (ManagedPort port : ports) {
      Sample sample = new Sample(wall, traffic, requireNonNull(counters.get(port.number())));
      samples.put(port.number(), sample);
      history(port, sample)
          .observe(port, sample.counters(), traffic, id -> loops.capBps(port.number(), id));
    }
    return samples;
  }

  private PortHistory history(ManagedPort port, Sample now) {
    return histories.computeIfAbsent(
        port.number(), any -> new PortHistory(now.counters(), now.trafficNanos()));
  }
}
