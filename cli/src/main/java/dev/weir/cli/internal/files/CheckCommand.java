package dev.weir.cli.internal.files;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.cli.internal.options.DocumentKind;
import dev.weir.cli.internal.options.Inputs;
import dev.weir.pipeline.Program;
import dev.weir.policy.Durations;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Text;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.server.Tokens;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Sweep;
import dev.weir.simulator.Target;
import dev.weir.simulator.Workload;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "check",
    description = "Validate a policy, a topology, an experiment, a workload or a file of tokens.")
public final class CheckCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FILE")
  private Path file;

  @Option(
      names = "--topology",
      paramLabel = "FILE",
      description = "For a policy: check it against this topology too.")
  private @Nullable Path topologyFile;

  @Option(names = "--json", description = "Print the findings as JSON.")
  private boolean json;

  @Option(
      names = "--unit",
      paramLabel = "UNIT",
      description = "For a workload: its sizes are bytes, packets, or this large.")
  private @Nullable String unit;

  @Option(
      names = "--interpolation",
      paramLabel = "KIND",
      description = "For a workload: linear or steps.")
  private Workload.@Nullable Interpolation interpolation;

  @Spec private CommandSpec spec;

  private final ObjectNode findings = JsonNodeFactory.instance.objectNode();

  @Override
  public Integer call() {
    Inputs inputs = new Inputs(spec.commandLine().getErr());
    String text = Text.read(file);
    String summary;
    if (Tokens.isMeant(text)) {
      summary = tokens(Tokens.parse(file.toString(), text));
    } else if (Workload.isTable(text)) {
      summary = workload(text);
    } else {
      summary = document(Node.parse(file.toString(), text), inputs);
    }
    ArrayNode warnings = findings.putArray("warnings");
    inputs.warnings().forEach(warning -> warnings.add(warning.toString()));
    spec.commandLine().getOut().println(json ? findings.toPrettyString() : file + ": " + summary);
    return 0;
  }

  private String tokens(Tokens tokens) {
    findings.put("kind", "tokens").put("tokens", tokens.count()).put("admins", tokens.admins());
    return count(tokens.count(), "token")
        + ", of which "
        + tokens.admins()
        + " admin and "
        + (tokens.count() - tokens.admins())
        + " read-only";
  }

  private String workload(String text) {
    Optional<Long> unitBytes;
    try {
      unitBytes = Optional.ofNullable(unit).map(Workload::parseUnit);
    } catch (IllegalArgumentException e) {
      throw new ParameterException(spec.commandLine(), "--unit: " + e.getMessage(), e);
    }
    Workload workload = Workload.read(file, text, unitBytes, Optional.ofNullable(interpolation));
    findings
        .put("kind", "workload")
        .put("mean_bytes", workload.meanBytes())
        .put("unit_bytes", workload.unitBytes())
        .put("interpolation", Words.of(workload.interpolation()));
    return "a workload of " + workload.describe();
  }

  private String document(Node root, Inputs inputs) {
    DocumentKind kind =
        DocumentKind.of(root)
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        file.toString(),
                        1,
                        "this is not a policy (with \"profiles\"), a topology (\"switches\" or a shape), an experiment (\"traffic\"), a workload (a table of numbers) or a file of tokens (\"tokens\")"));
    findings.put("kind", Words.of(kind));
    return switch (kind) {
      case TOPOLOGY -> {
        Topology topology = inputs.topology(root, false);
        String counts = topology(topology);
        if (json) {
          findings.set("topology", topology.toJson());
        }
        yield "a topology of " + counts;
      }
      case EXPERIMENT -> runs(inputs.sweep(root, Target.ANY, false).points());
      case POLICY -> {
        Optional<Topology> topology =
            Optional.ofNullable(topologyFile)
                .map(other -> inputs.topology(Node.read(other), false));
        yield policy(inputs.policy(root, topology, Program::bundled));
      }
    };
  }

  private String runs(List<Sweep.Point> points) {
    String first = experiment(points.get(0).experiment());
    findings.put("runs", points.size());
    return (points.size() > 1 ? points.size() + " runs, of which the first is " : "") + first;
  }

  private String experiment(Experiment experiment) {
    int flows =
        experiment.traffic().stream()
            .mapToInt(traffic -> traffic.flows() * traffic.from().size())
            .sum();
    findings.put("flows", flows);
    return "an experiment with "
        + count(flows, "flow")
        + " for "
        + Durations.format(experiment.duration())
        + " on "
        + topology(experiment.topology());
  }

  private String policy(Policy policy) {
    int queues =
        policy.profiles().values().stream().mapToInt(profile -> profile.queues().size()).sum();
    findings.put("profiles", policy.profiles().size()).put("queues", queues);
    if (json) {
      findings.set("policy", policy.toJson());
    }
    return "a policy of "
        + count(policy.profiles().size(), "profile")
        + " with "
        + count(queues, "queue");
  }

  private String topology(Topology topology) {
    findings
        .put("hosts", topology.hosts().size())
        .put("switches", topology.switches().size())
        .put("links", topology.links().size());
    return count(topology.hosts().size(), "host")
        + ", "
        + count(topology.switches().size(), "switch")
        + " and "
        + count(topology.links().size(), "link");
  }

  private static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : noun.endsWith("ch") ? "es" : "s");
  }
}
