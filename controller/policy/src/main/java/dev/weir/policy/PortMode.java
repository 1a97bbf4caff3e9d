package dev.weir.policy;

import java.util.Optional;

/**
 * What a topology says that a port is opened at, apart from the rate that it is shaped to.
 *
 * @param speed empty for the slowest that carries the port's rate
 * @param fec empty for the default one at that speed
 */
public record PortMode(Optional<BitRate> speed, Optional<Fec> fec) {
  /** The mode of a port for which the topology gives neither. */
  public static final PortMode DEFAULT = new PortMode(Optional.empty(), Optional.empty());

  /** Forward error correction: none, Fire code (also called BASE-R), or Reed-Solomon. */
  public enum Fec {
    NONE,
    FC,
    RS
  }

  /**
   * A mode as a Tofino carries it out.
   *
   * @param lanes how many of its cage's lanes the port takes, from its own upwards
   * @param narrow whether that is fewer lanes than the SDE's default for this speed
   */
  public record Resolved(BitRate speed, Fec fec, int lanes, boolean narrow) {
    public int gigabits() {
      return (int) (speed.bitsPerSecond() / 1_000_000_000);
    }
  }
}
