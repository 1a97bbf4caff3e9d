package dev.weir.pipeline;

import dev.weir.policy.BitRate;
import dev.weir.policy.Internal;
import dev.weir.policy.Mtu;
import dev.weir.policy.Profile;
import dev.weir.policy.Thresholds;
import dev.weir.policy.internal.admission.AdmissionScheme;
import dev.weir.policy.internal.marking.MarkedQueue;
import dev.weir.policy.internal.marking.MarkingScheme;
import java.util.List;
import java.util.Optional;

/**
 * A profile as it stands on one port.
 *
 * @param standardThreshold K in bytes; 0 if the port does not mark
 * @param upperThreshold CEDM's K2, or the top of the ramp; otherwise K
 */
public record ManagedPort(
    int number,
    BitRate rate,
    String profileName,
    Profile profile,
    Profile.DepthSource depthSource,
    long standardThreshold,
    long upperThreshold,
    Mtu mtu) {

  /** A port with the default MTU. */
  public ManagedPort(
      int number,
      BitRate rate,
      String profileName,
      Profile profile,
      Profile.DepthSource depthSource,
      long standardThreshold,
      long upperThreshold) {
    this(
        number,
        rate,
        profileName,
        profile,
        depthSource,
        standardThreshold,
        upperThreshold,
        Mtu.DEFAULT);
  }

  /** Each queue's S. */
  @Internal
  public List<Long> shares() {
    return Thresholds.shares(profile, mtu);
  }

  /** The depth past which a queue drops, or under DynaQ must borrow. */
  public long dropThreshold(int queue, PortReading reading) {
    long buffer = profile.buffer().count();
    long free = Math.max(0, buffer - reading.believed().stream().mapToLong(Long::longValue).sum());
    return AdmissionScheme.of(profile, queue)
        .dropThreshold(
            new AdmissionScheme.QueueState(
                buffer, shares().get(queue), free, reading.extras().get(queue)));
  }

  /**
   * The depth past which a queue marks. It is the port's or the pool's depth for schemes that test
   * those.
   */
  public Optional<Long> markThreshold(int queue, PortReading reading) {
    MarkingScheme.Load load =
        new MarkingScheme.Load(reading.roundBytes(), reading.backloggedShares());
    return MarkingScheme.of(profile, queue).map(scheme -> scheme.threshold(marked(queue), load));
  }

  @Internal
  public MarkedQueue marked(int queue) {
    return new MarkedQueue(profile, queue, rate, mtu, standardThreshold, upperThreshold);
  }

  /** The pool whose occupancy its marking tests. */
  @Internal
  public Optional<String> pool() {
    return profile.marking().flatMap(marking -> MarkingScheme.of(marking).pool(profileName));
  }
}
