package dev.weir.simulator.internal.measure;

import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.internal.share.FairShares;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Tenant;
import dev.weir.server.QueueCounters;
import dev.weir.simulator.Network;
import dev.weir.simulator.Traffic;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * What each queue would have taken in an interval: what it got, and if its port held it back, what
 * its senders still had to send, within their tenants' caps.
 */
final class Demands {
  private final List<Traffic> traffic;
  private final Interval interval;
  private final double seconds;
  private final Supplier<TrafficMatrix> matrix;

  /** {@code seconds} is the part of the interval in which there was traffic. */
  Demands(
      List<Traffic> traffic, Interval interval, double seconds, Supplier<TrafficMatrix> matrix) {
    this.traffic = traffic;
    this.interval = interval;
    this.seconds = seconds;
    this.matrix = matrix;
  }

  /** Each queue's demand, as a fraction of the port's rate. */
  double[] at(Endpoint port, ManagedPort managed, double[] shares) {
    double[] demands = shares.clone();
    for (int queue = 0; queue < demands.length; queue++) {
      if (isHeldBack(new Network.QueueId(port, queue))) {
        demands[queue] += unmetBps(port, queue) / managed.rate().bitsPerSecond();
      }
    }
    return demands;
  }

  private boolean isHeldBack(Network.QueueId id) {
    QueueCounters counted = interval.counted(id);
    boolean backedOff =
        interval.after().of(id).droppedPackets() > 0
            && counted.transmitPackets() < FairShares.FLOWING_PACKETS;
    return backedOff
        || FairShares.isHeldBack(
            counted.droppedPackets() + counted.markedPackets(),
            interval.occupancy(id).averageBytes(),
            counted.transmitBytes());
  }

  private double unmetBps(Endpoint port, int queue) {
    double uncapped = 0;
    Map<Tenant, Double> unmet = new HashMap<>();
    Map<Tenant, Double> served = new HashMap<>();
    for (Map.Entry<TrafficMatrix.Crossing, Double> part : matrix.get().at(port).entrySet()) {
      TrafficMatrix.Crossing crossing = part.getKey();
      double lacking =
          crossing.queue() == queue ? part.getValue() * unmetBps(crossing.traffic()) : 0;
      if (crossing.capped().isPresent()) {
        unmet.merge(crossing.capped().get(), lacking, Double::sum);
        served.merge(
            crossing.capped().get(),
            part.getValue() * deliveredBps(crossing.traffic()),
            Double::sum);
      } else {
        uncapped += lacking;
      }
    }
    unmet.replaceAll(
        (tenant, lacking) ->
            Math.min(
                lacking,
                Math.max(
                    0,
                    tenant.cap().orElseThrow().bitsPerSecond()
                        - served.getOrDefault(tenant, 0.0))));
    return uncapped + unmet.values().stream().mapToDouble(Double::doubleValue).sum();
  }

  /**
   * TCP's unmet demand is all that it has not yet delivered. A lost datagram counts only in the
   * interval in which it was sent.
   */
  private double unmetBps(int position) {
    Traffic entry = traffic.get(position);
    double spare = Math.max(0, matrix.get().offeredBps(position) - deliveredBps(position));
    if (!entry.completes()) {
      return entry.isActiveAt(interval.from()) ? spare : 0;
    }
    Network.Delivery counted =
        entry.transport().isTcp()
            ? interval.after().sample().deliveries().get(position)
            : interval.delivered(position);
    return Math.min(
        spare, onTheWire(entry, Math.max(0, counted.offeredBytes() - counted.payloadBytes())));
  }

  private double deliveredBps(int position) {
    return onTheWire(traffic.get(position), interval.delivered(position).payloadBytes());
  }

  private double onTheWire(Traffic entry, long payloadBytes) {
    return 8.0
        * payloadBytes
        / seconds
        * (entry.payloadBytes() + entry.headerBytes())
        / entry.payloadBytes();
  }
}
