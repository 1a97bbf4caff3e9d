package dev.weir.bench.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.policy.Node;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Results;
import dev.weir.simulator.VirtualNetwork;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Some tenants that send to one port, and what each is owed. The dues come from the weights alone,
 * and not from the simulator, so that a fault in its own dues cannot hide one in a scheme.
 *
 * @param file an experiment, without an admission scheme
 * @param dues for each phase, the least part of the link for each queue that is always busy
 */
record Mix(String name, ObjectNode file, Set<Feature> features, List<Map<String, Double>> dues) {
  static final String STRICT_QUEUE = "control";

  /** What a mix may have besides steady tenants. */
  enum Feature {
    JUMBO_FRAMES,
    STRICT_QUEUE,
    BURSTS,
    MQ_ECN,
    CEDM,
    BRIDGE,
    POLICY_STEP,
    RATE_STEP
  }

  /** {@code worst} is the least part of its due that any queue got in any phase. */
  record Score(Mix mix, double worst, long strictDrops) {
    private static final double ENOUGH = 0.9;

    boolean holds() {
      return worst >= ENOUGH && strictDrops == 0;
    }
  }

  /** The experiment's file, with a scheme's name or map as every profile's {@code admission}. */
  ObjectNode with(JsonNode admission) {
    ObjectNode copy = file.deepCopy();
    copy.findParents("queues")
        .forEach(profile -> ((ObjectNode) profile).set("admission", admission));
    return copy;
  }

  Experiment experiment(JsonNode admission) {
    return Node.parse(name, with(admission).toString())
        .decode(node -> Experiment.read(node, VirtualNetwork.TARGET));
  }

  Score score(Results results) {
    int receiver = file.at("/topology/star/hosts").asInt();
    double worst = Double.POSITIVE_INFINITY;
    for (int phase = 0; phase < dues.size(); phase++) {
      for (Results.QueueResult queue : results.phases().get(phase).queues()) {
        Double due = dues.get(phase).get(queue.queue());
        if (queue.port() == receiver && due != null) {
          worst = Math.min(worst, queue.share() / due);
        }
      }
    }
    long strictDrops =
        results.queues().stream()
            .filter(queue -> queue.queue().equals(STRICT_QUEUE))
            .mapToLong(Results.QueueResult::droppedPkts)
            .sum();
    return new Score(this, worst, strictDrops);
  }
}
