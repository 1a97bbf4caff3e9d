package dev.weir.cli.internal.files;

import com.google.common.collect.Maps;
import dev.weir.cli.internal.options.FabricFiles;
import dev.weir.pipeline.ChassisConfig;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.PortPlan;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Policy;
import dev.weir.policy.Sonic;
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
public final class ExportCommand implements Callable<Integer> {
  enum Format {
    STRATUM,
    SONIC
  }

  @Parameters(
      paramLabel = "FORMAT",
      description = {
        "stratum: the chassis config of one switch, with its queues.",
        "sonic: the QoS tables of one switch's config_db.json."
      })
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
        format == Format.STRATUM
            ? files.select(topology, name, Switch.Target.STRATUM::equals, "the target stratum")
            : files.select(topology, name, any -> true, "any target");
    if (switches.size() > 1) {
      throw new ParameterException(
          spec.commandLine(),
          (format == Format.STRATUM ? "a chassis config" : "a config_db.json")
              + " is for one switch; choose it with --switch");
    }
    Policy policy = files.policy(topology, Program.bundled());
    SwitchPlan plan = Plan.of(policy, topology).get(switches.get(0).name());
    spec.commandLine()
        .getOut()
        .print(
            switch (format) {
              case STRATUM -> ChassisConfig.of(plan);
              case SONIC -> sonic(policy, topology, plan);
            });
    return 0;
  }

  private String sonic(Policy policy, Topology topology, SwitchPlan plan) {
    Sonic.Converted config =
        Sonic.fromPolicy(
            policy,
            plan.device().name(),
            Maps.transformValues(plan.ports(), PortPlan::rate),
            topology.rtt());
    config.losses().forEach(loss -> spec.commandLine().getErr().println("warning: " + loss));
    return config.document().toPrettyString() + "\n";
  }
}
