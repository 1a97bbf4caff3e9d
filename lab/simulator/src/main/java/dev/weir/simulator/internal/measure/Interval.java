package dev.weir.simulator.internal.measure;

import dev.weir.pipeline.PortReading;
import dev.weir.policy.Endpoint;
import dev.weir.server.Intent;
import dev.weir.server.QueueCounters;
import dev.weir.simulator.Network;
import dev.weir.simulator.Traffic;
import dev.weir.softswitch.SoftSwitch;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A stretch of a run in which neither the policy nor the set of senders changes. */
public record Interval(Duration from, Intent intent, Snapshot before, Snapshot after) {
  /** Everything that is counted, at one moment. */
  public record Snapshot(
      Network.Sample sample,
      Map<Endpoint, List<QueueCounters>> counters,
      Map<Endpoint, PortReading> readings) {
    QueueCounters of(Network.QueueId id) {
      List<QueueCounters> port = counters.get(id.port());
      return port == null ? QueueCounters.ZERO : port.get(id.queue());
    }
  }

  /** Joins consecutive intervals into one, which has only the last one's completions. */
  static Interval join(List<Interval> parts) {
    Interval first = parts.get(0);
    Snapshot last = parts.get(parts.size() - 1).after();
    double seconds = parts.stream().mapToDouble(Interval::seconds).sum();
    Map<Network.QueueId, SoftSwitch.Occupancy> occupancy = new HashMap<>();
    for (Interval part : parts) {
      part.after()
          .sample()
          .occupancy()
          .forEach(
              (id, own) ->
                  occupancy.merge(
                      id,
                      new SoftSwitch.Occupancy(
                          own.averageBytes() * part.seconds() / seconds, own.peakBytes()),
                      (a, b) ->
                          new SoftSwitch.Occupancy(
                              a.averageBytes() + b.averageBytes(),
                              Math.max(a.peakBytes(), b.peakBytes()))));
    }
    return new Interval(
        first.from(),
        first.intent(),
        first.before(),
        new Snapshot(
            new Network.Sample(last.sample().at(), last.sample().deliveries(), occupancy),
            last.counters(),
            last.readings()));
  }

  /** The time from the interval's beginning until the last of the traffic ended. */
  double trafficSeconds(List<Traffic> traffic) {
    double longest = 0;
    for (int i = 0; i < traffic.size(); i++) {
      double own =
          after
              .sample()
              .deliveries()
              .get(i)
              .activeUntil()
              .map(until -> until.minus(before.sample().at()).toNanos() / 1e9)
              .orElse(traffic.get(i).isActiveAt(from) ? seconds() : 0);
      longest = Math.max(longest, own);
    }
    return longest;
  }

  double seconds() {
    return after.sample().at().minus(before.sample().at()).toNanos() / 1e9;
  }

  Network.Delivery delivered(int traffic) {
    Network.Delivery from = before.sample().deliveries().get(traffic);
    Network.Delivery to = after.sample().deliveries().get(traffic);
    return new Network.Delivery(
        to.payloadBytes() - from.payloadBytes(),
        to.roundTrips() - from.roundTrips(),
        to.roundTripNanos() - from.roundTripNanos(),
        to.flowsStarted() - from.flowsStarted(),
        to.completionNanos(),
        to.completions(),
        to.offeredBytes() - from.offeredBytes(),
        to.activeUntil());
  }

  QueueCounters counted(Network.QueueId id) {
    return after.of(id).minus(before.of(id));
  }

  SoftSwitch.Occupancy occupancy(Network.QueueId id) {
    return after.sample().occupancy().getOrDefault(id, new SoftSwitch.Occupancy(0, 0));
  }
}
