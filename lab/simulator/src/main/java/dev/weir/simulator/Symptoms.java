package dev.weir.simulator;

import dev.weir.policy.Bytes;
import dev.weir.policy.Policy;
import java.util.ArrayList;
import java.util.List;

/** Says why a run shows nothing of its policy, in the two ways that most often puzzle people. */
final class Symptoms {
  /** What waits when a port is as fast as all that feeds it. */
  private static final long TRIFLE = 2 * Bytes.FRAME;

  private Symptoms() {}

  static List<String> of(Experiment experiment, Policy policy, Results results) {
    List<String> found = new ArrayList<>();
    List<Traffic> tcp =
        experiment.traffic().stream().filter(traffic -> traffic.transport().isTcp()).toList();
    boolean queued =
        results.queues().stream()
            .anyMatch(
                queue ->
                    queue.avgQueueBytes() > TRIFLE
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
    return found;
  }
}
