package dev.weir.pipeline.internal.v1model;

import com.google.common.collect.Maps;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.internal.entries.RouteEntries;
import dev.weir.policy.Switch;
import dev.weir.policy.internal.notification.NotificationScheme;
import dev.weir.policy.internal.scheme.FixedPoint;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** The entries and clone sessions of QCN's congestion point. */
public final class NotificationEntries {
  private static final int PORT_SESSIONS = 0x4000;
  public static final int MAX_FEEDBACK = 63;

  /**
   * Fb is at its maximum when the queue has gone from empty to twice Qeq: Qeq * (2w + 1), w = 2.
   */
  private static final int FULL_SCALE_IN_EQUILIBRIA = 5;

  private NotificationEntries() {}

  /** The switch's own MAC address in its notifications. It is locally administered. */
  public static long mac(Switch device) {
    return 0x0257L << 32 | Integer.toUnsignedLong(RouteEntries.fingerprint(device));
  }

  /** The Fb for each unit of queue length, given Qeq in those units. */
  public static double feedbackForEach(double equilibrium) {
    return MAX_FEEDBACK / (FULL_SCALE_IN_EQUILIBRIA * equilibrium);
  }

  static List<Entry> of(Switch device, List<ManagedPort> ports) {
    long mac = mac(device);
    List<Entry> entries = new ArrayList<>();
    for (ManagedPort port : ports) {
      port.profile()
          .notification()
          .ifPresent(
              notification -> {
                long equilibrium = notification.equilibrium().count();
                entries.add(
                    Entry.in("weir_identity")
                        .match("port", port.number())
                        .with("mac", mac)
                        .run("weir_identify"));
                entries.add(
                    Entry.in("weir_notification")
                        .match("port", port.number())
                        .with("equilibrium", equilibrium)
                        .with(
                            "scale",
                            Math.max(1, FixedPoint.fraction(feedbackForEach((double) equilibrium))))
                        .with("fair", NotificationScheme.of(notification).isFair() ? 1 : 0)
                        .run("weir_sample"));
              });
    }
    return entries;
  }

  /** A message leaves by the port that its sample came in by, which may be any. */
  public static Map<Integer, Integer> sessions(Collection<Integer> ports) {
    return Maps.uniqueIndex(ports, port -> PORT_SESSIONS + port);
  }
}
