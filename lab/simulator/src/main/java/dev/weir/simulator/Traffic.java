package dev.weir.simulator;

import dev.weir.policy.BitRate;
import dev.weir.policy.Bytes;
import dev.weir.policy.Internal;
import dev.weir.simulator.internal.net.Headers;
import dev.weir.simulator.internal.transport.TransportModel;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * Flows from some hosts to one, reported together.
 *
 * @param flows from each sender
 * @param pcp if given, frames carry a VLAN tag with this priority
 * @param rate of each UDP flow; empty for the rate of the sender's link
 * @param frameBytes of a full frame, without tags
 * @param transfer empty for flows that send until they are stopped
 */
public record Traffic(
    String name,
    List<String> from,
    String to,
    int flows,
    Transport transport,
    int dscp,
    OptionalInt pcp,
    Optional<BitRate> rate,
    Duration start,
    Optional<Duration> stop,
    int frameBytes,
    Optional<Transfer> transfer,
    Habits habits,
    Pattern pattern) {

  /**
   * What goes beyond some senders, one receiver and one class.
   *
   * @param receivers if not empty, each flow goes to one of these, at random
   * @param dscps if not empty, each flow takes one of these, at random
   * @param incast whether all senders begin each transfer together, and it ends with the last
   * @param request what the receiver sends first, to ask for each transfer
   * @param count after so many flows, no more begin
   */
  public record Pattern(
      List<String> receivers,
      List<Integer> dscps,
      Optional<Load> load,
      boolean incast,
      Optional<Bytes> request,
      Optional<Long> count) {
    public static final Pattern PLAIN =
        new Pattern(
            List.of(), List.of(), Optional.empty(), false, Optional.empty(), Optional.empty());
  }

  /** Flows of random sizes that begin at random, and offer this much payload in all. */
  public record Load(Workload sizes, double bitsPerSecond) {}

  /** The parameters of simulated TCP. */
  public record Tuning(int initialWindow, Duration leastTimeout, double dctcpGain) {
    public static final Tuning DEFAULT = new Tuning(10, Duration.ofMillis(5), 1.0 / 16);

    /** Another name for {@link #DEFAULT}. */
    public static final Tuning USUAL = DEFAULT;
  }

  /** Flows of one size. With {@code every}, new ones begin at random, that far apart on average. */
  public record Transfer(Bytes size, Optional<Duration> every) {}

  /**
   * What simulated TCP hosts do besides the plain protocol.
   *
   * @param coalesce for how long a receiver gathers segments before it answers them all
   */
  public record Habits(
      boolean lso, boolean delayedAck, Duration coalesce, Optional<Tagging> pias, Tuning tuning) {
    public static final Habits NONE = new Habits(false, false, Duration.ZERO, Optional.empty());

    public Habits(boolean lso, boolean delayedAck, Duration coalesce, Optional<Tagging> pias) {
      this(lso, delayedAck, coalesce, pias, Tuning.DEFAULT);
    }
  }

  /** PIAS in the host: a flow's first bytes carry another DSCP. */
  public record Tagging(int dscp, Bytes threshold) {}

  public Traffic {
    from = List.copyOf(from);
  }

  /** Traffic of the plain pattern. */
  public Traffic(
      String name,
      List<String> from,
      String to,
      int flows,
      Transport transport,
      int dscp,
      OptionalInt pcp,
      Optional<BitRate> rate,
      Duration start,
      Optional<Duration> stop,
      int frameBytes,
      Optional<Transfer> transfer,
      Habits habits) {
    this(
        name,
        from,
        to,
        flows,
        transport,
        dscp,
        pcp,
        rate,
        start,
        stop,
        frameBytes,
        transfer,
        habits,
        Pattern.PLAIN);
  }

  /** Whether its flows end, and so have completion times. */
  public boolean completes() {
    return transfer.isPresent() || pattern.load().isPresent();
  }

  @Internal
  public List<String> receivers() {
    return pattern.receivers().isEmpty() ? List.of(to) : pattern.receivers();
  }

  @Internal
  public List<Integer> dscps() {
    return pattern.dscps().isEmpty() ? List.of(dscp) : pattern.dscps();
  }

  Traffic scaled(double factor) {
    Optional<Transfer> slower =
        transfer.map(
            each ->
                new Transfer(
                    each.size(),
                    each.every()
                        .map(
                            gap ->
                                Duration.ofNanos(
                                    Math.max(1, Math.round(gap.toNanos() / factor))))));
    return new Traffic(
        name,
        from,
        to,
        flows,
        transport,
        dscp,
        pcp,
        rate.map(each -> each.times(factor)),
        start,
        stop,
        frameBytes,
        slower,
        habits,
        new Pattern(
            pattern.receivers(),
            pattern.dscps(),
            pattern.load().map(load -> new Load(load.sizes(), load.bitsPerSecond() * factor)),
            pattern.incast(),
            pattern.request(),
            pattern.count()));
  }

  public boolean isActiveAt(Duration time) {
    return start.compareTo(time) <= 0 && stop.map(end -> time.compareTo(end) < 0).orElse(true);
  }

  /** The total paced rate of one sender's flows; infinite if they are not paced. */
  @Internal
  public double pacedBitsPerSecond() {
    return rate.filter(any -> !completes())
        .map(each -> (double) each.bitsPerSecond() * flows)
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** The payload of a full frame. */
  @Internal
  public int payloadBytes() {
    return frameBytes - untaggedHeaderBytes();
  }

  /** What each frame carries besides its payload. */
  @Internal
  public int headerBytes() {
    return untaggedHeaderBytes()
        + (pcp.isPresent() ? Headers.TAG_BYTES : 0)
        + (TransportModel.of(transport).hasReactionPoint() ? Headers.TAG_BYTES : 0);
  }

  private int untaggedHeaderBytes() {
    return Headers.ETHERNET_BYTES
        + Headers.IP_BYTES
        + (transport.isTcp() ? Headers.TCP_BYTES : Headers.UDP_BYTES);
  }
}
