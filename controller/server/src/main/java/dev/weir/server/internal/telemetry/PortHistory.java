package dev.weir.server.internal.telemetry;

import dev.weir.pipeline.ManagedPort;
import dev.weir.policy.Queue;
import dev.weir.server.QueueCounters;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/** Follows one port's counters from each reading to the next, and remembers its starved queues. */
final class PortHistory {
  private static final Duration MIN_INTERVAL = Duration.ofSeconds(1);

  /** By name, since a new policy may give a queue another id. */
  private final Map<String, StarvationMemory> queues = new HashMap<>();

  private List<QueueCounters> counters;
  private long readAtNanos;

  PortHistory(List<QueueCounters> counters, long nowNanos) {
    this.counters = counters;
    this.readAtNanos = nowNanos;
  }

  synchronized Duration age(long nowNanos) {
    return Duration.ofNanos(nowNanos - readAtNanos);
  }

  /** {@code capBps} gives, for a queue's id, the most that its tenants' caps let it take. */
  synchronized void observe(
      ManagedPort port, List<QueueCounters> now, long nowNanos, IntToDoubleFunction capBps) {
    Duration time = age(nowNanos);
    if (time.compareTo(MIN_INTERVAL) < 0) {
      return;
    }
    List<String> names = port.profile().queues().stream().map(Queue::name).toList();
    queues.keySet().retainAll(names);
    PortUse use =
        PortUse.of(
            port, counters, now, time, id -> new PortUse.Clues(0, false, capBps.applyAsDouble(id)));
    for (int id = 0; id < names.size(); id++) {
      queues
          .computeIfAbsent(names.get(id), name -> new StarvationMemory())
          .observe(use.queues().get(id), readAtNanos, nowNanos);
    }
    counters = now;
    readAtNanos = nowNanos;
  }

  synchronized boolean isBackedOff(Queue queue, long nowNanos) {
    StarvationMemory memory = queues.get(queue.name());
    return memory != null && memory.isBackedOff(nowNanos);
  }
}
