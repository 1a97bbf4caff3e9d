package dev.weir.simulator.internal.measure;

import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Endpoint;
import dev.weir.server.Intent;
import dev.weir.simulator.Completions;
import dev.weir.simulator.Network;
import dev.weir.simulator.Results;
import dev.weir.simulator.Traffic;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Adds intervals up. Rates are of the time in which there was traffic, if there was any. */
public final class Summary {
  private final List<Traffic> traffic;
  private final List<Interval> intervals;
  private final Map<Endpoint, PortTotals> ports = new LinkedHashMap<>();
  private final double trafficSeconds;
  private final double seconds;

  /** {@code intervals} must be consecutive. */
  Summary(
      List<Traffic> traffic, List<Interval> intervals, Function<Intent, TrafficMatrix> matrixOf) {
    this.traffic = traffic;
    this.intervals = intervals;
    List<Interval> stretches = stretches();
    trafficSeconds = stretches.stream().mapToDouble(each -> each.trafficSeconds(traffic)).sum();
    seconds =
        trafficSeconds > 0
            ? trafficSeconds
            : stretches.stream().mapToDouble(Interval::seconds).sum();
    for (Interval stretch : stretches) {
      double length = trafficSeconds > 0 ? stretch.trafficSeconds(traffic) : stretch.seconds();
      if (length > 0) {
        add(
            stretch,
            length,
            new Demands(traffic, stretch, length, () -> matrixOf.apply(stretch.intent())));
      }
    }
  }

  double trafficSeconds() {
    return trafficSeconds;
  }

  /**
   * The intervals, joined where only a sample separates them, so that sampling changes no result.
   */
  private List<Interval> stretches() {
    List<Interval> stretches = new ArrayList<>();
    int first = 0;
    for (int next = 1; next <= intervals.size(); next++) {
      if (next == intervals.size() || !isAlike(intervals.get(first), intervals.get(next))) {
        stretches.add(Interval.join(intervals.subList(first, next)));
        first = next;
      }
    }
    return stretches;
  }

  private boolean isAlike(Interval one, Interval other) {
    return one.intent().revision() == other.intent().revision()
        && traffic.stream()
            .allMatch(entry -> entry.isActiveAt(one.from()) == entry.isActiveAt(other.from()));
  }

  private void add(Interval stretch, double length, Demands demands) {
    for (SwitchPlan plan : stretch.intent().plan().switches().values()) {
      for (ManagedPort managed : plan.managed()) {
        ports
            .computeIfAbsent(new Endpoint(plan.device().name(), managed.number()), PortTotals::new)
            .add(managed, stretch, length, demands);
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

  /** The completion times of all the traffic whose flows end; null if there is none. */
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
    return ports.values().stream().flatMap(port -> port.results(seconds).stream()).toList();
  }

  public static double rounded(double value) {
    return Math.round(value * 1e4) / 1e4;
  }
}
