package dev.weir.simulator;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Multimaps;
import dev.weir.pipeline.ManagedPort;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Link;
import dev.weir.policy.MaxMin;
import dev.weir.policy.Paths;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import dev.weir.server.Intent;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What each queue is owed: strict queues first, and then weighted max-min shares of the rest. */
final class Dues {
  private final Map<Network.QueueId, Double> offered = new HashMap<>();

  /**
   * A sender offers what its link can carry, or its UDP rate; bottlenecks upstream are not counted.
   */
  Dues(Intent intent, List<Traffic> active) {
    Paths paths = new Paths(intent.topology());
    Map<Endpoint, Link> links = intent.topology().linksByEnd();
    for (Traffic traffic : active) {
      // The hosts on one switch have the same paths onward, so one of them stands for all.
      for (List<String> senders :
          Multimaps.asMap(Multimaps.index(traffic.from(), host -> paths.attachment(host).node()))
              .values()) {
        double rate =
            senders.stream()
                .mapToDouble(
                    host ->
                        Math.min(
                            (double)
                                requireNonNull(links.get(new Endpoint(host, 0)))
                                    .rate()
                                    .bitsPerSecond(),
                            traffic.demandBitsPerSecond()))
                .sum();
        double each = rate / traffic.receivers().size() / traffic.dscps().size();
        for (String receiver : traffic.receivers()) {
          paths
              .between(senders.get(0), receiver)
              .forEach(
                  (port, part) ->
                      intent
                          .policy()
                          .profile(port)
                          .ifPresent(profile -> offer(port, profile, traffic, each * part)));
        }
      }
    }
  }

  private void offer(Endpoint port, Profile profile, Traffic traffic, double bitsPerSecond) {
    for (int dscp : traffic.dscps()) {
      offered.merge(
          new Network.QueueId(port, profile.queueFor(dscp, traffic.pcp())),
          bitsPerSecond,
          Double::sum);
    }
  }

  double[] bitsPerSecond(Endpoint port, ManagedPort managed) {
    List<Queue> queues = managed.profile().queues();
    double[] demand = new double[queues.size()];
    double[] weights = new double[queues.size()];
    double[] strict = new double[queues.size()];
    double left = managed.rate().bitsPerSecond();
    for (int id = 0; id < demand.length; id++) {
      double wanted = offered.getOrDefault(new Network.QueueId(port, id), 0.0);
      weights[id] = queues.get(id).weight();
      strict[id] = queues.get(id).strict() ? Math.min(wanted, left) : 0;
      demand[id] = queues.get(id).strict() ? 0 : wanted;
      left -= strict[id];
    }
    double[] due = MaxMin.shares(left, weights, demand);
    Arrays.setAll(due, id -> due[id] + strict[id]);
    return due;
  }
}
