package dev.weir.simulator.internal.transport;

import com.google.common.collect.ImmutableMap;
import dev.weir.simulator.Traffic;
import dev.weir.simulator.Transport;

/**
 * How simulated hosts and Linux hosts run a transport. There is no default window, so a new
 * transport cannot run as another by mistake.
 */
public sealed interface TransportModel {
  /** Those that simulated hosts have, by name. */
  final class Simulated {
    public static final ImmutableMap<String, TransportModel> BY_NAME =
        ImmutableMap.of(
            "reno", new Reno(),
            "cubic", new Cubic(),
            "ecn-star", new EcnStar(),
            "dctcp", new Dctcp(),
            "udp", new Udp(),
            "qcn", new Qcn());

    private Simulated() {}
  }

  static TransportModel of(Transport transport) {
    TransportModel known = Simulated.BY_NAME.get(transport.name());
    return known != null ? known : new LinuxOnly(transport.name());
  }

  /** Whether the sender's frames are paced by a QCN reaction point, and carry its tag. */
  default boolean hasReactionPoint() {
    return false;
  }

  /** Whether the file may give it a {@code rate}. */
  default boolean takesRate() {
    return false;
  }

  default boolean usesEcn() {
    return false;
  }

  default boolean isOnLinux() {
    return true;
  }

  /** A TCP, whichever its congestion control. */
  sealed interface Tcp extends TransportModel {
    /** Its name in {@code net.ipv4.tcp_available_congestion_control}. */
    String linuxName();
  }

  /** A TCP that simulated hosts have. */
  sealed interface SimulatedTcp extends Tcp {
    Window newWindow(Traffic.Tuning tuning);

    /**
     * Whether the receiver echoes exactly the segments that were marked, instead of echoing until
     * it sees CWR.
     */
    default boolean echoesEachMark() {
      return false;
    }

    /** Throws for a transport that has no such model; the experiment's reader refuses those. */
    static SimulatedTcp of(Transport transport) {
      if (TransportModel.of(transport) instanceof SimulatedTcp tcp) {
        return tcp;
      }
      throw new IllegalArgumentException("simulated hosts have no TCP called " + transport);
    }
  }

  /** RFC 5681. */
  record Reno() implements SimulatedTcp {
    @Override
    public String linuxName() {
      return "reno";
    }

    @Override
    public Window newWindow(Traffic.Tuning tuning) {
      return new Window();
    }
  }

  /** CUBIC, without ECN. */
  record Cubic() implements SimulatedTcp {
    @Override
    public String linuxName() {
      return "cubic";
    }

    @Override
    public Window newWindow(Traffic.Tuning tuning) {
      return new CubicWindow();
    }
  }

  /** Reno that halves its window on an ECN echo, as RFC 3168 has it. */
  record EcnStar() implements SimulatedTcp {
    @Override
    public boolean usesEcn() {
      return true;
    }

    @Override
    public String linuxName() {
      return "reno";
    }

    @Override
    public Window newWindow(Traffic.Tuning tuning) {
      return new Window();
    }
  }

  /** RFC 8257. */
  record Dctcp() implements SimulatedTcp {
    @Override
    public boolean usesEcn() {
      return true;
    }

    @Override
    public String linuxName() {
      return "dctcp";
    }

    @Override
    public Window newWindow(Traffic.Tuning tuning) {
      return new DctcpWindow(tuning.dctcpGain());
    }

    @Override
    public boolean echoesEachMark() {
      return true;
    }
  }

  /** A congestion control that only a kernel has. */
  record LinuxOnly(String linuxName) implements Tcp {}

  /** Datagrams at a set rate, or at the link's. */
  record Udp() implements TransportModel {
    @Override
    public boolean takesRate() {
      return true;
    }
  }

  /** A source that is always ready, behind a reaction point (IEEE 802.1Qau). */
  record Qcn() implements TransportModel {
    @Override
    public boolean hasReactionPoint() {
      return true;
    }

    @Override
    public boolean isOnLinux() {
      return false;
    }
  }
}
