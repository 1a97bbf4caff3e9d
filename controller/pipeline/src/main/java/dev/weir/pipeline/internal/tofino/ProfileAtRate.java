package dev.weir.pipeline.internal.tofino;

import com.google.common.math.LongMath;
import dev.weir.pipeline.Cells;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.ManagedPort;
import dev.weir.policy.Profile;
import dev.weir.policy.internal.admission.AdmissionScheme;
import java.math.RoundingMode;

/**
 * A profile at one rate on a Tofino. All ports that have it share its entries.
 *
 * @param port any one of them
 * @param reportGap the bytes that a queue sends between two reports under feedback
 */
public record ProfileAtRate(int id, ManagedPort port, Cells cells, long reportGap) {
  private static final int STEPS_IN_BUFFER = 64;
  private static final int ROUNDS_IN_SPAN = 4;

  Profile profile() {
    return port.profile();
  }

  int frameBytes() {
    return port.mtu().frameBytes();
  }

  public int queues() {
    return profile().queues().size();
  }

  Entry.Builder in(String table) {
    return Entry.in(table).match("shape", id);
  }

  public AdmissionScheme admission() {
    return AdmissionScheme.of(profile().admission());
  }

  boolean uses(Profile.DepthSource source) {
    return port.depthSource() == source;
  }

  /**
   * Whether ingress keeps one depth estimate for the whole port, since it has no other way to know
   * the port's occupancy.
   */
  boolean estimatesWholePort() {
    return uses(Profile.DepthSource.BRIDGE) && !dividesBuffer();
  }

  boolean dividesBuffer() {
    return admission().dividesBuffer();
  }

  long buffer() {
    return cells.of((double) profile().buffer().count());
  }

  public long share(int queue) {
    return cells.of(port.shares().get(queue).doubleValue());
  }

  /** By how many cells DynaQ moves a threshold. */
  public long step() {
    return Math.max(
        cells.frame(), LongMath.divide(buffer(), STEPS_IN_BUFFER, RoundingMode.CEILING));
  }

  /** The rounds over which T_round and the slope are taken. */
  public long roundsInSpan() {
    return ROUNDS_IN_SPAN
        * LongMath.divide(port.mtu().bytes(), profile().quantum().count(), RoundingMode.CEILING);
  }

  /** The bytes that a queue sends in those rounds. */
  long span(int queue) {
    return roundsInSpan() * profile().quantumOf(queue);
  }
}
