package dev.weir.simulator.internal.transport;

/** CUBIC (RFC 9438), with fast convergence and without HyStart. */
final class CubicWindow extends Window {
  private static final double C = 0.4;
  private static final double BETA = 0.7;
  private static final double RENO_GAIN = 3 * (1 - BETA) / (1 + BETA);
  private static final long NO_EPOCH = -1;

  private double plateau;
  private double beforeCut;
  private double renoEstimate;
  private double secondsToPlateau;
  private long epochNanos = NO_EPOCH;

  @Override
  void grow(long segments, long nowNanos, double rttNanos) {
    if (size < slowStartEnd) {
      size += segments;
      return;
    } else if (epochNanos == NO_EPOCH) {
      epochNanos = nowNanos;
      renoEstimate = size;
      plateau = Math.max(plateau, size);
      secondsToPlateau = StrictMath.cbrt((plateau - size) / C);
    }
    renoEstimate += (renoEstimate >= beforeCut ? 1 : RENO_GAIN) * segments / size;
    if (curve(nowNanos) < renoEstimate) {
      size = Math.max(size, renoEstimate);
    } else {
      double target = Math.max(size, Math.min(1.5 * size, curve(nowNanos + (long) rttNanos)));
      size += (target - size) * segments / size;
    }
  }

  @Override
  void onLoss() {
    plateau = size < plateau ? size * (1 + BETA) / 2 : size;
    beforeCut = size;
    epochNanos = NO_EPOCH;
    cutTo(size * BETA);
  }

  @Override
  void restart() {
    super.restart();
    plateau = 0;
    epochNanos = NO_EPOCH;
  }

  private double curve(long nanos) {
    double seconds = (nanos - epochNanos) / 1e9 - secondsToPlateau;
    return C * seconds * seconds * seconds + plateau;
  }
}
