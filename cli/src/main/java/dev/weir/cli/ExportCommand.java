package dev.weir.cli;

import dev.weir.pipeline.ChassisConfig;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "export", description = "Write a policy in another tool's format.")
final class ExportCommand implements Callable<Integer> {
  enum Format {
    STRATUM
  }

  @Parameters(
      paramLabel = "FORMAT",
      description = "stratum: the chassis config of one switch, with its queues.")
  @SuppressWarnings("UnusedVariable") // There is one format, which picocli checks.
  private Format format;

  @Mixin private final FabricFiles files = new FabricFiles();

  @Option(
      names = "--switch",
      paramLabel = "NAME",
      description = "Which switch, if there are several.")
  private @Nullable String name;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    Topology topology = files.topology();
    List<Switch> switches =
        files.select(topology, name, Switch.Target.STRATUM::equals, "the target stratum");
    if (switches.size() > 1) {
      throw new ParameterException(
          spec.commandLine(), "a chassis config is for one switch; choose it with --switch");
    }
    Plan plan = Plan.of(files.policy(topology, Program.bundled()), topology);
    spec.commandLine().getOut().print(ChassisConfig.of(plan.get(switches.get(0).name())));
    return 0;
  }
}
