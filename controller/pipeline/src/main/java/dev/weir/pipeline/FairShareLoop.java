package dev.weir.pipeline;

import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import dev.weir.policy.MaxMin;
import dev.weir.policy.Profile;
import dev.weir.policy.Tenant;
import dev.weir.policy.Thresholds;
import dev.weir.policy.internal.admission.AdmissionScheme;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The periodic step of AFD and AF-QCN for one port (AF-QCN, sections II-B and III-A): estimates
 * each tenant's arrivals M, finds its fair share, and gives the data plane its excess.
 *
 * <p>Tenants report for themselves, and the switch's clock in their reports drives the steps, so
 * this needs no timer and runs alike in real and in virtual time. Shares are among the tenants of a
 * queue.
 */
public final class FairShareLoop {
  private static final double BETA = 0.125;
  private static final int USAGE_BYTES = 13;
  private static final int EXCESS_ONE = 1 << 16;
  private static final long CLOCK_MASK = (1L << 48) - 1;

  /** A tenant that has not reported for this many intervals has stopped, and is forgotten. */
  private static final int SILENT_INTERVALS = 64;

  /**
   * A tenant counts as active once it sends this fraction of its weighted share of the line, if
   * that is below the policy's threshold. Otherwise no tenant of a slow or crowded port would ever
   * be active.
   */
  private static final double ACTIVE_PART = 0.125;

  /**
   * AFD's a1 and a2 (equation 2), which here steer the total that a queue's tenants share, so that
   * the loop's gain does not depend on their number. They are small, because the loop acts two
   * intervals late.
   */
  private static final double A1 = 0.28;

  private static final double A2 = 0.25;

  /** How far above the port's own rate that total may drift while the queue is short. */
  private static final double MAX_TOTAL = 1.1;

  /**
   * With the paper's D alone, shares stay far from the weights when tenants are slow or many. So
   * under AF-QCN this fraction of a tenant's shortfall builds up at each step, and reduces its
   * feedback.
   */
  private static final double INTEGRAL_GAIN = 0.01;

  /**
   * A tenant this far above its fair share has sped up, and loses the relief that it has built up.
   */
  private static final double SURGE = 0.25;

  /**
   * Under half of the largest Fb, so that a queue that is about to overflow still slows everyone.
   */
  private static final int MAX_RELIEF = 31;

  /** What one tenant is doing at this port. */
  public record Usage(String tenant, int queue, double arrivalBps, double fairBps, double excess) {}

  private static final class Meter {
    int total;
    long reportedAt;
    int queue;

    /** M as of the last report. */
    double estimate;

    /** M now. Each step counts the intervals without a report as empty. */
    double arrivals;

    double fair = Double.POSITIVE_INFINITY;
    boolean atCap;

    /**
     * Whether it is its queue's only active tenant. Its fair share is then its own M, and grows
     * with that between steps.
     */
    boolean hasAll;

    /** AF-QCN's integral term, from -1 to 0. Above 0 it would hold the queue below Qeq. */
    double integral;

    /** The paper's D, as a part of 2^16. */
    int excess() {
      return Ints.constrainToRange((int) (error() * EXCESS_ONE), 0, EXCESS_ONE - 1);
    }

    void integrate() {
      boolean restarts = Double.isInfinite(fair) || (integral < 0 && error() > SURGE);
      integral = restarts ? 0 : Doubles.constrainToRange(integral + INTEGRAL_GAIN * error(), -1, 0);
    }

    /** What AF-QCN takes off the Fb of a tenant that stays below its fair share. */
    int relief() {
      return Ints.constrainToRange((int) (-(error() + integral) * (MAX_RELIEF + 1)), 0, MAX_RELIEF);
    }

    /** How far it is above its fair share, from -1 to 1. Above it, this is the paper's D. */
    double error() {
      return Double.isFinite(fair) && !hasAll ? (arrivals - fair) / Math.max(arrivals, fair) : 0;
    }
  }

  private final Tenancy.Metered metered;
  private final List<Tenant> tenants;
  private final Profile profile;
  private final long intervalMicros;
  private final double capacity;
  private final boolean dropping;
  private final Map<Integer, Meter> meters = new TreeMap<>();

  /** The queue in which each capped tenant was last seen, however long it has been silent. */
  private final Map<Integer, Integer> cappedQueues = new TreeMap<>();

