package dev.weir.server.internal.driver;

import dev.weir.server.SwitchStatus.Forwarding;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The result of one check of a switch's data plane.
 *
 * @param whyDown for each port that it found to be down
 * @param unknownPorts those whose state cannot be read
 * @param slowPorts those that wait for a link that is slower than they are
 */
public record Diagnosis(
    Verdict verdict,
    Map<Integer, String> whyDown,
    Set<Integer> unknownPorts,
    Set<Integer> slowPorts) {
  /** Whether the switch forwards; and why not, or why that is unknown. */
  public record Verdict(Forwarding forwarding, Optional<String> reason) {
    public static final Verdict FORWARDS = new Verdict(Forwarding.YES, Optional.empty());

    public static Verdict stopped(String reason) {
      return new Verdict(Forwarding.NO, Optional.of(reason));
    }

    public static Verdict unknown(String reason) {
      return new Verdict(Forwarding.UNKNOWN, Optional.of(reason));
    }
  }

  /** A diagnosis that finds nothing wrong with any port. */
  public static Diagnosis of(Verdict verdict) {
    return new Diagnosis(verdict, Map.of(), Set.of(), Set.of());
  }
}
