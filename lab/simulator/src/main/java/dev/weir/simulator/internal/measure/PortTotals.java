package dev.weir.simulator.internal.measure;

import static dev.weir.simulator.internal.measure.Summary.rounded;

import com.google.common.collect.Streams;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.internal.share.FairShares;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Queue;
import dev.weir.policy.Words;
import dev.weir.server.QueueCounters;
import dev.weir.simulator.Network;
import dev.weir.simulator.Results;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Adds up what one port's queues did. They go by name, since a new policy may give one another id.
 */
final class PortTotals {
  /**
   * Shares, demands and dues are kept as bits, so that each interval is weighted by its capacity.
   */
  private static final class QueueTotals {
    Queue latest;
    QueueCounters counters = QueueCounters.ZERO;
    double byteSeconds;
    long peakBytes;
    double sentBits;
    double demandBits;
    double dueBits;

    QueueTotals(Queue queue) {
      latest = queue;
    }
  }

  private final Endpoint port;
  private final Map<String, QueueTotals> queues = new LinkedHashMap<>();
  private double capacityBits;

  PortTotals(Endpoint port) {
    this.port = port;
  }

  /** {@code seconds} is the part of the interval in which there was traffic. */
  void add(ManagedPort managed, Interval interval, double seconds, Demands demands) {
    double capacity = managed.rate().bitsPerSecond() * seconds;
    capacityBits += capacity;
    List<Queue> listed = managed.profile().queues();
    List<Network.QueueId> ids =
        IntStream.range(0, listed.size()).mapToObj(id -> new Network.QueueId(port, id)).toList();
    double[] shares =
        FairShares.shares(
            ids.stream().mapToDouble(id -> interval.counted(id).transmitBytes()).toArray(),
            capacity / Byte.SIZE,
            managed.mtu());
    Streams.forEachPair(
        ids.stream(),
        FairShares.dues(listed, shares, demands.at(port, managed, shares)).stream(),
        (id, use) -> {
          QueueTotals totals =
              queues.computeIfAbsent(use.queue().name(), name -> new QueueTotals(use.queue()));
          totals.latest = use.queue();
          totals.counters = totals.counters.plus(interval.counted(id));
          totals.byteSeconds += interval.occupancy(id).averageBytes() * interval.seconds();
          totals.peakBytes = Math.max(totals.peakBytes, interval.occupancy(id).peakBytes());
          totals.sentBits += use.share() * capacity;
          totals.demandBits += use.demand() * capacity;
          totals.dueBits += use.due() * capacity;
        });
  }

  List<Results.QueueResult> results(double seconds) {
    List<FairShares.Use> uses =
        queues.values().stream()
            .map(
                totals ->
                    new FairShares.Use(
                        totals.latest,
                        totals.sentBits / capacityBits,
                        totals.demandBits / capacityBits,
                        totals.dueBits / capacityBits))
            .toList();
    return Streams.zip(
            queues.values().stream(),
            FairShares.judge(uses).stream(),
            (totals, verdict) -> result(totals, verdict, seconds))
        .toList();
  }

  private Results.QueueResult result(
      QueueTotals totals, FairShares.Verdict verdict, double seconds) {
    long sent = totals.counters.transmitBytes();
    return new Results.QueueResult(
        port.node(),
        port.port(),
        totals.latest.name(),
        Math.round(capacityBits / seconds),
        Math.round(totals.sentBits / seconds),
        rounded(totals.sentBits / capacityBits),
        rounded(totals.dueBits / capacityBits),
        totals.counters.transmitPackets(),
        totals.counters.droppedPackets(),
        totals.counters.markedPackets(),
        Math.round(totals.byteSeconds / seconds),
        totals.peakBytes,
        sent == 0 ? 0 : rounded(1e6 * totals.byteSeconds / sent),
        Words.of(verdict.standing()),
        verdict.shutOutBy().orElse(null));
  }
}