  private final long[] depths = new long[Profile.MAX_QUEUES];
  private final long[] oldDepths = new long[Profile.MAX_QUEUES];
  private final double[] totals = new double[Profile.MAX_QUEUES];
  private long steppedAt;

  public FairShareLoop(Tenancy.Metered metered, List<Tenant> tenants) {
    this.metered = metered;
    this.tenants = tenants;
    profile = metered.port().profile();
    intervalMicros = metered.interval().toNanos() / 1000;
    capacity = metered.port().rate().bytesIn(metered.interval());
    dropping = AdmissionScheme.of(profile.admission()).dropsByTenant();
    Arrays.fill(totals, capacity);
  }

  /** Whether this loop is the one for that port with those tenants. */
  public boolean serves(Tenancy.Metered port, List<Tenant> listed) {
    return metered.equals(port) && tenants.equals(listed);
  }

  /** Takes in a tenant's report, and gives the packet-out that answers it. */
  public synchronized Optional<byte[]> onUsage(Message header, byte[] packet) {
    ByteBuffer in = Message.body(packet);
    if (in.remaining() < USAGE_BYTES) {
      return Optional.empty();
    }
    long now = header.sequence() & CLOCK_MASK;
    int cell = in.getInt();
    // Under AFD the data plane holds a tenant to its cap, and must not drop for that twice.
    return count(
            cell,
            now,
            in.getInt(),
            Integer.toUnsignedLong(in.getInt()),
            in.get() & (Profile.MAX_QUEUES - 1))
        .map(
            meter ->
                new Message(Message.Kind.EXCESS, header.port(), now)
                    .begin(Integer.BYTES + Short.BYTES)
                    .putInt(cell)
                    .putShort((short) (dropping && meter.atCap ? 0 : meter.excess()))
                    .put(Message.SPARE_BYTE, (byte) meter.relief())
                    .array());
  }

  /**
   * Takes in the running total of a tenant's bytes, as it was at a time in microseconds, with its
   * queue and that queue's depth. Gives its excess as a part of 2^16, unless the count is stale.
   */
  public synchronized Optional<Integer> onCount(
      int cell, long now, int total, long depth, int queue) {
    return count(cell, now, total, depth, queue).map(Meter::excess);
  }

  private Optional<Meter> count(int cell, long now, int total, long depth, int queue) {
    int number = cell - metered.firstCell();
    if (number < 0 || number > tenants.size()) {
      return Optional.empty();
    }
    Meter meter = meters.get(number);
    if (meter == null || isSilent(meter, now)) {
      meter = new Meter();
      meters.put(number, meter);
    } else if (intervalsSince(meter.reportedAt, now) > 0) {
      double intervals = intervalsSince(meter.reportedAt, now);
      double sample = Integer.toUnsignedLong(total - meter.total) / intervals;
      double kept = StrictMath.pow(1 - BETA, intervals);
      meter.estimate = kept * meter.estimate + (1 - kept) * sample;
      meter.arrivals = meter.estimate;
    } else {
      return Optional.empty();
    }
    meter.total = total;
    meter.reportedAt = now;
    meter.queue = queue;
    depths[queue] = depth;
    if (dropping && Double.isFinite(cap(number))) {
      cappedQueues.put(number, queue);
    }
    if (Math.abs(intervalsSince(steppedAt, now)) >= 1) {
      step(now);
    }
    return Optional.of(meter);
  }

  /**
   * The tenants that were sending at the last step. A fair share is infinite where none applies.
   */
  public synchronized List<Usage> usages() {
    double toBps = 8e6 / intervalMicros;
    return Maps.filterValues(meters, meter -> meter.arrivals > 0).entrySet().stream()
        .map(
            entry -> {
              Meter meter = entry.getValue();
              return new Usage(
                  tenant(entry.getKey()).map(Tenant::name).orElse(""),
                  meter.queue,
                  meter.arrivals * toBps,
                  meter.fair * toBps,
                  (double) meter.excess() / EXCESS_ONE);
            })
        .toList();
  }

