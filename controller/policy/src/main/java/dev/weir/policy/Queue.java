package dev.weir.policy;

import com.google.common.collect.ImmutableSortedSet;
import dev.weir.policy.internal.syntax.Scalars;
import java.util.Optional;
import java.util.Set;

/**
 * One queue of a profile.
 *
 * @param weight its part of the link and of the buffer; of the buffer only, if it is strict
 * @param isDefault whether it is marked as the queue for traffic that no queue claims
 */
public record Queue(
    String name,
    Set<Integer> dscp,
    Set<Integer> pcp,
    int weight,
    boolean strict,
    boolean isDefault) {
  public Queue {
    dscp = ImmutableSortedSet.copyOf(dscp);
    pcp = ImmutableSortedSet.copyOf(pcp);
  }

  /** Reads a DSCP, given as a number or by a name such as AF41. */
  public static Optional<Integer> readDscp(Node node) {
    return node.as(Scalars::dscp);
  }
}
