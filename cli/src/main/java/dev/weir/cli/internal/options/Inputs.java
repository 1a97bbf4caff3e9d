package dev.weir.cli.internal.options;

import com.google.common.collect.Sets;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.internal.memory.HeapCheck;
import dev.weir.policy.Cautions;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Problem;
import dev.weir.policy.Topology;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Sweep;
import dev.weir.simulator.Target;
import dev.weir.simulator.Traffic;
import dev.weir.simulator.Workload;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Reads the commands' files, and passes on what is unwise in them. */
public final class Inputs {
  private final PrintWriter err;
  private final List<Problem> warnings = new ArrayList<>();

  public Inputs(PrintWriter err) {
    this.err = err;
  }

  /** Refuses the policy if it does not suit the topology, the program or this process's heap. */
  public Policy policy(Node root, Optional<Topology> topology, Supplier<Program> program) {
    return read(
        root,
        node ->
            Policy.read(node).filter(policy -> HeapCheck.review(node, policy, topology, program)));
  }

  /** Switches that are {@code running} must each have an address. */
  public Topology topology(Node root, boolean running) {
    return read(
        root,
        node -> {
          Optional<Topology> topology = running ? Topology.readRunning(node) : Topology.read(node);
          topology.ifPresent(found -> Cautions.about(found).forEach(node::warn));
          return topology;
        });
  }

  public Experiment experiment(Node root, Target target) {
    Experiment experiment = read(root, node -> Experiment.read(node, target));
    describeWorkloads(Stream.of(experiment));
    return experiment;
  }

  public Sweep sweep(Node root, Target target, boolean quick) {
    Sweep sweep = read(root, node -> Sweep.read(node, target, quick));
    describeWorkloads(sweep.points().stream().map(Sweep.Point::experiment));
    return sweep;
  }

  /** A wrong guess at a table's dialect would be a silent error of a hundredfold or more. */
  private void describeWorkloads(Stream<Experiment> experiments) {
    experiments
        .flatMap(experiment -> experiment.traffic().stream())
        .flatMap(traffic -> traffic.pattern().load().stream())
        .map(Traffic.Load::sizes)
        .filter(Sets.<Workload>newIdentityHashSet()::add)
        .map(sizes -> "workload " + sizes.name() + ": " + sizes.describe())
        .distinct()
        .forEach(err::println);
  }

  public List<Problem> warnings() {
    return warnings;
  }

  private <T> T read(Node root, Function<Node, Optional<T>> reader) {
    T value = root.decode(reader);
    List<Problem> distinct = root.warnings().stream().distinct().toList();
    warnings.addAll(distinct);
    distinct.forEach(warning -> err.println("warning: " + warning));
    return value;
  }
}
