package dev.weir.cli;

import com.google.common.net.HostAndPort;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.DryRun;
import dev.weir.server.RestServer;
import dev.weir.server.TofinoOptions;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "serve", description = "Run the controller for switches that already run.")
final class ServeCommand implements Callable<Integer> {
  @Mixin private final FabricFiles files = new FabricFiles();
  @Mixin private final TofinoFlags tofino = new TofinoFlags();

  @Option(
      names = "--replace-pipeline",
      description =
          "Push to a Tofino that runs another program. That empties it, and takes its ports down.")
  private boolean replacePipeline;

  @Option(
      names = "--dry-run",
      description = "Print every write for switches that hold nothing, and touch none.")
  private boolean dryRun;

  @Mixin private final ListenOptions listen = new ListenOptions();

  @CommandLine.ArgGroup(exclusive = false)
  private @Nullable ProgramOptions own;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    HostAndPort address = listen.address();
    Topology topology = files.topology();
    Program program = own == null ? Program.bundled() : own.read();
    Policy policy = files.policy(topology, program);
    if (dryRun) {
      DryRun.of(Plan.of(policy, topology, program)).forEach(spec.commandLine().getOut()::println);
      return 0;
    }
    Controller controller =
        new Controller(
            policy, topology, program, new TofinoOptions(tofino.folder(), replacePipeline));
    // The API comes first, so that a second `serve` by mistake fails before it touches a switch.
    try (controller;
        RestServer rest = new RestServer(controller, address)) {
      controller.start();
      spec.commandLine().getErr().println("REST API at " + rest.uri());
      Thread.sleep(Long.MAX_VALUE);
    } catch (InterruptedException e) {
      spec.commandLine().getErr().println("Stopped. The switches keep their entries.");
    }
    return 0;
  }
}
