package dev.weir.simulator;

import static java.util.Objects.requireNonNull;

import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Endpoint;
import dev.weir.server.QueueCounters;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Adds intervals up. Queues go by name, since a new policy may give a name another id. */
final class Summary {
  private record Name(Endpoint port, String queue) {}

  private static final class Totals {
    QueueCounters counters = QueueCounters.ZERO;
    double byteSeconds;
    long peakBytes;
    double dueBits;
  }

  private final List<Traffic> traffic;
  private final Function<Interval, Dues> duesIn;
  private final List<Interval> intervals = new ArrayList<>();
  private final Map<Name, Totals> queues = new LinkedHashMap<>();
  private final Map<Endpoint, Double> capacityBits = new HashMap<>();
  private double seconds;

  Summary(List<Traffic> traffic, Function<Interval, Dues> duesIn) {
    this.duesIn = duesIn;
    this.traffic = traffic;
  }

  void add(Interval interval) {
    seconds += interval.seconds();
    intervals.add(interval);
    Dues dues = duesIn.apply(interval);
    for (SwitchPlan plan : interval.intent().plan().switches().values()) {
      for (ManagedPort managed : plan.managed()) {
        Endpoint port = new Endpoint(plan.device().name(), managed.number());
        capacityBits.merge(port, managed.rate().bitsPerSecond() * interval.seconds(), Double::sum);
        double[] due = dues.bitsPerSecond(port, managed);
        for (int queue = 0; queue < due.length; queue++) {
          Network.QueueId id = new Network.QueueId(port, queue);
          Totals totals =
              queues.computeIfAbsent(
                  new Name(port, managed.profile().queues().get(queue).name()),
                  name -> new Totals());
          totals.counters = totals.counters.plus(interval.counted(id));
          totals.byteSeconds += interval.occupancy(id).averageBytes() * interval.seconds();
          totals.peakBytes = Math.max(totals.peakBytes, interval.occupancy(id).peakBytes());
          totals.dueBits += due[queue] * interval.seconds();
        }
      }
    }
  }

  List<Results.TrafficResult> traffic() {
    return IntStream.range(0, traffic.size())
        .mapToObj(
            i ->
                result(
                    traffic.get(i),
                    intervals.stream().map(interval -> interval.delivered(i)).toList()))
        .toList();
  }

  private Results.TrafficResult result(Traffic entry, List<Network.Delivery> parts) {
    long payload = parts.stream().mapToLong(Network.Delivery::payloadBytes).sum();
    long trips = parts.stream().mapToLong(Network.Delivery::roundTrips).sum();
    double tripNanos = parts.stream().mapToDouble(Network.Delivery::roundTripNanos).sum();
    return new Results.TrafficResult(
        entry.name(),
        Math.max(0, Math.round(8.0 * payload / seconds)),
        trips == 0 ? null : rounded(tripNanos / trips / 1000),
        entry.completes() ? completion(parts) : null,
        parts.stream().mapToLong(part -> part.completions().timeouts()).sum());
  }

  /** Of all the traffic whose flows end; null if there is none. */
  Results.@Nullable Completion completion() {
    List<Network.Delivery> parts =
        IntStream.range(0, traffic.size())
            .filter(i -> traffic.get(i).completes())
            .boxed()
            .flatMap(i -> intervals.stream().map(interval -> interval.delivered(i)))
            .toList();
    return parts.isEmpty() ? null : completion(parts);
  }

  private static Results.Completion completion(List<Network.Delivery> parts) {
    Completions all = new Completions();
    parts.forEach(part -> all.add(part.completions()));
    return all.result(parts.stream().mapToLong(Network.Delivery::flowsStarted).sum());
  }

  List<Results.QueueResult> queues() {
    return queues.entrySet().stream()
        .map(entry -> result(entry.getKey(), entry.getValue()))
        .toList();
  }

  private Results.QueueResult result(Name name, Totals totals) {
    double capacity = requireNonNull(capacityBits.get(name.port()));
    long sent = totals.counters.transmitBytes();
    return new Results.QueueResult(
        name.port().node(),
        name.port().port(),
        name.queue(),
        Math.round(capacity / seconds),
        Math.round(8.0 * sent / seconds),
        rounded(8.0 * sent / capacity),
        rounded(totals.dueBits / capacity),
        totals.counters.transmitPackets(),
        totals.counters.droppedPackets(),
        totals.counters.markedPackets(),
        Math.round(totals.byteSeconds / seconds),
        totals.peakBytes,
        sent == 0 ? 0 : rounded(1e6 * totals.byteSeconds / sent));
  }

  static double rounded(double value) {
    return Math.round(value * 1e4) / 1e4;
  }
}
