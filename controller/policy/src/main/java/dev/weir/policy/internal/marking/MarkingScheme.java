package dev.weir.policy.internal.marking;

import dev.weir.policy.Marking;
import dev.weir.policy.Profile;
import dev.weir.policy.Words;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.Scheme;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;

/**
 * When a queue marks: the scheme's keys, its P4 actions, and what each target makes of it. The
 * defaults suit a scheme that has no parameters, marks at K, and that Tofino lacks.
 */
public sealed interface MarkingScheme extends Scheme
    permits Cedm, MqEcn, PerPool, PerPort, PerQueue, PerQueueMin, Pmsb, Tcn {
  /**
   * What the port's scheduler is doing.
   *
   * @param roundBytes T_round, as the bytes that the port sends in it
   * @param backloggedShares the sum of S over the queues that hold packets
   */
  record Load(double roundBytes, double backloggedShares) {}

  static MarkingScheme of(Marking marking) {
    MarkingScheme plain =
        switch (marking.scheme()) {
          case PER_QUEUE -> new PerQueue();
          case PER_QUEUE_MIN -> new PerQueueMin();
          case PER_PORT -> new PerPort();
          case PER_POOL -> new PerPool(marking.pool());
          case PMSB -> new Pmsb();
          case TCN -> new Tcn();
          case MQ_ECN -> new MqEcn(marking.form(), marking.ramp());
        };
    return marking.cedm().isPresent() ? new Cedm(plain, marking.cedm().get().k2()) : plain;
  }

  /** The scheme of one queue; empty if it does not mark. */
  static Optional<MarkingScheme> of(Profile profile, int queue) {
    return profile.marking().map(MarkingScheme::of);
  }

  /** {@code pool} is the number of the queue's {@link #pool} on its switch, if it is in one. */
  MarkingActions actions(MarkedQueue queue, int pool);

  /**
   * The depth past which the queue marks. It is the port's or the pool's depth for schemes that
   * test those.
   */
  default long threshold(MarkedQueue queue, Load load) {
    return ownPart(queue, queue.standard());
  }

  /** This queue's part of a port's threshold, before any scaling by load. */
  default long ownPart(MarkedQueue queue, long threshold) {
    return threshold;
  }

  /** How the queue's thresholds follow its share of the link; empty if they do not. */
  default Optional<Scaling> scaling(MarkedQueue queue) {
    return Optional.empty();
  }

  /** The pool whose occupancy the scheme tests. */
  default Optional<String> pool(String profileName) {
    return Optional.empty();
  }

  /** Whether it compares the queue's own depth with one threshold, which CEDM can refine. */
  default boolean takesCedm() {
    return false;
  }

  /** Whether SONiC's WRED marks in the same way. */
  default boolean isInSonic() {
    return false;
  }

  /** What a Tofino lacks for it. */
  default List<TargetLimit> tofinoLimits(Marking marking) {
    return List.of(new TargetLimit("", "has no " + Words.of(marking.scheme())));
  }

  /**
   * The action of {@code weir_marking} in the Tofino program. It is asked for only if there are no
   * {@link #tofinoLimits}.
   *
   * @param cells turns a threshold's bytes into cells, scaled by load if the scheme is
   */
  default Action tofinoAction(MarkedQueue queue, LongUnaryOperator cells) {
    throw new UnsupportedOperationException("Tofino has no " + this);
  }
}
