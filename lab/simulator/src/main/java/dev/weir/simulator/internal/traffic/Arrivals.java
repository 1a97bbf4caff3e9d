package dev.weir.simulator.internal.traffic;

import static java.util.Objects.requireNonNull;

import dev.weir.simulator.Traffic;
import dev.weir.simulator.Workload;
import dev.weir.simulator.internal.net.SimulatedHost;
import dev.weir.softswitch.EventLoop;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;

/** Decides when one traffic entry's flows begin, between which hosts, and how large they are. */
public final class Arrivals {
  private final Traffic traffic;
  private final Flows flows;
  private final SplittableRandom random;
  private final List<SimulatedHost> senders;
  private final List<SimulatedHost> receivers;

  private Arrivals(
      Traffic traffic, Flows flows, Map<String, SimulatedHost> hosts, SplittableRandom random) {
    this.traffic = traffic;
    this.flows = flows;
    this.random = random;
    senders = traffic.from().stream().map(name -> requireNonNull(hosts.get(name))).toList();
    receivers = traffic.receivers().stream().map(name -> requireNonNull(hosts.get(name))).toList();
  }

  /** Sets the timers that open the flows. */
  public static void start(
      Traffic traffic, Flows flows, Map<String, SimulatedHost> hosts, SplittableRandom random) {
    new Arrivals(traffic, flows, hosts, random).start();
  }

  private void start() {
    Optional<Traffic.Load> load = traffic.pattern().load();
    double every =
        traffic.transfer().flatMap(Traffic.Transfer::every).map(Duration::toNanos).orElse(0L);
    if (load.isPresent()) {
      Workload sizes = load.get().sizes();
      repeat(
          0,
          8e9 * sizes.meanBytes() / load.get().bitsPerSecond(),
          () -> openBetweenAnyPair(sizes.draw(random)));
    } else if (traffic.pattern().incast()) {
      List<SimulatedHost> all =
          senders.stream()
              .flatMap(host -> Collections.nCopies(traffic.flows(), host).stream())
              .toList();
      repeat(0, every, () -> open(all));
    } else {
      for (SimulatedHost from : senders) {
        long roundTrip = flows.path(from, receivers.get(0)).roundTripNanos();
        for (int i = 0; i < traffic.flows(); i++) {
          // Spread over about a round trip, as no two real flows begin in the same nanosecond.
          repeat(random.nextLong(1 + roundTrip), every, () -> open(List.of(from)));
        }
      }
    }
  }

  private void open(List<SimulatedHost> from) {
    if (traffic.transfer().isPresent()) {
      flows.openTransfer(from, receivers.get(0), dscp(), traffic.transfer().get().size().count());
    } else {
      flows.openEndless(from.get(0), receivers.get(0), dscp());
    }
  }

  private void openBetweenAnyPair(long bytes) {
    SimulatedHost from;
    SimulatedHost to;
    do {
      from = any(senders);
      to = any(receivers);
    } while (from.equals(to));
    flows.openTransfer(List.of(from), to, dscp(), bytes);
  }

  private int dscp() {
    return any(traffic.dscps());
  }

  private <T> T any(List<T> choices) {
    return choices.get(choices.size() == 1 ? 0 : random.nextInt(choices.size()));
  }

  /** Runs the opener as a Poisson process, or once if the mean gap is 0. */
  private void repeat(long offsetNanos, double meanNanos, Runnable opener) {
    EventLoop loop = senders.get(0).loop;
    LongSupplier gap =
        () ->
            meanNanos == 0
                ? 0
                : 1 + (long) Math.min(meanNanos * random.nextExponential(), Long.MAX_VALUE / 4.0);
    EventLoop.Timer[] timer = new EventLoop.Timer[1];
    timer[0] =
        loop.timer(
            () -> {
              if (flows.isOpen(loop.nowNanos())) {
                opener.run();
                if (meanNanos > 0) {
                  timer[0].fireAt(loop.nowNanos() + gap.getAsLong());
                } else {
                  flows.arrivalsToCome--;
                }
              }
            });
    flows.arrivalsToCome++;
    timer[0].fireAt(traffic.start().toNanos() + offsetNanos + gap.getAsLong());
  }
}
