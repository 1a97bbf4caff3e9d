package dev.weir.simulator;

import com.google.common.collect.Iterables;
import com.google.common.net.HostAndPort;
import dev.weir.pipeline.Program;
import dev.weir.policy.BitRate;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.server.Answer;
import dev.weir.server.Controller;
import dev.weir.server.TofinoOptions;
import dev.weir.southbound.SwitchException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * An experiment's one switch as a Tofino: the real controller and BF Runtime client, and a {@link
 * MappedChip}.
 */
final class TofinoNetwork implements Network {
  /**
   * From a mirror or a recirculation port's egress to ingress, and from the traffic manager to the
   * ghost thread.
   */
  private static final Duration NOTE_DELAY = Duration.ofNanos(1000);

  private static final Duration GHOST_DELAY = Duration.ofNanos(300);
  private static final Duration POLL_EVERY = Duration.ofNanos(250_000);
  private static final int POLLS_IN_CONTROL_DELAY = 4;

  final MappedChip chip;

  private final VirtualNetwork inner;
  private final Topology topology;
  private final Deque<Answer> underWay = new ArrayDeque<>();
  private Controller controller;
  private Duration polledAt = Duration.ZERO;

  TofinoNetwork(Experiment experiment, Chip kind) throws IOException, SwitchException {
    inner = new VirtualNetwork(experiment);
    Switch embedded = Iterables.getOnlyElement(inner.topology().switches());
    chip = new MappedChip(kind, embedded);
    for (int port : MappedChip.loops(kind)) {
      inner.loopBack(
          embedded.name(), port, port % 128 == MappedChip.GHOST_PORT ? GHOST_DELAY : NOTE_DELAY);
    }
    topology =
        inner
            .topology()
            .withSwitches(
                List.of(
                    new Switch(
                        embedded.name(),
                        Switch.Target.BFRT,
                        Optional.of(HostAndPort.fromString(chip.address())),
                        0,
                        embedded.scheduling(),
                        embedded.ports(),
                        Optional.of(kind))));
  }

  Run run(Experiment experiment, Path builds) {
    controller =
        new Controller(
            experiment.policy(), topology, Program.bundled(), new TofinoOptions(builds, false));
    controller.pollOnlyOnRequest();
    return new Run(experiment, this, controller);
  }

  @Override
  public Topology topology() {
    return topology;
  }

  @Override
  public void start(Controller started) {
    inner.start(started);
  }

  /** What a poll has read is written a millisecond later. */
  @Override
  public void runUntil(Duration time) throws IOException, InterruptedException {
    try {
      while (polledAt.plus(POLL_EVERY).compareTo(time) <= 0) {
        polledAt = polledAt.plus(POLL_EVERY);
        inner.runUntil(polledAt);
        underWay.add(controller.poll(topology.switches().get(0).name(), polledAt));
        if (underWay.size() > POLLS_IN_CONTROL_DELAY) {
          underWay.remove().send();
        }
      }
    } catch (SwitchException e) {
      throw new IOException(e);
    }
    inner.runUntil(time);
  }

  @Override
  public void setRate(Endpoint link, BitRate rate) {
    inner.setRate(link, rate);
  }

  @Override
  public Sample sample() {
    return inner.sample();
  }

  @Override
  public void keepRunning() throws InterruptedException {
    inner.keepRunning();
  }

  @Override
  public Results review(Results results) {
    return results;
  }

  @Override
  public void close() {
    chip.close();
    inner.close();
  }
}
