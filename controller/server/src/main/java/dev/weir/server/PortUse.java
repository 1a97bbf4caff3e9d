package dev.weir.server;

import dev.weir.pipeline.ManagedPort;
import dev.weir.policy.MaxMin;
import dev.weir.policy.Queue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** How a port has lately been shared, and whether that was fair. */
record PortUse(ManagedPort port, List<QueueUse> queues) {
  /** From here up, one queue's gain is another's loss. */
  private static final double FULL = 0.9;

  private static final double STARVED = 0.8;

  /** Less of the link than this is not worth a verdict. */
  private static final double NOTICEABLE = 0.02;

  enum Standing {
    IDLE,
    FAIR,
    STARVED,
    HOGGING
  }

  /** The {@code share} and the {@code due} are parts of the port's rate. */
  record QueueUse(
      QueueCounters total,
      double share,
      double due,
      double droppedPps,
      double markedPps,
      Standing standing) {}

  static PortUse of(
      ManagedPort port, List<QueueCounters> before, List<QueueCounters> after, Duration time) {
    List<Queue> queues = port.profile().queues();
    int count = queues.size();
    double perSecond = time.isZero() ? 0 : 1e9 / time.toNanos();
    List<QueueCounters> gains =
        IntStream.range(0, count).mapToObj(id -> gain(before.get(id), after.get(id))).toList();
    double[] shares =
        gains.stream()
            .mapToDouble(gain -> gain.transmitBytes() * 8 * perSecond / port.rate().bitsPerSecond())
            .toArray();
    double busy = DoubleStream.of(shares).sum();
    double[] dues = busy < FULL ? shares : dues(queues, gains, shares, busy);
    IntPredicate starved =
        id -> shares[id] < STARVED * dues[id] && dues[id] - shares[id] > NOTICEABLE;
    boolean hurt = IntStream.range(0, count).anyMatch(starved);
    List<QueueUse> uses = new ArrayList<>();
    for (int id = 0; id < count; id++) {
      QueueCounters gain = gains.get(id);
      Standing standing =
          starved.test(id)
              ? Standing.STARVED
              : hurt && shares[id] - dues[id] > NOTICEABLE
                  ? Standing.HOGGING
                  : gain.equals(QueueCounters.ZERO) ? Standing.IDLE : Standing.FAIR;
      uses.add(
          new QueueUse(
              after.get(id),
              shares[id],
              dues[id],
              gain.droppedPackets() * perSecond,
              gain.markedPackets() * perSecond,
              standing));
    }
    return new PortUse(port, uses);
  }

  double busy() {
    return queues.stream().mapToDouble(QueueUse::share).sum();
  }

  /** Whether any packet has come since the pipeline was pushed. */
  boolean hasBeenUsed() {
    return queues.stream().anyMatch(queue -> !queue.total().equals(QueueCounters.ZERO));
  }

  /** A pipeline's push sets the counters to zero. */
  private static QueueCounters gain(QueueCounters before, QueueCounters after) {
    QueueCounters gain = after.minus(before);
    return gain.transmitBytes() < 0 || gain.droppedPackets() < 0 || gain.markedPackets() < 0
        ? after
        : gain;
  }

  /** Counters do not show demand, but a queue that has drops or marks would take more. */
  private static double[] dues(
      List<Queue> queues, List<QueueCounters> gains, double[] shares, double capacity) {
    double[] dues = new double[shares.length];
    double[] limits = new double[shares.length];
    double left = capacity;
    for (int id = 0; id < shares.length; id++) {
      if (queues.get(id).strict()) {
        dues[id] = shares[id];
        left -= shares[id];
      } else {
        limits[id] =
            gains.get(id).droppedPackets() + gains.get(id).markedPackets() > 0
                ? capacity
                : shares[id];
      }
    }
    double[] fair =
        MaxMin.shares(left, queues.stream().mapToDouble(Queue::weight).toArray(), limits);
    Arrays.setAll(dues, id -> dues[id] + fair[id]);
    return dues;
  }
}
