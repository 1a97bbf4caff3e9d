package dev.weir.simulator.internal.net;

import dev.weir.simulator.Traffic;
import java.util.List;

/** The least time that a transfer can take: alone in the network, and with no slow start. */
public final class IdealTime {
  private final Traffic traffic;

  public IdealTime(Traffic traffic) {
    this.traffic = traffic;
  }

  /**
   * The ideal time to send this many bytes along each of the paths, which all end at one receiver.
   */
  public double nanos(List<UnloadedPath> paths, long bytes) {
    double slowestAlone = 0;
    double firstArrival = Double.POSITIVE_INFINITY;
    double quickestAck = Double.POSITIVE_INFINITY;
    long first = Math.min(bytes, traffic.payloadBytes());
    for (UnloadedPath path : paths) {
      double asked =
          traffic.pattern().request().map(size -> oneWay(path.back(), size.count())).orElse(0.0);
      double ack = traffic.transport().isTcp() ? oneWay(path.back(), 0) : 0;
      slowestAlone = Math.max(slowestAlone, asked + oneWay(path, bytes) + ack);
      firstArrival = Math.min(firstArrival, asked + oneWay(path, first));
      quickestAck = Math.min(quickestAck, ack);
    }
    double rest = paths.size() * wireBytes(bytes) - wireBytes(first);
    return Math.max(slowestAlone, firstArrival + paths.get(0).lastLinkNanos(rest) + quickestAck);
  }

  private double oneWay(UnloadedPath path, long bytes) {
    long full = fullFrames(bytes);
    int last = (int) (bytes - full * traffic.payloadBytes());
    return path.nanos(
        full, traffic.payloadBytes() + traffic.headerBytes(), last + traffic.headerBytes());
  }

  private double wireBytes(long bytes) {
    return bytes + (fullFrames(bytes) + 1.0) * traffic.headerBytes();
  }

  /** The number of frames before the last one. */
  private long fullFrames(long bytes) {
    return Math.max(0, bytes - 1) / traffic.payloadBytes();
  }
}
