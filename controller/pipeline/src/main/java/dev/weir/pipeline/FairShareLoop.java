package dev.weir.pipeline;

import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.primitives.Doubles;
import dev.weir.policy.Admission;
import dev.weir.policy.Bytes;
import dev.weir.policy.MaxMin;
import dev.weir.policy.Profile;
import dev.weir.policy.Tenant;
import dev.weir.policy.Thresholds;
import java.nio.ByteBuffer;
import java.util.Arrays;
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

  /** A tenant that has not reported for so many intervals has stopped, and is forgotten. */
  private static final int SILENT_INTERVALS = 8;

  /**
   * AFD's a1 and a2 (equation 2), which here steer the total that a queue's tenants share, so that
   * the loop's gain does not depend on their number. They are small, for it acts two intervals
   * late.
   */
  private static final double A1 = 0.28;

  private static final double A2 = 0.25;

  /** How far above the port's own rate that total may drift while the queue is short. */
  private static final double MOST_TOTAL = 1.1;

  /** What one tenant is doing at this port. */
  public record Usage(String tenant, int queue, double arrivalBps, double fairBps, double excess) {}

  private static final class Meter {
    int total;
    long reportedAt;
    int queue;
    double arrivals = Double.NaN;
    double fair = Double.POSITIVE_INFINITY;

    double excess() {
      return arrivals > fair ? 1 - fair / arrivals : 0;
    }
  }

  private final Tenancy.Metered metered;
  private final List<Tenant> tenants;
  private final Profile profile;
  private final long intervalMicros;
  private final double capacity;
  private final Map<Integer, Meter> meters = new TreeMap<>();
  private final long[] depths = new long[Profile.MOST_QUEUES];
  private final long[] oldDepths = new long[Profile.MOST_QUEUES];
  private final double[] totals = new double[Profile.MOST_QUEUES];
  private long steppedAt;

  public FairShareLoop(Tenancy.Metered metered, List<Tenant> tenants) {
    this.metered = metered;
    this.tenants = tenants;
    profile = metered.port().profile();
    intervalMicros = metered.interval().toNanos() / 1000;
    capacity = metered.port().rate().bytesIn(metered.interval());
    Arrays.fill(totals, capacity);
  }

  /** Whether this loop is the one for that port with those tenants. */
  public boolean serves(Tenancy.Metered port, List<Tenant> listed) {
    return metered.equals(port) && tenants.equals(listed);
  }

  /** Takes in a tenant's report, and gives the packet-out that answers it. */
  public Optional<byte[]> onUsage(Message header, byte[] packet) {
    ByteBuffer in = Message.body(packet);
    if (in.remaining() < USAGE_BYTES) {
      return Optional.empty();
    }
    long now = header.sequence() & CLOCK_MASK;
    int cell = in.getInt();
    return onCount(
            cell,
            now,
            in.getInt(),
            Integer.toUnsignedLong(in.getInt()),
            in.get() & (Profile.MOST_QUEUES - 1))
        .map(
            excess ->
                new Message(Message.Kind.EXCESS, header.port(), now)
                    .begin(Integer.BYTES + Short.BYTES)
                    .putInt(cell)
                    .putShort(excess.shortValue())
                    .array());
  }

  /**
   * Takes in the running total of a tenant's bytes, as it was at a time in microseconds, with its
   * queue and that queue's depth. Gives its excess as a part of 2^16, unless the count is stale.
   */
  public synchronized Optional<Integer> onCount(
      int cell, long now, int total, long depth, int queue) {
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
      double kept = Math.pow(1 - BETA, intervals);
      meter.arrivals =
          Double.isNaN(meter.arrivals) ? sample : kept * meter.arrivals + (1 - kept) * sample;
    } else {
      return Optional.empty();
    }
    meter.total = total;
    meter.reportedAt = now;
    meter.queue = queue;
    depths[queue] = depth;
    if (Math.abs(intervalsSince(steppedAt, now)) >= 1) {
      step(now);
    }
    return Optional.of(Math.min(EXCESS_ONE - 1, (int) (meter.excess() * EXCESS_ONE)));
  }

  /**
   * The tenants that were sending at the last step. A fair share is infinite where none applies.
   */
  public synchronized List<Usage> usages() {
    double toBps = 8e6 / intervalMicros;
    return Maps.filterValues(meters, meter -> !Double.isNaN(meter.arrivals)).entrySet().stream()
        .map(
            entry -> {
              Meter meter = entry.getValue();
              return new Usage(
                  tenant(entry.getKey()).map(Tenant::name).orElse(""),
                  meter.queue,
                  meter.arrivals * toBps,
                  meter.fair * toBps,
                  meter.excess());
            })
        .toList();
  }

  private void step(long now) {
    steppedAt = now;
    meters.values().removeIf(meter -> isSilent(meter, now));
    meters.values().forEach(meter -> meter.fair = Double.POSITIVE_INFINITY);
    boolean dropping = profile.admission().scheme() == Admission.Scheme.AFD;
    long active = dropping ? 0 : profile.notification().orElseThrow().active().count();
    Multimaps.index(
            Maps.filterValues(meters, meter -> meter.arrivals > active).entrySet(),
            entry -> entry.getValue().queue)
        .asMap()
        .forEach((queue, members) -> share(queue, List.copyOf(members), dropping));
  }

  private void share(int queue, List<Map.Entry<Integer, Meter>> members, boolean dropping) {
    double[] weights = new double[members.size()];
    double[] limits = new double[members.size()];
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      Optional<Tenant> tenant = tenant(members.get(i).getKey());
      double arrivals = members.get(i).getValue().arrivals;
      double cap =
          tenant
              .flatMap(Tenant::cap)
              .map(rate -> rate.bytesIn(metered.interval()))
              .orElse(Double.POSITIVE_INFINITY);
      weights[i] = tenant.map(Tenant::weight).orElse(1);
      // AFD has only the queue to go by, so what a light tenant leaves is handed on at once.
      limits[i] = dropping ? Math.min(cap, arrivals) : cap;
      sum += arrivals;
    }
    double[] shares = MaxMin.shares(dropping ? steer(queue) : sum, weights, limits);
    for (int i = 0; i < shares.length; i++) {
      Meter meter = members.get(i).getValue();
      meter.fair = dropping && shares[i] >= meter.arrivals ? Double.POSITIVE_INFINITY : shares[i];
    }
  }

  private double steer(int queue) {
    long target = Thresholds.afdTarget(profile);
    double total = totals[queue] - A1 * (depths[queue] - target) + A2 * (oldDepths[queue] - target);
    oldDepths[queue] = depths[queue];
    totals[queue] =
        Doubles.constrainToRange(total, Math.min(Bytes.FRAME, capacity), MOST_TOTAL * capacity);
    return totals[queue];
  }

  private Optional<Tenant> tenant(int number) {
    return number == 0 ? Optional.empty() : Optional.of(tenants.get(number - 1));
  }

  /** A clock that has gone far back means that the switch has started afresh. */
  private boolean isSilent(Meter meter, long now) {
    return Math.abs(intervalsSince(meter.reportedAt, now)) > SILENT_INTERVALS;
  }

  /** Negative if {@code then} is the later. The switch's clock has 48 bits. */
  private double intervalsSince(long then, long now) {
    return (double) ((now - then) << Short.SIZE >> Short.SIZE) / intervalMicros;
  }
}
