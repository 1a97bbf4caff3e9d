package dev.weir.policy.internal.admission;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.policy.Admission;
import dev.weir.policy.Mtu;
import dev.weir.policy.Node;
import dev.weir.policy.Profile;
import dev.weir.policy.Words;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.Scheme;
import dev.weir.policy.internal.scheme.SchemeFamily;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * How a port divides its buffer: the scheme's keys, its checks, its P4 action, and what each target
 * makes of it. The defaults suit a scheme that has no parameters and that Tofino lacks.
 */
public sealed interface AdmissionScheme extends Scheme
    permits Afd, BestEffort, DynaQ, DynamicThreshold, Pql {
  /**
   * What a queue may hold when all are busy.
   *
   * @param subject the words that come before the size in a warning
   * @param remedy what to raise if it is too little
   */
  record Room(String subject, long bytes, String remedy) {}

  /**
   * A queue at one moment, in bytes.
   *
   * @param share the queue's S
   * @param free what no queue of the port holds
   * @param borrowed what the queue's threshold is above its share
   */
  record QueueState(long buffer, long share, long free, long borrowed) {}

  static AdmissionScheme of(Admission admission) {
    return switch (admission.scheme()) {
      case BEST_EFFORT -> new BestEffort();
      case PQL -> new Pql();
      case DYNAMIC_THRESHOLD -> new DynamicThreshold(admission.alpha());
      case DYNAQ -> new DynaQ(admission.variant());
      case AFD -> new Afd(admission.target());
    };
  }

  /** The scheme of one queue. Use this for everything that does not concern the port as a whole. */
  static AdmissionScheme of(Profile profile, int queue) {
    return of(profile.admission());
  }

  static Admission read(Node node) {
    Admission.Scheme name =
        new SchemeFamily<>(Admission.Scheme.class, AdmissionScheme::keysOf)
            .choose(node)
            .orElse(Admission.DEFAULT.scheme());
    return withParameters(name, node);
  }

  static void write(Admission admission, ObjectNode json) {
    of(admission).writeParameters(json.put("scheme", Words.of(admission.scheme())));
  }

  private static Admission withParameters(Admission.Scheme name, Node node) {
    return new Admission(
        name, DynaQ.readVariant(node), DynamicThreshold.readAlpha(node), Afd.readTarget(node));
  }

  private static Set<String> keysOf(Admission.Scheme name) {
    return of(withParameters(name, SchemeFamily.NO_PARAMETERS)).parameters().keySet();
  }

  /** The action of {@code weir_admission} in the v1model program. */
  Action action(Profile profile, Mtu mtu);

  /** The depth past which the queue drops, or must borrow. */
  long dropThreshold(QueueState queue);

  /** Refuses the profile's other settings that cannot be used with this scheme. */
  default void check(Profile profile, Node profileNode) {}

  /** Why the scheme is unwise as it is set. */
  default Optional<String> caution() {
    return Optional.empty();
  }

  /** Whether each queue is held to a share of the buffer, by weight. */
  default boolean dividesBuffer() {
    return false;
  }

  /** What a queue may hold under a scheme that does not divide the buffer. */
  default Room room(Profile profile) {
    return new Room("the buffer is", profile.buffer().count(), "it");
  }

  /** The part of the buffer that is in no queue's share. */
  default long headroom(long buffer, Mtu mtu) {
    return 0;
  }

  /** Whether a queue's threshold moves, at the cost of the others'. */
  default boolean borrows() {
    return false;
  }

  /** Whether it drops by tenant, and so needs the controller's fair-share loop. */
  default boolean dropsByTenant() {
    return false;
  }

  /** What a Tofino lacks for it. */
  default List<TargetLimit> tofinoLimits(Profile profile, Profile.DepthSource source) {
    return List.of(new TargetLimit("", "has no " + Words.of(profile.admission().scheme())));
  }

  /**
   * The action of {@code weir_alphas} in the Tofino program, if the limit follows the free buffer.
   */
  default Optional<Action> tofinoAlpha() {
    return Optional.empty();
  }

  /** SONiC's nearest equivalent, as a field of {@code BUFFER_PROFILE}. */
  default Map.Entry<String, Long> toSonic(Profile profile, int queue, Consumer<String> lost) {
    return DynamicThreshold.inPlaceOf(profile.admission().scheme(), 0, lost);
  }
}
