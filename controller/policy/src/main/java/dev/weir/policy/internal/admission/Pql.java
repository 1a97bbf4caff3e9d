package dev.weir.policy.internal.admission;

import dev.weir.policy.Mtu;
import dev.weir.policy.Profile;
import dev.weir.policy.Thresholds;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Per-queue limits: each queue has a fixed part of the buffer. */
record Pql() implements AdmissionScheme {
  @Override
  public Action action(Profile profile, Mtu mtu) {
    return Action.named("weir_pql");
  }

  @Override
  public long dropThreshold(QueueState queue) {
    return queue.share();
  }

  @Override
  public boolean dividesBuffer() {
    return true;
  }

  @Override
  public List<TargetLimit> tofinoLimits(Profile profile, Profile.DepthSource source) {
    return List.of();
  }

  @Override
  public Map.Entry<String, Long> toSonic(Profile profile, int queue, Consumer<String> lost) {
    lost.accept("pql becomes static_th, which needs a pool whose mode is static");
    return Map.entry("static_th", Thresholds.shares(profile).get(queue));
  }
}
