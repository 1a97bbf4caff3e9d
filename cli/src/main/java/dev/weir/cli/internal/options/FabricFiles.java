package dev.weir.cli.internal.options;

import com.google.common.collect.Lists;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.internal.memory.HeapCheck;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The topology of switches that already run, and the policy for them. */
public final class FabricFiles {
  @Option(
      names = "--topology",
      paramLabel = "FILE",
      description = "The switches, with their addresses.")
  private @Nullable Path topologyFile;

  @Option(
      names = "--policy",
      paramLabel = "FILE",
      description = "The policy (default: no port is managed).")
  private @Nullable Path policyFile;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  public Optional<Path> topologyFile() {
    return Optional.ofNullable(topologyFile);
  }

  public Optional<Node> policyRoot() {
    return Optional.ofNullable(policyFile).map(Node::read);
  }

  public Topology topology() {
    Path file =
        topologyFile()
            .orElseThrow(
                () ->
                    new ParameterException(
                        spec.commandLine(), "Missing required option: '--topology=FILE'"));
    return new Inputs(spec.commandLine().getErr()).topology(Node.read(file), true);
  }

  public Policy policy(Topology topology, Program program) {
    if (policyFile == null) {
      // Even without a policy, the routes may need more memory than the heap has.
      HeapCheck.plan(Policy.EMPTY, topology, program);
      return Policy.EMPTY;
    }
    return new Inputs(spec.commandLine().getErr())
        .policy(Node.read(policyFile), Optional.of(topology), () -> program);
  }

  /** The topology's switches of some kind; or the one that is named, which must be of it. */
  public List<Switch> select(
      Topology topology, @Nullable String name, Predicate<Switch.Target> kind, String described) {
    List<Switch> all =
        topology.switches().stream().filter(device -> kind.test(device.target())).toList();
    List<Switch> chosen =
        all.stream().filter(device -> name == null || device.name().equals(name)).toList();
    if (chosen.isEmpty()) {
      throw new InvalidInputException(
          String.valueOf(topologyFile),
          0,
          name == null || all.isEmpty()
              ? "there is no switch with " + described
              : "there is no switch "
                  + Words.quote(name)
                  + " with "
                  + described
                  + "; "
                  + Words.advice(name, Lists.transform(all, Switch::name)));
    }
    return chosen;
  }
}
