package dev.weir.policy.internal.marking;

import dev.weir.policy.BitRate;
import dev.weir.policy.Mtu;
import dev.weir.policy.Profile;
import dev.weir.policy.Thresholds;

/**
 * One queue of a port that marks, with the port's thresholds in bytes.
 *
 * @param standard K
 * @param upper CEDM's K2, or the top of a ramp; otherwise K
 */
public record MarkedQueue(
    Profile profile, int id, BitRate rate, Mtu mtu, long standard, long upper) {
  /** The queue's part of a threshold, in proportion to its weight. */
  long byWeight(long threshold) {
    return Thresholds.byWeight(profile, id, threshold);
  }

  boolean isStrict() {
    return profile.queues().get(id).strict();
  }
}
