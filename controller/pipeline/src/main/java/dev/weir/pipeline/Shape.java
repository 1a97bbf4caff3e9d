package dev.weir.pipeline;

import com.google.common.math.LongMath;
import dev.weir.policy.Admission;
import dev.weir.policy.Profile;
import java.math.RoundingMode;

/**
 * A profile at one rate on a Tofino. All ports that have it share its entries.
 *
 * @param port any one of them
 * @param reportGap the bytes that a queue sends between two reports under feedback
 */
record Shape(int id, ManagedPort port, Cells cells, long reportGap) {
  private static final int STEPS_IN_BUFFER = 64;
  private static final int ROUNDS_IN_SPAN = 4;

  Profile profile() {
    return port.profile();
  }

  int frameBytes() {
    return port.mtu().frameBytes();
  }

  int queues() {
    return profile().queues().size();
  }

  Entry.Builder in(String table) {
    return Entry.in(table).match("shape", id);
  }

  boolean admits(Admission.Scheme scheme) {
    return profile().admission().scheme() == scheme;
  }

  boolean uses(Profile.DepthSource source) {
    return port.depthSource() == source;
  }

  /**
   * Whether ingress keeps one belief for the whole port, since nothing else knows its occupancy.
   */
  boolean believesPort() {
    return uses(Profile.DepthSource.BRIDGE) && !dividesBuffer();
  }

  boolean dividesBuffer() {
    return admits(Admission.Scheme.DYNAQ) || admits(Admission.Scheme.PQL);
  }

  long buffer() {
    return cells.of((double) profile().buffer().count());
  }

  long share(int queue) {
    return cells.of(port.shares().get(queue).doubleValue());
  }

  /** By how many cells DynaQ moves a threshold. */
  long step() {
    return Math.max(
        cells.frame(), LongMath.divide(buffer(), STEPS_IN_BUFFER, RoundingMode.CEILING));
  }

  /** The rounds over which T_round and the slope are taken. */
  long roundsInSpan() {
    return ROUNDS_IN_SPAN
        * LongMath.divide(port.mtu().bytes(), profile().quantum().count(), RoundingMode.CEILING);
  }

  /** The bytes that a queue sends in those rounds. */
  long span(int queue) {
    return roundsInSpan() * profile().quantumOf(queue);
  }
}
