package dev.weir.pipeline;

import dev.weir.policy.Profile;
import dev.weir.policy.internal.scheme.FixedPoint;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A port's registers at one moment, for all eight queues.
 *
 * @param believed the depths that admission goes by, which differ from the real ones under the
 *     bridge
 * @param extras each DynaQ threshold less its share
 * @param roundBytes MQ-ECN's T_round, as the bytes that the port sends in that time
 * @param backloggedShares the smoothed sum of the backlogged queues' shares, for MQ-ECN without
 *     rounds
 * @param lostBytes admitted, and then lost inside the switch or its loop
 * @param bridgeLag from the last report's making to its correction's arrival, by the switch's clock
 */
public record PortReading(
    List<Long> depths,
    List<Long> believed,
    List<Long> extras,
    double roundBytes,
    double backloggedShares,
    long lostBytes,
    Duration bridgeLag) {
  public PortReading {
    depths = List.copyOf(depths);
    believed = List.copyOf(believed);
    extras = List.copyOf(extras);
  }

  /** Reads the answer to a {@link Message.Kind#READING}; empty if it is cut short. */
  public static Optional<PortReading> parse(byte[] packet) {
    try {
      ByteBuffer body = Message.body(packet);
      double round = FixedPoint.fromRound(body.getInt());
      double backlogged = FixedPoint.fromRound(body.getInt());
      long lost = body.getInt();
      Duration lag = Duration.ofNanos(1000 * Integer.toUnsignedLong(body.getInt()));
      List<Long> depths = new ArrayList<>();
      List<Long> believed = new ArrayList<>();
      List<Long> extras = new ArrayList<>();
      for (int queue = 0; queue < Profile.MAX_QUEUES; queue++) {
        depths.add(Integer.toUnsignedLong(body.getInt()));
        believed.add(Integer.toUnsignedLong(body.getInt()));
        extras.add((long) body.getInt());
      }
      return Optional.of(new PortReading(depths, believed, extras, round, backlogged, lost, lag));
    } catch (BufferUnderflowException e) {
      return Optional.empty();
    }
  }

  /** How far the bridge's estimates are from the real depths, over all queues. */
  public long errorBytes() {
    return IntStream.range(0, depths.size())
        .mapToLong(i -> Math.abs(depths.get(i) - believed.get(i)))
        .sum();
  }
}
