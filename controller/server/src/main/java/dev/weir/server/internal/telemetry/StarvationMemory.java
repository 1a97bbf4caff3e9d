package dev.weir.server.internal.telemetry;

import dev.weir.pipeline.internal.share.FairShares;
import dev.weir.pipeline.internal.share.Standing;
import java.time.Duration;

/**
 * Tells a queue whose senders are waiting out a timeout from one that is idle.
 *
 * <p>TCP doubles its timeout at each loss, so its next try comes after about as long as it has been
 * starved. A queue counts as backed off for twice that. One that was served until it fell silent
 * has simply stopped, and is forgotten at once.
 */
final class StarvationMemory {
  /** Longer than TCP's first timeout. */
  private static final Duration MIN_SILENCE = Duration.ofSeconds(2);

  /** Longer than Linux's longest timeout. */
  private static final Duration MAX_SILENCE = Duration.ofSeconds(130);

  private boolean starved;
  private boolean wasServed;
  private long starvedSinceNanos;
  private long droppedAtNanos;
  private long packetsSinceDrop;

  /** Takes in how the queue fared from one moment to the next. */
  void observe(PortUse.QueueUse use, long fromNanos, long toNanos) {
    starved &= fromNanos - droppedAtNanos <= MAX_SILENCE.toNanos();
    boolean dropped = use.recent().droppedPackets() > 0;
    packetsSinceDrop = dropped ? 0 : packetsSinceDrop + use.recent().transmitPackets();
    if (dropped && use.standing() == Standing.STARVED) {
      if (!starved) {
        starvedSinceNanos = wasServed ? toNanos : fromNanos;
      }
      starved = true;
      droppedAtNanos = toNanos;
    } else if (dropped || packetsSinceDrop >= FairShares.FLOWING_PACKETS) {
      starved = false;
    }
    wasServed = !starved && use.recent().transmitPackets() > 0;
  }

  boolean isBackedOff(long nowNanos) {
    long patience = MIN_SILENCE.toNanos() + 2 * (droppedAtNanos - starvedSinceNanos);
    return starved && nowNanos - droppedAtNanos <= Math.min(patience, MAX_SILENCE.toNanos());
  }
}
