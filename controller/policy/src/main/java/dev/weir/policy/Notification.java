package dev.weir.policy;

/**
 * Congestion notification messages to the sources (IEEE 802.1Qau).
 *
 * @param equilibrium Qeq, the depth that each queue is steered to
 * @param active under AF-QCN, what a tenant must send in an interval to count
 */
public record Notification(Scheme scheme, Bytes equilibrium, Bytes active) {
  /** The notification schemes. */
  public enum Scheme {
    /** The same feedback for every source. */
    QCN,
    /** More for a tenant that is above its fair share. */
    AF_QCN
  }
}
