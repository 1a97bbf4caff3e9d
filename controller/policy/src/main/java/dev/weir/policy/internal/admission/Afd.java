package dev.weir.policy.internal.admission;

import dev.weir.policy.Bytes;
import dev.weir.policy.Mtu;
import dev.weir.policy.Node;
import dev.weir.policy.Profile;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.Sizes;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Approximate fair dropping: each tenant loses what it sends above its fair share (AF-QCN, section
 * II-B).
 *
 * @param target the depth that each queue is steered to
 */
record Afd(Optional<Bytes> target) implements AdmissionScheme {
  private static final String TARGET = "target";

  static Optional<Bytes> readTarget(Node node) {
    return Sizes.positive(node.get(TARGET));
  }

  @Override
  public Map<String, Object> parameters() {
    return Map.of(TARGET, target);
  }

  @Override
  public Action action(Profile profile, Mtu mtu) {
    return Action.named("weir_afd");
  }

  @Override
  public long dropThreshold(QueueState queue) {
    return queue.buffer();
  }

  @Override
  public void check(Profile profile, Node profileNode) {
    if (profile.notification().isPresent()) {
      profileNode
          .get("notification")
          .refuse(
              "afd steers the queue by dropping and QCN by notifying, and they would fight; choose one");
    }
  }

  @Override
  public boolean dropsByTenant() {
    return true;
  }

  @Override
  public List<TargetLimit> tofinoLimits(Profile profile, Profile.DepthSource source) {
    return List.of();
  }
}
