package dev.weir.pipeline.internal.share;

import dev.weir.policy.MaxMin;
import dev.weir.policy.Mtu;
import dev.weir.policy.Queue;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The share, the due and the standing of each queue of a port. Shares, demands and dues are parts
 * of the port's rate, in the order of the queues.
 */
public final class FairShares {
  /**
   * A port counts as full from this fraction of its rate. One queue's gain is then another's loss.
   */
  public static final double FULL = 0.9;

  /** A sender that gets this many packets through, and loses none, is not waiting out a timeout. */
  public static final int FLOWING_PACKETS = 100;

  /** A queue that gets less than this fraction of its due is starved. */
  private static final double STARVED = 0.8;

  /**
   * A queue is shut out if a strict queue leaves it less than this fraction of its due by weight
   * alone.
   */
  private static final double SHUT_OUT = 0.2;

  /**
   * A queue that is within this fraction of the link's rate of its due counts as fair, unless it
   * gets less than half of its due.
   */
  private static final double NOTICEABLE = 0.02;

  /** What one queue got, would have taken, and is owed. */
  public record Use(Queue queue, double share, double demand, double due) {}

  /**
   * With a starved queue, {@code shutOutBy} names the strict queue that leaves it next to nothing.
   */
  public record Verdict(Standing standing, Optional<String> shutOutBy) {}

  private FairShares() {}

  /**
   * Each queue's part of the bytes that the line can carry in the time. A frame is counted as it
   * begins, so up to one frame past the line's capacity has yet to be sent, and is left out.
   */
  public static double[] shares(double[] sentBytes, double capacityBytes, Mtu mtu) {
    double sent = DoubleStream.of(sentBytes).sum();
    if (sent == 0 || capacityBytes == 0) {
      return new double[sentBytes.length];
    }
    double unsent = Math.min(Math.max(0, sent - capacityBytes), mtu.frameBytes());
    return DoubleStream.of(sentBytes)
        .map(bytes -> bytes * (1 - unsent / sent) / capacityBytes)
        .toArray();
  }

  /**
   * Whether a port shows that it holds a queue back: by drops or marks, or by a backlog that does
   * not move.
   */
  public static boolean isHeldBack(long dropsAndMarks, double depthBytes, long sentBytes) {
    return dropsAndMarks > 0 || depthBytes > sentBytes;
  }

  /** Strict queues get their demands first, and the others weighted max-min shares of the rest. */
  public static List<Use> dues(List<Queue> queues, double[] shares, double[] demands) {
    double[] strict = new double[queues.size()];
    double[] limits = new double[queues.size()];
    double left = 1;
    for (int id = 0; id < limits.length; id++) {
      strict[id] = queues.get(id).strict() ? Math.min(demands[id], left) : 0;
      limits[id] = queues.get(id).strict() ? 0 : demands[id];
      left -= strict[id];
    }
    double[] weighted =
        MaxMin.shares(left, queues.stream().mapToDouble(Queue::weight).toArray(), limits);
    return IntStream.range(0, limits.length)
        .mapToObj(
            id ->
                new Use(
                    queues.get(id),
                    shares[id],
                    Math.min(1, demands[id]),
                    strict[id] + weighted[id]))
        .toList();
  }

  public static List<Verdict> judge(List<Use> uses) {
    boolean full = uses.stream().mapToDouble(Use::share).sum() >= FULL;
    double[] byWeight =
        MaxMin.shares(
            1,
            uses.stream().mapToDouble(use -> use.queue().weight()).toArray(),
            uses.stream().mapToDouble(Use::demand).toArray());
    Verdict[] verdicts = new Verdict[uses.size()];
    for (int id = 0; id < verdicts.length; id++) {
      Use use = uses.get(id);
      Optional<String> shutOutBy =
          full && Math.max(use.share(), use.due()) < SHUT_OUT * byWeight[id]
              ? heaviestAhead(uses, id)
              : Optional.empty();
      verdicts[id] =
          new Verdict(
              shutOutBy.isPresent() || (full && lacks(use))
                  ? Standing.STARVED
                  : use.demand() > 0 ? Standing.FAIR : Standing.IDLE,
              shutOutBy);
    }
    List<Verdict> starved =
        Arrays.stream(verdicts).filter(verdict -> verdict.standing() == Standing.STARVED).toList();
    for (int id = 0; id < verdicts.length && !starved.isEmpty(); id++) {
      Use use = uses.get(id);
      Optional<String> name = Optional.of(use.queue().name());
      boolean hogs =
          use.share() - use.due() > NOTICEABLE
              || starved.stream().anyMatch(verdict -> verdict.shutOutBy().equals(name));
      if (hogs && verdicts[id].standing() != Standing.STARVED) {
        verdicts[id] = new Verdict(Standing.HOGGING, Optional.empty());
      }
    }
    return List.of(verdicts);
  }

  private static boolean lacks(Use use) {
    return use.share() < STARVED * use.due()
        && (use.due() - use.share() > NOTICEABLE || use.share() < use.due() / 2);
  }

  /** Of the strict queues that are served before this one, the one that sends most. */
  private static Optional<String> heaviestAhead(List<Use> uses, int id) {
    return uses.subList(0, uses.get(id).queue().strict() ? id : uses.size()).stream()
        .filter(use -> use.queue().strict() && use.share() > 0)
        .max(Comparator.comparingDouble(Use::share))
        .map(use -> use.queue().name());
  }
}