  /**
   * The most that a queue can take, in bits a second, if AFD holds some of its tenants to their
   * caps. A tenant without a cap counts at its present rate, or as unlimited if it is above its
   * fair share.
   */
  public synchronized double capBps(int queue) {
    if (!cappedQueues.containsValue(queue)) {
      return Double.POSITIVE_INFINITY;
    }
    double bytes =
        Maps.filterValues(cappedQueues, own -> own == queue).keySet().stream()
            .mapToDouble(this::cap)
            .sum();
    for (Meter meter :
        Maps.filterKeys(meters, number -> !cappedQueues.containsKey(number)).values()) {
      if (meter.queue == queue) {
        bytes += meter.excess() > 0 ? Double.POSITIVE_INFINITY : meter.arrivals;
      }
    }
    return bytes * 8e6 / intervalMicros;
  }

  private void step(long now) {
    steppedAt = now;
    meters.values().removeIf(meter -> isSilent(meter, now));
    for (Meter meter : meters.values()) {
      // A tenant that is sending reports at least once in two intervals.
      double missed = Math.max(0, intervalsSince(meter.reportedAt, now) - 2);
      meter.arrivals = meter.estimate * StrictMath.pow(1 - BETA, missed);
      meter.fair = Double.POSITIVE_INFINITY;
      meter.atCap = false;
    }
    Multimaps.index(
            Maps.filterValues(meters, meter -> meter.arrivals > 0).entrySet(),
            entry -> entry.getValue().queue)
        .asMap()
        .forEach(
            (queue, senders) -> share(queue, dropping ? List.copyOf(senders) : active(senders)));
    if (!dropping) {
      meters.values().forEach(Meter::integrate);
    }
  }

  /** Remark 3: mice take no part, so that they do not skew the shares of the long flows. */
  private List<Map.Entry<Integer, Meter>> active(Collection<Map.Entry<Integer, Meter>> senders) {
    double threshold = profile.notification().orElseThrow().active().count();
    double forEachWeight =
        ACTIVE_PART * capacity / senders.stream().mapToInt(sender -> weight(sender.getKey())).sum();
    return senders.stream()
        .filter(
            sender ->
                sender.getValue().arrivals
                    > Math.min(threshold, forEachWeight * weight(sender.getKey())))
        .toList();
  }

  private void share(int queue, List<Map.Entry<Integer, Meter>> members) {
    double[] weights = new double[members.size()];
    double[] limits = new double[members.size()];
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      double arrivals = members.get(i).getValue().arrivals;
      double cap = cap(members.get(i).getKey());
      weights[i] = weight(members.get(i).getKey());
      // AFD steers by the queue's depth alone, so what a light tenant leaves goes to the others at
      // once.
      limits[i] = dropping ? Math.min(cap, arrivals) : cap;
      sum += arrivals;
    }
    double[] shares = MaxMin.shares(dropping ? steer(queue) : sum, weights, limits);
    for (int i = 0; i < shares.length; i++) {
      Meter meter = members.get(i).getValue();
      meter.fair = dropping && shares[i] >= meter.arrivals ? Double.POSITIVE_INFINITY : shares[i];
      meter.atCap = shares[i] >= cap(members.get(i).getKey());
      meter.hasAll = !dropping && shares.length == 1 && !meter.atCap;
    }
  }

  private double steer(int queue) {
    long target = Thresholds.afdTarget(profile);
    double total = totals[queue] - A1 * (depths[queue] - target) + A2 * (oldDepths[queue] - target);
    oldDepths[queue] = depths[queue];
    totals[queue] =
        Doubles.constrainToRange(
            total, Math.min(metered.port().mtu().frameBytes(), capacity), MAX_TOTAL * capacity);
    return totals[queue];
  }

  private int weight(int number) {
    return tenant(number).map(Tenant::weight).orElse(1);
  }

  /** A tenant's cap, in bytes for each interval. */
  private double cap(int number) {
    return tenant(number)
        .flatMap(Tenant::cap)
        .map(rate -> rate.bytesIn(metered.interval()))
        .orElse(Double.POSITIVE_INFINITY);
  }

  private Optional<Tenant> tenant(int number) {
    return number == 0 ? Optional.empty() : Optional.of(tenants.get(number - 1));
  }

  /** A clock that has jumped far back means that the switch has restarted. */
  private boolean isSilent(Meter meter, long now) {
    return Math.abs(intervalsSince(meter.reportedAt, now)) > SILENT_INTERVALS;
  }

  /** Negative if {@code then} is the later. The switch's clock has 48 bits. */
  private double intervalsSince(long then, long now) {
    return (double) ((now - then) << Short.SIZE >> Short.SIZE) / intervalMicros;
  }
}
