package dev.weir.policy.internal.read;

import com.google.common.collect.Iterables;
import dev.weir.policy.Node;
import dev.weir.policy.Pias;
import dev.weir.policy.Queue;
import dev.weir.policy.Words;
import dev.weir.policy.internal.scheme.Sizes;
import java.util.List;
import java.util.Optional;

/** Reads a profile's {@code pias}. */
final class PiasReader {
  private PiasReader() {}

  /** Reads either {@code true} or a map. */
  static Optional<Pias> read(Node node, List<Queue> queues) {
    if (node.isMap() ? !node.hasKeys("queue", "threshold", "idle") : !node.flag().orElse(false)) {
      return Optional.empty();
    }
    Optional<String> name = node.get("queue").text();
    int queue =
        Iterables.indexOf(queues, q -> q.strict() && name.map(q.name()::equals).orElse(true));
    if (queue < 0) {
      node.refuse(
          "there is no strict queue"
              + name.map(text -> " " + Words.quote(text)).orElse("")
              + " for the first bytes of flows");
    }
    return Optional.of(
        new Pias(
            queue,
            Sizes.positive(node.get("threshold")).orElse(Pias.DEFAULT_THRESHOLD),
            Sizes.period(node.get("idle")).orElse(Pias.DEFAULT_IDLE)));
  }
}
