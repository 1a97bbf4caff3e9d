package dev.weir.policy;

import java.time.Duration;

/**
 * Sends the first bytes of every flow to a strict queue.
 *
 * @param queue the id of that queue
 * @param idle after so long without a packet, a flow counts as new
 */
public record Pias(int queue, Bytes threshold, Duration idle) {
  public static final Bytes DEFAULT_THRESHOLD = new Bytes(100_000);

  /** Another name for {@link #DEFAULT_THRESHOLD}. */
  public static final Bytes USUAL_THRESHOLD = DEFAULT_THRESHOLD;

  /** Longer than Linux's minimum retransmission timeout, so that a loss does not promote a flow. */
  @Internal public static final Duration DEFAULT_IDLE = Duration.ofMillis(500);
}
