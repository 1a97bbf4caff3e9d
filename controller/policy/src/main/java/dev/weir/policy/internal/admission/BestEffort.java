package dev.weir.policy.internal.admission;

import dev.weir.policy.Admission;
import dev.weir.policy.Mtu;
import dev.weir.policy.Profile;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** First come, first served. */
record BestEffort() implements AdmissionScheme {
  @Override
  public Action action(Profile profile, Mtu mtu) {
    return Action.named("weir_best_effort");
  }

  @Override
  public long dropThreshold(QueueState queue) {
    return queue.buffer();
  }

  @Override
  public List<TargetLimit> tofinoLimits(Profile profile, Profile.DepthSource source) {
    return List.of();
  }

  @Override
  public Map.Entry<String, Long> toSonic(Profile profile, int queue, Consumer<String> lost) {
    return DynamicThreshold.inPlaceOf(
        Admission.Scheme.BEST_EFFORT, DynamicThreshold.MAX_SONIC_EXPONENT, lost);
  }
}
