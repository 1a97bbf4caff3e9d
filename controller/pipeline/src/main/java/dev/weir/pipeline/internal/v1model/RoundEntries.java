package dev.weir.pipeline.internal.v1model;

import dev.weir.pipeline.Entry;
import dev.weir.pipeline.ManagedPort;
import dev.weir.policy.Mtu;
import dev.weir.policy.Profile;
import dev.weir.policy.internal.scheme.FixedPoint;
import java.util.ArrayList;
import java.util.List;

/** The entries by which {@code round.p4} follows the scheduler and smooths T_round. */
final class RoundEntries {
  private static final double BETA = 0.75;

  /**
   * After this many idle periods less than a hundred-thousandth of T_round is left, so a table miss
   * gives zero.
   */
  private static final int MAX_IDLE_PERIODS = 40;

  private static final int MAX_TURNS = 255;

  private RoundEntries() {}

  static Entry turns(Entry.Builder entry, Profile profile, int queue) {
    long quantum = profile.quantumOf(queue);
    entry.with("quantum", quantum);
    return switch (profile.scheduler()) {
      case DWRR -> entry.with("inverse", FixedPoint.inverse(quantum)).run("weir_dwrr");
      case WRR -> entry.run("weir_wrr");
    };
  }

  /** How many turns the lightest queue may need in order to send one frame. */
  static int maxTurnsForAFrame(Profile profile) {
    return (int) (Mtu.MAX.frameBytes() / profile.quantum().count()) + 1;
  }

  /** The powers of beta, which all the ports of a switch share. */
  static List<Entry> forSwitch(List<ManagedPort> ports) {
    List<Entry> entries = new ArrayList<>();
    // A sample covers two frames' turns when the end of the first frame's was not foreseen.
    int turns = ports.stream().mapToInt(p -> 2 * maxTurnsForAFrame(p.profile())).max().orElse(0);
    for (int n = 1; n <= Math.min(turns, MAX_TURNS); n++) {
      double keep = StrictMath.pow(BETA, n);
      entries.add(
          Entry.in("weir_smoothing")
              .match("turns", n)
              .with("keep", FixedPoint.fraction(keep))
              .with("gain", FixedPoint.fraction((1 - keep) / n))
              .run("weir_smooth"));
    }
    for (int n = 1; n <= MAX_IDLE_PERIODS && !ports.isEmpty(); n++) {
      entries.add(
          Entry.in("weir_idle_decay")
              .match("periods", n)
              .with("keep", FixedPoint.fraction(StrictMath.pow(BETA, n)))
              .run("weir_decay"));
    }
    return entries;
  }
}
