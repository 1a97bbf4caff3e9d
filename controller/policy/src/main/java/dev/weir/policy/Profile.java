package dev.weir.policy;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.weir.policy.internal.admission.AdmissionScheme;
import dev.weir.policy.internal.notification.NotificationScheme;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * How one port treats its queues. A queue's id is its position in the list.
 *
 * @param quantum the bytes of a turn, for each unit of weight
 * @param interval Ts of AFD and AF-QCN; empty for one that suits the port and the target
 * @param depthSource empty for the best that the target has
 */
public record Profile(
    Bytes buffer,
    Scheduler scheduler,
    Bytes quantum,
    List<Queue> queues,
    Admission admission,
    Optional<Marking> marking,
    Optional<Notification> notification,
    Optional<Duration> interval,
    Optional<Pias> pias,
    Optional<DepthSource> depthSource) {
  public static final int MAX_QUEUES = 8;

  /** Another name for {@link #MAX_QUEUES}. */
  public static final int MOST_QUEUES = MAX_QUEUES;

  /** How the queues that are not strict take turns. */
  public enum Scheduler {
    /** Credit that a turn leaves unused is kept for the next. */
    DWRR,
    /** A turn lasts until the quantum has been sent, and nothing is carried over. */
    WRR
  }

  /** How ingress learns of departures. */
  public enum DepthSource {
    SHARED,
    BRIDGE,
    FEEDBACK,
    GHOST
  }

  public Profile {
    queues = List.copyOf(queues);
  }

  Profile scaled(double factor) {
    return new Profile(
        buffer,
        scheduler,
        quantum,
        queues,
        admission,
        marking.map(m -> m.scaled(factor)),
        notification,
        interval,
        pias,
        depthSource);
  }

  Profile withQueues(List<Queue> changed) {
    return new Profile(
        buffer,
        scheduler,
        quantum,
        changed,
        admission,
        marking,
        notification,
        interval,
        pias,
        depthSource);
  }

  public Profile withQuantum(Bytes changed) {
    return new Profile(
        buffer,
        scheduler,
        changed,
        queues,
        admission,
        marking,
        notification,
        interval,
        pias,
        depthSource);
  }

  /** Whether the port shares each queue among tenants. */
  public boolean usesTenants() {
    return AdmissionScheme.of(admission).dropsByTenant()
        || notification.map(NotificationScheme::of).filter(NotificationScheme::isFair).isPresent();
  }

  /**
   * The queue for traffic that none claims: the one marked so, or else the first that claims
   * nothing, or else the last that is not strict.
   */
  public int defaultQueue() {
    int marked = Iterables.indexOf(queues, Queue::isDefault);
    int idle =
        Iterables.indexOf(queues, q -> !q.strict() && q.dscp().isEmpty() && q.pcp().isEmpty());
    int fromEnd = Iterables.indexOf(Lists.reverse(queues), q -> !q.strict());
    return marked >= 0 ? marked : idle >= 0 ? idle : queues.size() - 1 - Math.max(fromEnd, 0);
  }

  /**
   * The queue that a packet joins. A claim on its DSCP takes precedence over one on its VLAN
   * priority.
   */
  public int queueFor(int dscp, OptionalInt pcp) {
    int byDscp = Iterables.indexOf(queues, q -> q.dscp().contains(dscp));
    int byPcp = Iterables.indexOf(queues, q -> q.pcp().contains(pcp.orElse(-1)));
    return byDscp >= 0 ? byDscp : byPcp >= 0 ? byPcp : defaultQueue();
  }

  /** The bytes of one turn of a queue. */
  public long quantumOf(int queue) {
    return quantum.count() * queues.get(queue).weight();
  }

  public int totalWeight() {
    return queues.stream().mapToInt(Queue::weight).sum();
  }
}
