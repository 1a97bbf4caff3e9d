package dev.weir.pipeline;

import com.google.common.primitives.Longs;
import dev.weir.policy.Internal;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import dev.weir.policy.internal.scheme.FixedPoint;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * The controller's part of the depth bridge. It keeps no state: a report says what has been
 * corrected so far, and the answer is a new total, so that the data plane subtracts the corrections
 * made since.
 */
public final class DepthBridge {

  private static final int TIME_BYTES = 6;
  private static final long MIN_INTERVAL_MICROS = 250;
  private static final long MAX_INTERVAL_MICROS = 5000;
  private static final int FRESH_FRAMES = 2;

  private DepthBridge() {}

  /** The packet-out that answers a report; empty if the report is cut short. */
  public static Optional<byte[]> correct(Message header, byte[] report) {
    ByteBuffer in = Message.body(report);
    if (in.remaining() < Profile.MAX_QUEUES * 3 * Integer.BYTES) {
      return Optional.empty();
    }
    ByteBuffer out =
        new Message(Message.Kind.CORRECTION, header.port(), header.sequence())
            .begin(TIME_BYTES + Profile.MAX_QUEUES * Integer.BYTES);
    out.put(Longs.toByteArray(header.sequence()), Long.BYTES - TIME_BYTES, TIME_BYTES);
    for (int queue = 0; queue < Profile.MAX_QUEUES; queue++) {
      int real = in.getInt();
      int estimated = in.getInt();
      int corrected = in.getInt();
      out.putInt(corrected + real - estimated);
    }
    return Optional.of(out.array());
  }

  /** The entries for those of a switch's ports that use the bridge. */
  @Internal
  public static List<Entry> entries(List<ManagedPort> ports) {
    List<Entry> entries = new ArrayList<>();
    Set<Integer> sums = new TreeSet<>();
    for (ManagedPort port : ports) {
      if (port.depthSource() != Profile.DepthSource.BRIDGE) {
        continue;
      }
      List<Queue> queues = port.profile().queues();
      Entry.Builder bridge = Entry.in("weir_bridge").match("port", port.number());
      Set<Integer> own = new HashSet<>(Set.of(0));
      for (int id = 0; id < Profile.MAX_QUEUES; id++) {
        int weight = id >= queues.size() || queues.get(id).strict() ? 0 : queues.get(id).weight();
        bridge.with("weight" + id, weight);
        own.addAll(own.stream().map(sum -> sum + weight).toList());
      }
      sums.addAll(own);
      entries.add(bridge.run("weir_believe"));
      entries.add(reports(port));
    }
    sums.remove(0);
    for (int sum : sums) {
      // Rounded down, so that the portions never add up to more than the budget.
      entries.add(
          Entry.in("weir_portions")
              .match("weight", sum)
              .with("inverse", FixedPoint.fraction(1) / sum)
              .run("weir_divide"));
    }
    return entries;
  }

  /** Twice in the time that the buffer takes to drain, within what a controller can answer. */
  private static Entry reports(ManagedPort port) {
    long interval = (long) (port.rate().nanosFor(port.profile().buffer().count() / 2.0) / 1000);
    return Entry.in("weir_reports")
        .match("port", port.number())
        .with("interval", Math.max(MIN_INTERVAL_MICROS, Math.min(MAX_INTERVAL_MICROS, interval)))
        .with("fresh", (long) (port.rate().nanosFor(FRESH_FRAMES * port.mtu().frameBytes()) / 1000))
        .run("weir_report");
  }
}
