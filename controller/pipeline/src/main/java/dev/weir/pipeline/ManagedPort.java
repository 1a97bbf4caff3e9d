package dev.weir.pipeline;

import dev.weir.policy.BitRate;
import dev.weir.policy.Marking;
import dev.weir.policy.Mtu;
import dev.weir.policy.Profile;
import dev.weir.policy.Thresholds;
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
  List<Long> shares() {
    return Thresholds.shares(profile, mtu);
  }

  /** The part of the buffer that is in no queue's share. */
  long headroom() {
    return profile.buffer().count() - shares().stream().mapToLong(Long::longValue).sum();
  }

  /** The depth past which a queue drops, or under DynaQ must borrow. */
  public long dropThreshold(int queue, PortReading reading) {
    long buffer = profile.buffer().count();
    long share = shares().get(queue);
    long free = Math.max(0, buffer - reading.believed().stream().mapToLong(Long::longValue).sum());
    return switch (profile.admission().scheme()) {
      case BEST_EFFORT, AFD -> buffer;
      case PQL -> share;
      case DYNAMIC_THRESHOLD -> Math.min(buffer, Math.round(profile.admission().alpha() * free));
      case DYNAQ -> share + reading.extras().get(queue);
    };
  }

  /**
   * The depth past which a queue marks: its own, or the port's or the pool's where that is judged.
   */
  public Optional<Long> markThreshold(int queue, PortReading reading) {
    return profile
        .marking()
        .map(
            marking ->
                switch (marking.scheme()) {
                  case PER_QUEUE, PER_PORT, PER_POOL, TCN -> standardThreshold;
                  case PER_QUEUE_MIN, PMSB ->
                      Thresholds.byWeight(profile, queue, standardThreshold);
                  case MQ_ECN -> Math.round(standardThreshold * linkShare(marking, queue, reading));
                });
  }

  private double linkShare(Marking marking, int queue, PortReading reading) {
    double whole =
        marking.form() == Marking.Form.ROUNDS ? reading.roundBytes() : reading.backloggedShares();
    return profile.queues().get(queue).strict() ? 1 : Math.min(1, part(marking, queue) / whole);
  }

  /** A threshold of the port's, as it stands for one queue before MQ-ECN has scaled it. */
  long queueThreshold(Marking marking, int queue, long threshold) {
    return marking.scheme() == Marking.Scheme.PER_QUEUE_MIN
        ? Thresholds.byWeight(profile, queue, threshold)
        : threshold;
  }

  /** What MQ-ECN sets against the round, or against the shares of the backlogged queues. */
  long part(Marking marking, int queue) {
    return marking.form() == Marking.Form.ROUNDS
        ? profile.quantumOf(queue)
        : Math.max(1, shares().get(queue));
  }
}
