package dev.weir.testbed.internal.run;

import dev.weir.policy.Endpoint;
import dev.weir.policy.Paths;
import dev.weir.server.Controller;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Network;
import dev.weir.simulator.Results;
import dev.weir.simulator.Traffic;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.southbound.SwitchException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Reads the depths of the ports that the traffic crosses, again and again, through the controller.
 */
final class DepthSampler {
  private final Controller controller;
  private final int frameBytes;
  private final Set<Endpoint> ports = new LinkedHashSet<>();
  private final Map<Network.QueueId, LongSummaryStatistics> depths = new HashMap<>();

  /** For each port, whether it had a queue at each time that it was read, in seconds. */
  private final Map<Endpoint, NavigableMap<Double, Boolean>> backlogged = new HashMap<>();

  DepthSampler(Experiment experiment, Controller controller) {
    this.controller = controller;
    this.frameBytes = experiment.topology().mtuOrDefault().frameBytes();
    Paths paths = new Paths(experiment.topology());
    for (Traffic traffic : experiment.traffic()) {
      traffic.from().forEach(from -> ports.addAll(paths.between(from, traffic.to()).keySet()));
    }
  }

  /** Reads each port once. False if a switch gave no answer. */
  boolean poll(Duration now) {
    for (Endpoint port : ports) {
      try {
        List<Long> reading = controller.telemetry(port.node()).reading(port.port()).depths();
        for (int queue = 0; queue < reading.size(); queue++) {
          depths
              .computeIfAbsent(new Network.QueueId(port, queue), id -> new LongSummaryStatistics())
              .accept(reading.get(queue));
        }
        backlogged
            .computeIfAbsent(port, at -> new TreeMap<>())
            .put(now.toNanos() / 1e9, Collections.max(reading) > 2L * frameBytes);
      } catch (SwitchException e) {
        return false;
      }
    }
    return true;
  }

  Map<Network.QueueId, SoftSwitch.Occupancy> take() {
    Map<Network.QueueId, SoftSwitch.Occupancy> taken = new HashMap<>();
    depths.forEach(
        (id, seen) -> taken.put(id, new SoftSwitch.Occupancy(seen.getAverage(), seen.getMax())));
    depths.clear();
    return taken;
  }

  /** The part of a phase for which a port had a queue. */
  double backlogged(Endpoint port, Results.Phase phase) {
    return backlogged
        .getOrDefault(port, new TreeMap<>())
        .subMap(phase.fromS(), phase.toS())
        .values()
        .stream()
        .mapToInt(queued -> queued ? 1 : 0)
        .average()
        .orElse(0);
  }
}
