package dev.weir.simulator.internal.read;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.CharMatcher;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.internal.memory.HeapCheck;
import dev.weir.policy.BitRate;
import dev.weir.policy.Durations;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Heap;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Profile;
import dev.weir.policy.Topology;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Target;
import dev.weir.simulator.Traffic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Reads the experiment format. */
public record ExperimentReader(Target target) {
  private static final double MAX_PORT_SPEED = 2;
  private static final Duration MAX_DURATION = Duration.ofHours(24);
  private static final int MAX_STEPS = 1000;
  private static final int MAX_SAMPLES = 10_000;

  /** Low estimates, so that no run is refused that would fit. A sample keeps every queue. */
  private static final int MIN_FLOW_BYTES = 500;

  private static final int MIN_SAMPLE_BYTES = 100 * Profile.MAX_QUEUES;

  public Optional<Experiment> read(Node node) {
    if (node.get("sweep").isPresent()) {
      node.get("sweep").refuse("this file stands for many runs; weir sim runs it");
      return Optional.empty();
    }

    if (!node.isDocument(
        "watch",
        "topology",
        "policy",
        "duration",
        "warmup",
        "sample",
        "seed",
        "control_delay",
        "port_speed",
        "traffic",
        "steps")) {
      return Optional.empty();
    }
    Optional<Sites> given =
        node.get("topology")
            .required()
            .once(Sites.class, source -> Topology.read(source.orFile()).map(Sites::new));
    Optional<Duration> duration = node.get("duration").required().as(Durations::parsePositive);
    if (duration.filter(time -> time.compareTo(MAX_DURATION) > 0).isPresent()) {
      node.get("duration").refuse("must be at most 24h");
    }
    Duration end = duration.orElse(MAX_DURATION);
    Duration warmup = moment(node.get("warmup"), end).orElse(Duration.ZERO);
    Optional<Duration> sample = node.get("sample").as(Durations::parsePositive);
    if (sample.filter(time -> end.dividedBy(time) > MAX_SAMPLES).isPresent()) {
      node.get("sample").refuse("this gives more than the limit of " + MAX_SAMPLES + " samples");
    }
    long seed = node.get("seed").longInteger(Long.MIN_VALUE, Long.MAX_VALUE).orElse(1L);
    Optional<Duration> delay = node.get("control_delay").as(Durations::parse);
    double speed = node.get("port_speed").positive(MAX_PORT_SPEED).orElse(1.0);
    List<Traffic> traffic =
        new TrafficReader(given, end, target).read(node.get("traffic").required());
    Optional<Sites> sites = given.map(known -> known.carrying(traffic));
    Optional<Policy> policy = policy(node.get("policy").required(), sites);
    if (!target.equals(Target.ANY)) {
      checkMemory(node, traffic, sample.map(end::dividedBy).orElse(0L), sites);
    }
    List<Experiment.Step> steps = steps(node.get("steps"), sites, end);
    List<Endpoint> watch =
        sites.stream()
            .flatMap(
                known ->
                    node.get("watch").items().stream()
                        .flatMap(item -> item.as(known::parseSwitchPort).stream()))
            .toList();
    return sites.flatMap(
        known ->
            policy.map(
                first ->
                    new Experiment(
                        known.topology,
                        first,
                        end,
                        warmup,
                        sample,
                        seed,
                        delay,
                        speed,
                        traffic,
                        steps,
                        watch)));
  }

  /** A run that outgrows the heap would spend minutes collecting garbage before it failed. */
  private static void checkMemory(
      Node node, List<Traffic> traffic, long samples, Optional<Sites> sites) {
    long flows =
        traffic.stream()
            .filter(entry -> entry.transport().isTcp() && !entry.completes())
            .mapToLong(entry -> (long) entry.flows() * entry.from().size())
            .sum();
    if (flows * MIN_FLOW_BYTES > Heap.bytes()) {
      node.get("traffic").refuse(Heap.tooSmallFor("a run of " + flows + " flows"));
    }
    int links = sites.map(known -> known.topology.links().size()).orElse(0);
    if (samples <= MAX_SAMPLES && samples * links * MIN_SAMPLE_BYTES > Heap.bytes()) {
      node.get("sample")
          .refuse(Heap.tooSmallFor("a run with " + samples + " samples of " + links + " links"));
    }
  }

  /** A time within the run. */
  static Optional<Duration> moment(Node node, Duration end) {
    return node.as(
        text -> {
          Duration time = Durations.parse(text);
          checkArgument(
              time.compareTo(end) < 0, "must be less than the duration, %s", Durations.format(end));
          return time;
        });
  }

  private Optional<Policy> policy(Node node, Optional<Sites> sites) {
    return node.once(List.of(sites, target), given -> reviewed(given.orFile(), sites));
  }

  private Optional<Policy> reviewed(Node source, Optional<Sites> sites) {
    Optional<Policy> policy = source.once(Policy.class, Policy::read);
    policy.ifPresent(
        read -> HeapCheck.review(source, read, sites.map(this::running), Program::bundled));
    return policy;
  }

  private Topology running(Sites sites) {
    return sites.topology.withSwitches(
        sites.topology.switches().stream().map(target::adapt).toList());
  }

  private List<Experiment.Step> steps(Node list, Optional<Sites> sites, Duration end) {
    List<Experiment.Step> steps = new ArrayList<>();
    if (list.items().size() > MAX_STEPS) {
      list.refuse("more than the limit of " + MAX_STEPS);
      return steps;
    }
    for (Node node : list.items()) {
      if (!node.hasKeys("at", "name", "policy", "link", "rate")) {
        continue;
      }
      Optional<Duration> at = moment(node.get("at").required(), end);
      Optional<String> name =
          node.get("name").text().map(text -> CharMatcher.javaIsoControl().replaceFrom(text, ' '));
      Optional<Policy> policy = policy(node.get("policy"), sites);
      Optional<Experiment.RateChange> change = rateChange(node, sites);
      at.ifPresent(time -> steps.add(new Experiment.Step(time, name, policy, change)));
    }
    steps.sort(Comparator.comparing(Experiment.Step::at));
    return steps;
  }

  private static Optional<Experiment.RateChange> rateChange(Node step, Optional<Sites> sites) {
    if (!step.get("link").isPresent() && !step.get("rate").isPresent()) {
      return Optional.empty();
    }
    Node link = step.get("link").required();
    Optional<BitRate> rate = step.get("rate").required().as(BitRate::parse);
    return sites
        .flatMap(known -> link.as(known.paths::parseLinkEnd))
        .flatMap(end -> rate.map(changed -> new Experiment.RateChange(end, changed)));
  }
}
