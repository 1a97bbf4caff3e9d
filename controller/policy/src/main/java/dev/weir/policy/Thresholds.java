package dev.weir.policy;

import com.google.common.collect.ImmutableList;
import com.google.common.primitives.Longs;
import dev.weir.policy.internal.admission.AdmissionScheme;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The formulas that turn a profile into thresholds, in bytes. */
public final class Thresholds {
  private Thresholds() {}

  /** As {@link #shares(Profile, Mtu)}, at the default MTU. */
  public static List<Long> shares(Profile profile) {
    return shares(profile, Mtu.DEFAULT);
  }

  /**
   * Each queue's S: the buffer less headroom, by weight. The bytes that rounding leaves go to the
   * largest remainders, and among equals to the lowest queue.
   */
  public static List<Long> shares(Profile profile, Mtu mtu) {
    long buffer = profile.buffer().count();
    long total = buffer - AdmissionScheme.of(profile.admission()).headroom(buffer, mtu);
    int weights = profile.totalWeight();
    List<Queue> queues = profile.queues();
    long[] shares = queues.stream().mapToLong(queue -> total * queue.weight() / weights).toArray();
    IntStream.range(0, shares.length)
        .boxed()
        .sorted(Comparator.comparingLong(i -> -(total * queues.get(i).weight() % weights)))
        .limit(total - LongStream.of(shares).sum())
        .forEach(i -> shares[i]++);
    return ImmutableList.copyOf(Longs.asList(shares));
  }

  /** K; empty if it rests on a round-trip time that neither the marking nor the topology gives. */
  public static Optional<Long> standard(Marking marking, BitRate rate, Optional<Duration> rtt) {
    return marking
        .threshold()
        .map(Bytes::count)
        .or(() -> pipe(marking, rate, rtt).map(bytes -> Math.round(bytes * marking.lambda())));
  }

  /**
   * CEDM's K2, the top of a ramp, or else K; empty if K2 rests on a round trip that is not given.
   */
  public static Optional<Long> upper(
      Marking marking, long standard, BitRate rate, Optional<Duration> rtt) {
    if (marking.cedm().isEmpty()) {
      return Optional.of(marking.ramp().map(ramp -> ramp.max().count()).orElse(standard));
    }
    return marking
        .cedm()
        .get()
        .k2()
        .map(Bytes::count)
        .or(
            () ->
                pipe(marking, rate, rtt)
                    .map(bytes -> Math.round(second((double) standard, bytes))));
  }

  /** C times RTT, in bytes. The marking's round trip takes precedence over the topology's. */
  private static Optional<Double> pipe(Marking marking, BitRate rate, Optional<Duration> rtt) {
    return marking.rtt().or(() -> rtt).map(rate::bytesIn);
  }

  /** CEDM's K2 for two senders with LSO, from K1 and C times RTT. */
  static double second(double first, double pipe) {
    return 1.25 * first + 0.25 * pipe;
  }

  /** The depth that AFD steers each queue to. */
  public static long afdTarget(Profile profile) {
    return profile
        .admission()
        .target()
        .map(Bytes::count)
        .orElse(profile.buffer().count() / 3 / profile.queues().size());
  }

  /** A queue's part of a threshold, in proportion to its weight. */
  public static long byWeight(Profile profile, int queue, long threshold) {
    return threshold * profile.queues().get(queue).weight() / profile.totalWeight();
  }
}
