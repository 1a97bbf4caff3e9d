package dev.weir.server.internal.telemetry;

import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.internal.share.FairShares;
import dev.weir.pipeline.internal.share.Standing;
import dev.weir.server.QueueCounters;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How a port has lately been shared, and whether that was fair.
 *
 * @param slowLink whether the port is kept below its rate by its link, and so is full all the same
 */
public record PortUse(ManagedPort port, List<QueueUse> queues, boolean slowLink) {
  /**
   * The {@code share} and the {@code due} are parts of the port's rate.
   *
   * @param recent what was counted in the time that is judged
   */
  public record QueueUse(
      QueueCounters total,
      QueueCounters recent,
      double share,
      double due,
      double droppedPps,
      double markedPps,
      Standing standing,
      Optional<String> shutOutBy) {}

  /**
   * What the counters do not show of a queue's demand.
   *
   * @param backedOff whether its senders were starved, and are probably waiting out a timeout
   * @param capBps the most that its tenants' caps let it take
   */
  public record Clues(long depthBytes, boolean backedOff, double capBps) {}

  /** For a port whose link carries its rate. */
  public static PortUse of(
      ManagedPort port,
      List<QueueCounters> before,
      List<QueueCounters> after,
      Duration time,
      IntFunction<Clues> cluesOf) {
    return of(port, before, after, time, false, cluesOf);
  }

  /** Counters do not show demand, but on a full port a queue that is held back would take more. */
  public static PortUse of(
      ManagedPort port,
      List<QueueCounters> before,
      List<QueueCounters> after,
      Duration time,
      boolean waitsForLink,
      IntFunction<Clues> cluesOf) {
    int count = port.profile().queues().size();
    double perSecond = time.isZero() ? 0 : 1e9 / time.toNanos();
    List<QueueCounters> gains =
        IntStream.range(0, count).mapToObj(id -> gain(before.get(id), after.get(id))).toList();
    double[] shares =
        FairShares.shares(
            gains.stream().mapToDouble(QueueCounters::transmitBytes).toArray(),
            port.rate().bytesIn(time),
            port.mtu());
    double busy = DoubleStream.of(shares).sum();
    boolean slowLink = waitsForLink && busy > 0 && busy < FairShares.FULL;
    boolean full = slowLink || busy >= FairShares.FULL;
    // Behind a slow link, the queues share only what the link carries.
    double capacity = slowLink ? busy : 1;
    double[] parts = DoubleStream.of(shares).map(share -> share / capacity).toArray();
    double[] demands = parts.clone();
    for (int id = 0; id < count; id++) {
      QueueCounters gain = gains.get(id);
      Clues clues = cluesOf.apply(id);
      boolean heldBack =
          FairShares.isHeldBack(
              gain.droppedPackets() + gain.markedPackets(),
              (double) clues.depthBytes(),
              gain.transmitBytes());
      if (full && (heldBack || clues.backedOff())) {
        demands[id] = Math.max(parts[id], clues.capBps() / port.rate().bitsPerSecond() / capacity);
      }
    }
    List<FairShares.Use> uses = FairShares.dues(port.profile().queues(), parts, demands);
    List<FairShares.Verdict> verdicts = FairShares.judge(uses);
    return new PortUse(
        port,
        IntStream.range(0, count)
            .mapToObj(
                id ->
                    new QueueUse(
                        after.get(id),
                        gains.get(id),
                        shares[id],
                        uses.get(id).due() * capacity,
                        gains.get(id).droppedPackets() * perSecond,
                        gains.get(id).markedPackets() * perSecond,
                        verdicts.get(id).standing(),
                        verdicts.get(id).shutOutBy()))
            .toList(),
        slowLink);
  }

  public double busy() {
    return queues.stream().mapToDouble(QueueUse::share).sum();
  }

  /** Whether strict queues take so much that another may have a backlog and never be served. */
  boolean isMostlyStrict() {
    return IntStream.range(0, queues.size())
            .filter(id -> port.profile().queues().get(id).strict())
            .mapToDouble(id -> queues.get(id).share())
            .sum()
        >= FairShares.FULL * (slowLink ? busy() : 1);
  }

  /** Whether any packet has come since the pipeline was pushed. */
  public boolean hasBeenUsed() {
    return queues.stream().anyMatch(queue -> !queue.total().equals(QueueCounters.ZERO));
  }

  /** The counters' increase. Pushing a pipeline resets them to zero. */
  private static QueueCounters gain(QueueCounters before, QueueCounters after) {
    QueueCounters gain = after.minus(before);
    return gain.transmitBytes() < 0 || gain.droppedPackets() < 0 || gain.markedPackets() < 0
        ? after
        : gain;
  }
}
