package dev.weir.cli.internal.lab;

import dev.weir.cli.Weir;
import dev.weir.policy.Switch;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Network;
import dev.weir.simulator.Target;
import dev.weir.simulator.VirtualNetwork;
import dev.weir.testbed.Testbed;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Where an experiment runs. */
public final class TargetOptions {
  private static final String DEFAULT_IMAGE = "weir-bmv2";

  enum Where {
    EMBEDDED,
    BMV2,
    MININET,
    DOCKER
  }

  @Option(
      names = "--target",
      paramLabel = "TARGET",
      description =
          "embedded (default: simulated hosts, virtual time), or Linux hosts: bmv2 (network namespaces), mininet, docker.")
  private Where where = Where.EMBEDDED;

  @Option(
      names = "--switch",
      paramLabel = "SWITCH",
      description = "Among Linux hosts: bmv2 (default) or embedded.")
  private Switch.@Nullable Target kind;

  @Option(
      names = "--image",
      paramLabel = "IMAGE",
      description = "For --target docker (default: " + DEFAULT_IMAGE + ").")
  private @Nullable String image;

  @Option(
      names = "--prompt",
      description =
          "For --target mininet: after the results, give Mininet's prompt while the traffic goes on.")
  private boolean prompt;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  boolean prompts() {
    return prompt;
  }

  Target target() {
    boolean embedded = kind == Switch.Target.EMBEDDED;
    require(
        kind == null || !kind.isTofino(),
        "--switch is bmv2 or embedded; a Tofino is run by weir serve");
    require(!prompt || where == Where.MININET, "--prompt needs --target mininet");
    require(image == null || where == Where.DOCKER, "--image needs --target docker");
    require(
        !embedded || where != Where.DOCKER,
        "the containers run BMv2; for --switch embedded use --target bmv2 or mininet");
    require(
        kind == null || embedded || where != Where.EMBEDDED,
        "BMv2 runs in real time; use --target bmv2");
    Function<Testbed.Kind, Target> testbed =
        wiring ->
            new Testbed(
                wiring,
                embedded ? Optional.of(switchCommand()) : Optional.empty(),
                image == null ? DEFAULT_IMAGE : image,
                prompt);
    return switch (where) {
      case EMBEDDED -> VirtualNetwork.TARGET;
      case BMV2 -> testbed.apply(Testbed.Kind.NAMESPACES);
      case MININET -> testbed.apply(Testbed.Kind.MININET);
      case DOCKER -> testbed.apply(Testbed.Kind.DOCKER);
    };
  }

  Network open(Experiment experiment) throws IOException, InterruptedException {
    return target() instanceof Testbed testbed
        ? testbed.open(experiment)
        : new VirtualNetwork(experiment);
  }

  /** Runs {@code weir switch} from the same Java and the same classes as this process. */
  public static List<String> switchCommand() {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    return List.of(
        java,
        "-XX:+UseSerialGC",
        "-XX:-UsePerfData",
        "-Xmn16m",
        "-cp",
        System.getProperty("java.class.path"),
        Weir.class.getName(),
        "switch");
  }

  private void require(boolean condition, String message) {
    if (!condition) {
      throw new ParameterException(spec.commandLine(), message);
    }
  }
}
