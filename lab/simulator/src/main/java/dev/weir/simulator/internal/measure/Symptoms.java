package dev.weir.simulator.internal.measure;

import dev.weir.policy.Policy;
import dev.weir.policy.Words;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Results;
import dev.weir.simulator.Traffic;
import java.util.ArrayList;
import java.util.List;

/** Says why a run shows nothing of its policy, or why its completion times leave flows out. */
public final class Symptoms {
  /** This many frames can wait even at a port that is as fast as all that feeds it. */
  private static final long TRIFLING_FRAMES = 2;

  /** A few flows are always under way at the end of a run whose arrivals go on. */
  private static final double MAX_UNFINISHED = 0.01;

  private Symptoms() {}

  public static List<String> of(Experiment experiment, Policy policy, Results results) {
    List<String> found = new ArrayList<>();
    List<Traffic> tcp =
        experiment.traffic().stream().filter(traffic -> traffic.transport().isTcp()).toList();
    boolean queued =
        results.queues().stream()
            .anyMatch(
                queue ->
                    queue.avgQueueBytes()
                            > TRIFLING_FRAMES * experiment.topology().mtuOrDefault().frameBytes()
                        || queue.droppedPkts() + queue.ecnMarkedPkts() > 0);
    if (!queued && !results.queues().isEmpty() && !tcp.stream().allMatch(Traffic::completes)) {
      found.add(
          "no queue formed at any port with a profile, so the policy had nothing to do: the bottleneck is a sender's own link, or a port without one. Have two hosts send to one port, or give that port's link a lower rate");
    }
    if (!tcp.isEmpty()
        && tcp.stream().noneMatch(traffic -> traffic.transport().usesEcn())
        && policy.profiles().values().stream().anyMatch(profile -> profile.marking().isPresent())) {
      found.add(
          "the policy marks, but no traffic uses ECN, so nothing can be marked; dctcp and ecn-star do");
    }
    for (Results.TrafficResult traffic : results.traffic()) {
      if (traffic.completion() != null) {
        leftOut(traffic.name(), traffic.completion(), found);
      }
    }
    return found;
  }

  private static void leftOut(String name, Results.Completion flows, List<String> found) {
    String of = " of the " + flows.started() + " flows of " + Words.quote(name);
    long unfinished = flows.started() - flows.completed() - flows.lost();
    if (unfinished > MAX_UNFINISHED * flows.started()) {
      found.add(
          unfinished
              + of
              + " had not ended, which makes the times too short; give a longer duration, with a count or a stop");
    }
    if (flows.lost() > 0) {
      found.add(
          flows.lost()
              + of
              + " lost datagrams, which nothing sends again, and so have no completion time");
    }
  }
}
