package dev.weir.simulator;

import dev.weir.pipeline.PortReading;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Endpoint;
import dev.weir.server.Controller;
import dev.weir.server.QueueCounters;
import dev.weir.simulator.internal.measure.Interval;
import dev.weir.simulator.internal.measure.Symptoms;
import dev.weir.simulator.internal.measure.Timeline;
import dev.weir.southbound.SwitchException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Takes an experiment through its timeline on a network, with a controller, and measures it. */
public final class Run implements AutoCloseable {
  private static final int PROGRESS_REPORTS = 100;

  private final Experiment experiment;
  private final Network network;
  private final Controller controller;
  private final List<Endpoint> watched;

  /** The network stays the caller's to close. */
  public Run(Experiment experiment, Network network) {
    this(experiment, network, network.newController(experiment.policy()));
  }

  Run(Experiment experiment, Network network, Controller controller) {
    this.experiment = experiment;
    this.network = network;
    this.controller = controller;
    this.watched = experiment.watched();
  }

  public Controller controller() {
    return controller;
  }

  /** Runs for the experiment's duration, telling {@code progress} how much of it has passed. */
  public Results measure(Consumer<Duration> progress)
      throws SwitchException, IOException, InterruptedException {
    Timeline timeline = new Timeline(experiment);
    List<Interval> intervals = new ArrayList<>();
    controller.start();
    applySteps(Duration.ZERO);
    network.awaitProgrammed(controller);
    network.start(controller);
    Interval.Snapshot before = snapshot();
    Duration now = Duration.ZERO;
    Duration stride = experiment.duration().dividedBy(PROGRESS_REPORTS).plusNanos(1);
    for (Duration mark : timeline.marks()) {
      Duration from = now;
      while (now.compareTo(mark) < 0) {
        now = Collections.min(List.of(now.plus(stride), mark));
        network.runUntil(now);
        progress.accept(now);
      }
      Interval.Snapshot after = snapshot();
      intervals.add(new Interval(from, controller.intent(), before, after));
      before = after;
      applySteps(mark);
    }
    Results results = timeline.results(intervals);
    return network.review(
        results.withWarnings(
            Symptoms.of(experiment, controller.intent().policy(), results), false));
  }

  @Override
  public void close() {
    controller.close();
  }

  /**
   * Applies the steps that are due. A rate change is physical and not the controller's decision, so
   * it reaches both ends of the link at once.
   */
  private void applySteps(Duration now) throws SwitchException, IOException, InterruptedException {
    for (Experiment.Step step : experiment.steps()) {
      if (step.at().equals(now)) {
        step.policy().ifPresent(policy -> controller.update(present -> policy));
        if (step.rate().isPresent()) {
          controller.setRate(step.rate().get().link(), step.rate().get().rate());
          network.setRate(step.rate().get().link(), step.rate().get().rate());
          network.awaitProgrammed(controller);
        } else {
          network.onPolicyChange(controller);
        }
      }
    }
  }

  private Interval.Snapshot snapshot() throws SwitchException, IOException, InterruptedException {
    Network.Sample sample = network.sample();
    Map<Endpoint, List<QueueCounters>> counters = new HashMap<>();
    for (SwitchPlan plan : controller.intent().plan().switches().values()) {
      String name = plan.device().name();
      controller
          .telemetry(name)
          .counters(plan.ports().keySet())
          .forEach((port, all) -> counters.put(new Endpoint(name, port), all));
    }
    Map<Endpoint, PortReading> readings = new LinkedHashMap<>();
    for (Endpoint port : watched) {
      if (controller.intent().policy().profile(port).isPresent()) {
        readings.put(port, controller.telemetry(port.node()).reading(port.port()));
      }
    }
    return new Interval.Snapshot(sample, counters, readings);
  }
}
