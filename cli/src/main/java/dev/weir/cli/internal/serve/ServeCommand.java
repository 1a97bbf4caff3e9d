package dev.weir.cli.internal.serve;

import com.google.common.collect.Lists;
import com.google.common.net.HostAndPort;
import dev.weir.cli.internal.options.FabricFiles;
import dev.weir.cli.internal.options.ListenOptions;
import dev.weir.cli.internal.options.ProgramOptions;
import dev.weir.cli.internal.options.RetentionOptions;
import dev.weir.cli.internal.options.SwitchTlsOptions;
import dev.weir.cli.internal.options.TofinoFlags;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.policy.Cautions;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.DryRun;
import dev.weir.server.Intent;
import dev.weir.server.RestServer;
import dev.weir.server.Retention;
import dev.weir.server.Store;
import dev.weir.server.TofinoOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "serve", description = "Run the controller for switches that already run.")
public final class ServeCommand implements Callable<Integer> {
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

  @Mixin private final StoreOptions storage = new StoreOptions();
  @Mixin private final RetentionOptions kept = new RetentionOptions();
  @Mixin private final SwitchTlsOptions switchTls = new SwitchTlsOptions();

  @CommandLine.ArgGroup(exclusive = false)
  private @Nullable ProgramOptions own;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    HostAndPort address = listen.address();
    Program program = own == null ? Program.bundled() : own.read();
    if (dryRun) {
      Topology topology = files.topology();
      DryRun.of(Plan.of(files.policy(topology, program), topology, program))
          .forEach(spec.commandLine().getOut()::println);
      return 0;
    }
    Retention retention = kept.retention();
    RestServer.Options guards = listen.options(storage.isCluster());
    Controller.Options options =
        new Controller.Options(
            program, new TofinoOptions(tofino.folder(), replacePipeline), switchTls.tls());
    Optional<Topology> topology = files.topologyFile().map(any -> files.topology());
    Optional<Node> source = files.policyRoot();
    Optional<Policy> policy = source.map(root -> root.decode(Policy::read));
    // The API comes first, so that a second `serve` by mistake fails before it touches a switch.
    try (Store store = storage.open(files.topologyFile(), address);
        Controller controller =
            located(source, () -> new Controller(store, policy, topology, options));
        RestServer rest = new RestServer(controller, address, guards)) {
      Intent intent = controller.intent();
      if (policy.equals(Optional.of(intent.policy()))) {
        Cautions.about(intent.policy(), Optional.of(intent.topology()))
            .forEach(caution -> err.println("warning: " + source.orElseThrow().locate(caution)));
      }
      if (!policy.orElse(intent.policy()).equals(intent.policy())
          || !topology.orElse(intent.topology()).equals(intent.topology())) {
        err.println(
            "The stored revision differs from the files, and stays in force; weir apply replaces it");
      }
      controller.retain(retention);
      controller.start();
      err.println("Revision " + intent.revision() + " is in " + store);
      err.println("Dashboard at " + rest.uri().resolve("/"));
      err.println("REST API at " + rest.uri());
      Thread.sleep(Long.MAX_VALUE);
    } catch (InterruptedException e) {
      err.println("Stopped. The switches keep their entries.");
    }
    return 0;
  }

  /** Adds the policy file's line numbers to the problems that are found in it. */
  private static Controller located(Optional<Node> policy, Supplier<Controller> opener) {
    try {
      return opener.get();
    } catch (InvalidInputException e) {
      throw policy
          .map(root -> new InvalidInputException(Lists.transform(e.problems(), root::locate)))
          .orElse(e);
    }
  }
}
