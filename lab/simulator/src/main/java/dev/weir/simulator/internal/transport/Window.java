package dev.weir.simulator.internal.transport;

import dev.weir.simulator.Traffic;
import dev.weir.simulator.Transport;

/** A congestion window in segments. By itself this is Reno (RFC 5681), and with ECN it is ECN*. */
class Window {
  static final double MIN = 2;

  double size;
  double slowStartEnd = Double.POSITIVE_INFINITY;

  static Window of(Transport transport, Traffic.Tuning tuning) {
    Window window = TransportModel.SimulatedTcp.of(transport).newWindow(tuning);
    window.size = tuning.initialWindow();
    return window;
  }

  /** Sees every ACK, with the number of segments that it newly covers. */
  void observe(long segments, boolean echo, Scoreboard board) {}

  /** Called after a timeout. */
  void restart() {
    size = 1;
  }

  void grow(long segments, long nowNanos, double rttNanos) {
    size += size < slowStartEnd ? segments : segments / size;
  }

  void onLoss() {
    cutTo(size / 2);
  }

  void onEcho() {
    onLoss();
  }

  final void cutTo(double segments) {
    size = Math.max(segments, MIN);
    slowStartEnd = size;
  }
}
