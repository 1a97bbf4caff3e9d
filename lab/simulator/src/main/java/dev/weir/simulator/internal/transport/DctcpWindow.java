package dev.weir.simulator.internal.transport;

/**
 * DCTCP (RFC 8257): an echo cuts the window by half of the fraction of segments that were marked.
 */
final class DctcpWindow extends Window {
  private final double gain;

  private double alpha = 1;
  private long acknowledged;
  private long marked;
  private long windowEnd;

  DctcpWindow(double gain) {
    this.gain = gain;
  }

  @Override
  void observe(long segments, boolean echo, Scoreboard board) {
    acknowledged += segments;
    marked += echo ? segments : 0;
    if (board.oldest() > windowEnd && acknowledged > 0) {
      alpha = (1 - gain) * alpha + gain * marked / acknowledged;
      windowEnd = board.next();
      acknowledged = 0;
      marked = 0;
    }
  }

  @Override
  void onEcho() {
    cutTo(size * (1 - alpha / 2));
  }
}
