package dev.weir.simulator;

import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Node;
import dev.weir.policy.Paths;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.simulator.internal.read.ExperimentReader;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * A topology, a policy and the traffic to try them with. The same one runs on every target.
 *
 * @param warmup left out of the results, at the start and after each step
 * @param sample if given, goodput is also reported for each stretch of this length
 * @param controlDelay the round trip to the controller: in virtual time 1 ms unless given, and on a
 *     testbed added to the real one
 * @param portSpeed the rate at which switch ports really run, divided by the one that they were set
 *     to
 * @param watch the ports whose queues are in the samples; if empty, those of the first receivers
 */
public record Experiment(
    Topology topology,
    Policy policy,
    Duration duration,
    Duration warmup,
    Optional<Duration> sample,
    long seed,
    Optional<Duration> controlDelay,
    double portSpeed,
    List<Traffic> traffic,
    List<Step> steps,
    List<Endpoint> watch) {
  private static final int MAX_WATCHED_UNASKED = 4;

  /** A change during the run, which begins a new phase of the results. */
  public record Step(
      Duration at, Optional<String> name, Optional<Policy> policy, Optional<RateChange> rate) {}

  /** A new rate for the link at an end point. */
  public record RateChange(Endpoint link, BitRate rate) {}

  public Experiment {
    traffic = List.copyOf(traffic);
    steps = List.copyOf(steps);
    watch = List.copyOf(watch);
  }

  public Experiment(
      Topology topology,
      Policy policy,
      Duration duration,
      Duration warmup,
      Optional<Duration> sample,
      long seed,
      Optional<Duration> controlDelay,
      double portSpeed,
      List<Traffic> traffic,
      List<Step> steps) {
    this(
        topology,
        policy,
        duration,
        warmup,
        sample,
        seed,
        controlDelay,
        portSpeed,
        traffic,
        steps,
        List.of());
  }

  List<Endpoint> watched() {
    if (sample.isEmpty() || !watch.isEmpty()) {
      return sample.isEmpty() ? List.of() : watch;
    }
    Paths paths = new Paths(topology);
    return traffic.stream()
        .map(entry -> paths.attachment(entry.to()))
        .distinct()
        .limit(MAX_WATCHED_UNASKED)
        .toList();
  }

  public Experiment withSample(Duration every) {
    return new Experiment(
        topology,
        policy,
        duration,
        warmup,
        Optional.of(every),
        seed,
        controlDelay,
        portSpeed,
        traffic,
        steps,
        watch);
  }

  /** Reads an experiment and the files that it names, recording every problem on the node. */
  public static Optional<Experiment> read(Node node, Target target) {
    return node.ifSound(new ExperimentReader(target)::read);
  }

  public Experiment withSeed(long other) {
    return new Experiment(
        topology,
        policy,
        duration,
        warmup,
        sample,
        other,
        controlDelay,
        portSpeed,
        traffic,
        steps,
        watch);
  }

  /**
   * The same experiment with another rate in place of the topology's. All rates change in
   * proportion and delays the other way, so that buffers and thresholds keep their meaning. The
   * experiment's own times are not changed.
   */
  public Experiment atRate(BitRate rate) {
    long own =
        topology
            .rate()
            .map(BitRate::bitsPerSecond)
            .orElseGet(
                () ->
                    topology.links().stream()
                        .mapToLong(link -> link.rate().bitsPerSecond())
                        .min()
                        .orElse(1));
    double factor = (double) rate.bitsPerSecond() / own;
    List<Step> scaledSteps =
        steps.stream()
            .map(
                step ->
                    new Step(
                        step.at(),
                        step.name(),
                        step.policy().map(next -> next.scaled(factor)),
                        step.rate()
                            .map(
                                change ->
                                    new RateChange(change.link(), change.rate().times(factor)))))
            .toList();
    List<Traffic> scaledTraffic = traffic.stream().map(entry -> entry.scaled(factor)).toList();
    return new Experiment(
        topology.scaled(factor),
        policy.scaled(factor),
        duration,
        warmup,
        sample,
        seed,
        controlDelay,
        portSpeed,
        scaledTraffic,
        scaledSteps,
        watch);
  }
}
