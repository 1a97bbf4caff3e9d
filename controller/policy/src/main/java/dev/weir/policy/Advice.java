package dev.weir.policy;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;

/**
 * The least ECN threshold that loses no throughput, and a buffer to go with it, from section III of
 * the CEDM paper. Sizes are in full packets, unrounded.
 *
 * @param pipe C times RTT
 */
public record Advice(double pipe, Figure threshold, Figure secondThreshold, Figure buffer) {
  /** The part of its window that a sender puts into one LSO burst, as in Linux. */
  private static final double BETA = 1.0 / 3;

  private static final double DCTCP_LAMBDA = 0.17;

  /** The transports that answer marks. */
  public enum Transport {
    ECN_STAR,
    DCTCP
  }

  /** A size, how it was reached, and why. */
  public record Figure(double packets, String formula, String reason) {}

  /**
   * The advice for this many long flows, assumed to be synchronized, with packets of 1,500 bytes.
   */
  public static Advice of(BitRate rate, Duration rtt, Transport transport, int flows, boolean lso) {
    return of(rate, rtt, transport, flows, lso, Mtu.DEFAULT);
  }

  /** Likewise, with packets of this size. */
  public static Advice of(
      BitRate rate, Duration rtt, Transport transport, int flows, boolean lso, Mtu mtu) {
    checkArgument(flows > 0, "there must be at least one flow");
    double pipe = rate.bytesIn(rtt) / mtu.bytes();
    Figure threshold =
        switch (transport) {
          case ECN_STAR -> ecnStar(pipe, flows, lso);
          case DCTCP ->
              lso
                  ? dctcpWithLso(pipe, flows)
                  : new Figure(
                      DCTCP_LAMBDA * pipe,
                      "0.17 Cd",
                      "DCTCP cuts its window a little at a time, so a short queue keeps the link full");
        };
    return new Advice(
        pipe,
        threshold,
        new Figure(
            Thresholds.second(threshold.packets(), pipe),
            "1.25 K + 0.25 Cd",
            "with cedm: true, a queue past this marks even while it falls"),
        new Figure(
            2 * threshold.packets() + pipe,
            "2 K + Cd",
            "a flow in slow start doubles its window, Cd + K, once more before the first mark reaches it"));
  }

  private static Figure ecnStar(double pipe, int n, boolean lso) {
    return lso
        ? new Figure(
            ((1 + BETA) * n - 2 * BETA) / ((1 - BETA) * n) * pipe,
            "((1 + b) N - 2 b) / ((1 - b) N) Cd, with b = 1/3 (Corollary 2)",
            "bursts cross K before the windows are full, and a third of each halved window waits in the host")
        : new Figure(
            pipe, "Cd", "a mark halves the window, and half of Cd + K must still fill the link");
  }

  private static Figure dctcpWithLso(double pipe, int n) {
    String reason =
        "bursts make the queue swing with the window and not with its square root, and the lowest swing must not empty it";
    double first =
        BETA * (n - 1) / (n * (1 - BETA)) * pipe + n * Math.pow(n - BETA, 2) / (8 * (n - 1) * BETA);
    double boundary = Math.pow(n * (n - BETA) / (BETA * (n - 1)), 2) * (1 - BETA) / 8;
    if (n > 1 && boundary <= pipe + first) {
      return new Figure(
          first,
          "b (N - 1) / (N (1 - b)) Cd + N (N - b)^2 / (8 (N - 1) b), with b = 1/3 (Corollary 4)",
          reason);
    }
    double spare = n * (1 - BETA);
    return new Figure(
        (n * spare + n * Math.sqrt(spare * spare + 8 * pipe * (1 - BETA))) / 4,
        "(N^2 (1 - b) + N sqrt(N^2 (1 - b)^2 + 8 Cd (1 - b))) / 4, with b = 1/3 (Corollary 4, for small windows)",
        reason);
  }
}
