package dev.weir.simulator;

import dev.weir.pipeline.PortReading;
import dev.weir.policy.Endpoint;
import dev.weir.server.Intent;
import dev.weir.server.QueueCounters;
import dev.weir.softswitch.SoftSwitch;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** A stretch of a run in which neither the policy nor the set of senders changes. */
record Interval(Duration from, Intent intent, Snapshot before, Snapshot after) {
  /** Everything that is counted, at one moment. */
  record Snapshot(
      Network.Sample sample,
      Map<Endpoint, List<QueueCounters>> counters,
      Map<Endpoint, PortReading> readings) {
    QueueCounters of(Network.QueueId id) {
      List<QueueCounters> port = counters.get(id.port());
      return port == null ? QueueCounters.ZERO : port.get(id.queue());
    }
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
        to.completions());
  }

  QueueCounters counted(Network.QueueId id) {
    return after.of(id).minus(before.of(id));
  }

  SoftSwitch.Occupancy occupancy(Network.QueueId id) {
    return after.sample().occupancy().getOrDefault(id, new SoftSwitch.Occupancy(0, 0));
  }
}
