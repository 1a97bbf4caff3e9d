package dev.weir.cli.internal.lab;

import com.google.common.net.HostAndPort;
import dev.weir.cli.internal.options.Inputs;
import dev.weir.cli.internal.options.ListenOptions;
import dev.weir.cli.internal.render.Progress;
import dev.weir.cli.internal.render.Report;
import dev.weir.cli.internal.render.ResultsText;
import dev.weir.policy.BitRate;
import dev.weir.policy.Durations;
import dev.weir.policy.Node;
import dev.weir.server.RestServer;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Network;
import dev.weir.simulator.Results;
import dev.weir.simulator.Run;
import dev.weir.simulator.Target;
import dev.weir.southbound.SwitchException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "run",
    description = "Start switches, the controller and traffic, and show what each queue got.")
public final class RunCommand implements Callable<Integer> {

  @Parameters(paramLabel = "EXPERIMENT")
  private Path file;

  @Mixin private final TargetOptions target = new TargetOptions();

  @Option(
      names = "--rate",
      paramLabel = "RATE",
      description = "Scale the experiment to this rate, keeping its buffers and thresholds.")
  private @Nullable BitRate rate;

  @Option(names = "--seed", paramLabel = "N", description = "Use this seed, not the file's.")
  private @Nullable Long seed;

  @Option(
      names = "--keep",
      description = "After the results, keep the traffic and the REST API going until interrupted.")
  private boolean keep;

  @Option(names = "--json", description = "Print the results as one JSON object.")
  private boolean json;

  @Mixin private final ReportOptions files = new ReportOptions();

  @Mixin private final ListenOptions listen = new ListenOptions();

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException, SwitchException, InterruptedException {
    PrintWriter err = spec.commandLine().getErr();
    HostAndPort address = listen.address();
    RestServer.Options guards = listen.options(false);
    files.check(file, List.of());
    Experiment experiment = files.sampled(read());
    try (Network network = target.open(experiment);
        Run run = new Run(experiment, network);
        RestServer rest =
            keep || target.prompts() || listen.isGiven()
                ? new RestServer(run.controller(), address, guards)
                : null) {
      if (rest != null) {
        err.println("Dashboard at " + rest.uri().resolve("/"));
        err.println("REST API at " + rest.uri());
      }
      Results results;
      err.println("Programming the switches over P4Runtime");
      try (Progress progress =
          new Progress(err, Durations.format(experiment.duration()) + " of traffic")) {
        results =
            run.measure(
                time ->
                    progress.reached((double) time.toNanos() / experiment.duration().toNanos()));
      }
      spec.commandLine()
          .getOut()
          .println(json ? results.toJson().toPrettyString() : new ResultsText(experiment, results));
      results.warnings().forEach(warning -> err.println("warning: " + warning));
      files.write(() -> Report.of(String.valueOf(file.getFileName()), results));
      if (keep || target.prompts()) {
        keepRunning(network, err);
      }
    }
    return 0;
  }

  private Experiment read() {
    Target where = target.target();
    Experiment read = new Inputs(spec.commandLine().getErr()).experiment(Node.read(file), where);
    Experiment seeded = seed == null ? read : read.withSeed(seed);
    return rate == null ? seeded : seeded.atRate(rate);
  }

  private static void keepRunning(Network network, PrintWriter err) throws IOException {
    err.println("The traffic goes on. Press Ctrl-C to stop.");
    try {
      network.keepRunning();
    } catch (InterruptedException e) {
      err.println("Stopped.");
    }
  }
}
