package dev.weir.policy;

import com.google.common.base.Splitter;
import dev.weir.policy.internal.syntax.Scalars;
import java.util.List;

/**
 * One end of a link: a port of a switch, or a host, whose only port is 0.
 *
 * @param port for a Tofino's front-panel port such as 1/0, a thousand times its cage plus its lane
 */
public record Endpoint(String node, int port) {
  /** On BMv2 and the embedded switch, port numbers above this are the pipeline's own. */
  public static final int LAST_PORT = 249;

  @Internal public static final int LAST_DEVICE_PORT = 511;
  @Internal public static final int CAGE = 1000;
  private static final int LAST_CAGE = 65;
  private static final int LAST_LANE = 7;

  /**
   * Reads a port number or a front-panel name; throws IllegalArgumentException if it is neither.
   */
  public static int parsePort(String text) {
    List<String> parts = Splitter.on('/').trimResults().limit(2).splitToList(text);
    if (parts.size() == 1) {
      return (int) Scalars.whole(text, 0, LAST_DEVICE_PORT);
    }
    return (int)
        (CAGE * Scalars.whole(parts.get(0), 1, LAST_CAGE)
            + Scalars.whole(parts.get(1), 0, LAST_LANE));
  }

  public static boolean isFrontPanel(int port) {
    return port >= CAGE;
  }

  /** The cage of a front-panel port. */
  public static int cage(int port) {
    return port / CAGE;
  }

  /** The lane of a front-panel port. */
  public static int lane(int port) {
    return port % CAGE;
  }

  /** The message that refuses a front-panel port on a target that is not a Tofino. */
  public static String lacking(Switch.Target target, int port) {
    return "the target "
        + Words.of(target)
        + " has ports from 0 to "
        + LAST_PORT
        + ", and not "
        + portName(port);
  }

  /** A port as a file gives it. */
  public static String portName(int port) {
    return isFrontPanel(port) ? cage(port) + "/" + lane(port) : Integer.toString(port);
  }

  @Override
  public String toString() {
    return node + ":" + portName(port);
  }
}
