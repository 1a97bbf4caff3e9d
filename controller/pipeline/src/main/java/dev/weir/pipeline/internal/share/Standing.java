package dev.weir.pipeline.internal.share;

/** How a queue fares on its port. */
public enum Standing {
  /** It neither sends nor wants to. */
  IDLE,
  FAIR,
  /** The port is full, and it has much less than its due or is shut out by a strict queue. */
  STARVED,
  /** It takes the bandwidth that a starved queue lacks. */
  HOGGING
}
