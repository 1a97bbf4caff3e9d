package dev.weir.simulator.internal.traffic;

import dev.weir.policy.Bytes;
import dev.weir.policy.Paths;
import dev.weir.simulator.Completions;
import dev.weir.simulator.Network;
import dev.weir.simulator.Traffic;
import dev.weir.simulator.internal.net.Headers;
import dev.weir.simulator.internal.net.IdealTime;
import dev.weir.simulator.internal.net.SimulatedHost;
import dev.weir.simulator.internal.net.UnloadedPath;
import dev.weir.simulator.internal.transport.BurstSender;
import dev.weir.simulator.internal.transport.Framer;
import dev.weir.simulator.internal.transport.ReactionPoint;
import dev.weir.simulator.internal.transport.TcpReceiver;
import dev.weir.simulator.internal.transport.TcpSender;
import dev.weir.simulator.internal.transport.TransportModel;
import dev.weir.simulator.internal.transport.UdpSender;
import dev.weir.softswitch.EventLoop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/** Opens the flows of one traffic entry, and counts what they deliver. */
public final class Flows {
  private final Traffic traffic;
  private final EventLoop loop;
  private final Supplier<Paths> paths;
  private final SplittableRandom random;
  private final IdealTime idealTime;

  /** By sender, receiver and DSCP. */
  private final Map<List<Object>, BurstSender> bursts = new HashMap<>();

  private final long stopNanos;
  private List<Long> completionNanos = new ArrayList<>();
  private Completions completions = new Completions();
  private long started;
  private long ended;
  private long offeredBytes;
  private long payloadBytes;
  private long roundTrips;
  private double roundTripNanos;
  private long lastActiveNanos;

  /** How many of the timers that open flows are still set. */
  int arrivalsToCome;

  public Flows(Traffic traffic, EventLoop loop, Supplier<Paths> paths, SplittableRandom random) {
    this.traffic = traffic;
    this.loop = loop;
    this.paths = paths;
    this.random = random;
    this.idealTime = new IdealTime(traffic);
    this.stopNanos = traffic.stop().map(Duration::toNanos).orElse(Long.MAX_VALUE);
  }

  /** The completions in it are of the flows that have begun since the last call. */
  public Network.Delivery takeDelivery() {
    Network.Delivery delivery =
        new Network.Delivery(
            payloadBytes,
            roundTrips,
            roundTripNanos,
            started,
            completionNanos,
            completions,
            offeredBytes,
            Optional.of(Duration.ofNanos(activeUntilNanos())));
    completionNanos = new ArrayList<>();
    completions = new Completions();
    return delivery;
  }

  private long activeUntilNanos() {
    long now = loop.nowNanos();
    if (now <= traffic.start().toNanos()) {
      return 0;
    } else if (!traffic.completes()) {
      return Math.max(lastActiveNanos, Math.min(now, stopNanos));
    }
    return ended < started || (arrivalsToCome > 0 && isOpen(now)) ? now : lastActiveNanos;
  }

  UnloadedPath path(SimulatedHost from, SimulatedHost to) {
    return new UnloadedPath(paths.get().links(from.name, to.name));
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
      to.bind(framer.toPort, headers -> deliver(headers.payloadBytes()));
      new UdpSender(traffic, framer, stopNanos, pace(framer)).start();
    }
  }

  /**
   * Each of the senders sends this many bytes. They count as one flow, which ends with the last.
   */
  void openTransfer(List<SimulatedHost> senders, SimulatedHost to, int dscp, long bytes) {
    started++;
    offeredBytes += bytes * senders.size();
    double ideal = idealTime.nanos(senders.stream().map(from -> path(from, to)).toList(), bytes);
    Transfer transfer = new Transfer(senders.size(), bytes * senders.size(), ideal);
    Optional<Bytes> request = traffic.pattern().request();
    Runnable onDone = () -> transfer.onEnd(true);
    for (SimulatedHost from : senders) {
      if (!traffic.transport().isTcp()) {
        bursts
            .computeIfAbsent(List.of(from, to, dscp), key -> newBursts(from, to, dscp))
            .send(bytes, transfer);
      } else if (request.isPresent()) {
        ask(to, from, dscp, request.get().count(), () -> openTcp(from, to, dscp, bytes, onDone));
      } else {
        openTcp(from, to, dscp, bytes, onDone);
      }
    }
  }

  /** A flow that ends. It counts toward the interval in which it began. */
  private final class Transfer implements BurstSender.Listener {
    private final Completions cohort = completions;
    private final long begunNanos = loop.nowNanos();
    private final long bytes;
    private final double idealNanos;
    private int sendersLeft;
    private boolean whole = true;

    Transfer(int senders, long bytes, double idealNanos) {
      this.sendersLeft = senders;
      this.bytes = bytes;
      this.idealNanos = idealNanos;
    }

    @Override
    public void onEnd(boolean partWhole) {
      whole &= partWhole;
      if (--sendersLeft > 0) {
        return;
      }
      ended++;
      lastActiveNanos = loop.nowNanos();
      long nanos = loop.nowNanos() - begunNanos;
      if (!whole) {
        cohort.lose();
        return;
      }
      cohort.record(bytes, nanos, idealNanos);
      if (traffic.transfer().isPresent()) {
        completionNanos.add(nanos);
      }
    }
  }

  private BurstSender newBursts(SimulatedHost from, SimulatedHost to, int dscp) {
    Framer framer = datagrams(from, to, dscp);
    BurstSender sender = new BurstSender(traffic, framer, pace(framer));
    to.bind(
        framer.toPort,
        new SimulatedHost.Socket() {
          @Override
          public void receive(Headers headers) {
            deliver(headers.payloadBytes());
            sender.settle(headers, true);
          }

          @Override
          public void miss(Headers headers) {
            sender.settle(headers, false);
          }
        });
    return sender;
  }

  private Framer datagrams(SimulatedHost from, SimulatedHost to, int dscp) {
    return new Framer(traffic, dscp, from, from.reservePort(), to, to.reservePort(), Headers.UDP);
  }

  private void deliver(long bytes) {
    payloadBytes += bytes;
    lastActiveNanos = loop.nowNanos();
  }

  private UdpSender.Pace pace(Framer framer) {
    if (!TransportModel.of(traffic.transport()).hasReactionPoint()) {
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
    connect(from, to, dscp, bytes, onDone, this::deliver);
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
    // A transfer that has begun runs to its end, even after the traffic stops.
    long stop = bytes == Long.MAX_VALUE ? stopNanos : Long.MAX_VALUE;
    TcpSender sender =
        new TcpSender(
            traffic,
            new Framer(traffic, dscp, from, fromPort, to, toPort, Headers.TCP),
            bytes,
            stop,
            path(from, to).roundTripNanos(),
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
