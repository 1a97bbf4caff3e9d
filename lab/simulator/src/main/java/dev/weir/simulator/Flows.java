package dev.weir.simulator;

import dev.weir.policy.Bytes;
import dev.weir.policy.Paths;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;

/** Opens the flows of one traffic entry, and counts what they deliver. */
final class Flows {
  private final Traffic traffic;
  private final Paths paths;
  private final SplittableRandom random;
  private final Map<List<SimulatedHost>, BurstSender> bursts = new HashMap<>();
  private final long stopNanos;
  private List<Long> completionNanos = new ArrayList<>();
  private Completions completions = new Completions();
  private long started;
  private long payloadBytes;
  private long roundTrips;
  private double roundTripNanos;

  Flows(Traffic traffic, Paths paths, SplittableRandom random) {
    this.traffic = traffic;
    this.paths = paths;
    this.random = random;
    this.stopNanos = traffic.stop().map(Duration::toNanos).orElse(Long.MAX_VALUE);
  }

  /** The completions in it are those since the last call. */
  Network.Delivery takeDelivery() {
    Network.Delivery delivery =
        new Network.Delivery(
            payloadBytes, roundTrips, roundTripNanos, started, completionNanos, completions);
    completionNanos = new ArrayList<>();
    completions = new Completions();
    return delivery;
  }

  /** Whether another flow may begin now. */
  boolean isOpen(long nowNanos) {
    return nowNanos < stopNanos && started < traffic.pattern().count().orElse(Long.MAX_VALUE);
  }

  /** Opens a flow that sends until it is stopped. */
  void openEndless(SimulatedHost from, SimulatedHost to, int dscp) {
    started++;
    if (traffic.transport().isTcp()) {
      openTcp(from, to, dscp, Long.MAX_VALUE, () -> {});
    } else {
      Framer framer = datagrams(from, to, dscp);
      new UdpSender(traffic, framer, stopNanos, pace(framer)).start();
    }
  }

  /** Each of the senders sends so many bytes. They count as one flow, which ends with the last. */
  void openTransfer(List<SimulatedHost> senders, SimulatedHost to, int dscp, long bytes) {
    started++;
    long begun = to.loop.nowNanos();
    long total = bytes * senders.size();
    Paths.Route route = paths.route(senders.get(0).name, to.name);
    Optional<Bytes> request = traffic.pattern().request();
    double ideal =
        route.rate().nanosFor((double) total)
            + route.delay().toNanos() * (traffic.transport().isTcp() ? 2.0 : 0)
            + request.map(any -> route.delay().toNanos()).orElse(0L);
    int[] left = {senders.size()};
    Runnable onDone =
        () -> {
          if (--left[0] == 0) {
            long nanos = to.loop.nowNanos() - begun;
            completions.record(total, nanos, ideal);
            if (traffic.transfer().isPresent()) {
              completionNanos.add(nanos);
            }
          }
        };
    for (SimulatedHost from : senders) {
      if (!traffic.transport().isTcp()) {
        bursts
            .computeIfAbsent(List.of(from, to), pair -> newBursts(from, to, dscp))
            .send(bytes, onDone);
      } else if (request.isPresent()) {
        ask(to, from, dscp, request.get().count(), () -> openTcp(from, to, dscp, bytes, onDone));
      } else {
        openTcp(from, to, dscp, bytes, onDone);
      }
    }
  }

  private BurstSender newBursts(SimulatedHost from, SimulatedHost to, int dscp) {
    Framer framer = datagrams(from, to, dscp);
    return new BurstSender(traffic, framer, pace(framer));
  }

  private Framer datagrams(SimulatedHost from, SimulatedHost to, int dscp) {
    int fromPort = from.reservePort();
    int toPort = to.reservePort();
    to.bind(toPort, headers -> payloadBytes += headers.payloadBytes());
    return new Framer(traffic, dscp, from, fromPort, to, toPort, Headers.UDP);
  }

  private UdpSender.Pace pace(Framer framer) {
    if (!traffic.transport().equals(Transport.QCN)) {
      return bytes -> traffic.rate().map(rate -> rate.nanosFor(bytes)).orElse(0.0);
    }
    SimulatedHost from = framer.from;
    ReactionPoint limiter = new ReactionPoint(from.loop, from.nic::bitsPerSecond, random.split());
    from.bind(framer.fromPort, notification -> limiter.onFeedback(notification.feedback()));
    return limiter;
  }

  /**
   * Sends a request, which is no part of the goodput, and runs the answer when all of it is there.
   */
  private void ask(SimulatedHost from, SimulatedHost to, int dscp, long bytes, Runnable answer) {
    long[] missing = {bytes};
    connect(
        from,
        to,
        dscp,
        bytes,
        () -> {},
        delivered -> {
          missing[0] -= delivered;
          if (missing[0] == 0) {
            answer.run();
          }
        });
  }

  private void openTcp(
      SimulatedHost from, SimulatedHost to, int dscp, long bytes, Runnable onDone) {
    connect(from, to, dscp, bytes, onDone, delivered -> payloadBytes += delivered);
  }

  private void connect(
      SimulatedHost from,
      SimulatedHost to,
      int dscp,
      long bytes,
      Runnable onDone,
      LongConsumer onDelivery) {
    int fromPort = from.reservePort();
    int toPort = to.reservePort();
    TcpSender.Listener listener =
        new TcpSender.Listener() {
          @Override
          public void onRoundTrip(long nanos) {
            roundTrips++;
            roundTripNanos += nanos;
          }

          @Override
          public void onTimeout() {
            completions.timeOut();
          }

          @Override
          public void onComplete() {
            onDone.run();
            from.release(fromPort);
            to.release(toPort);
          }
        };
    // A transfer that has begun is finished, whenever the traffic stops.
    long stop = bytes == Long.MAX_VALUE ? stopNanos : Long.MAX_VALUE;
    TcpSender sender =
        new TcpSender(
            traffic,
            new Framer(traffic, dscp, from, fromPort, to, toPort, Headers.TCP),
            bytes,
            stop,
            listener);
    to.bind(
        toPort,
        new TcpReceiver(
            traffic,
            new Framer(traffic, dscp, to, toPort, from, fromPort, Headers.TCP),
            onDelivery));
    from.bind(fromPort, sender);
    from.nic.wake(sender);
  }
}
