package dev.weir.cli.internal.serve;

import com.google.common.collect.Iterables;
import dev.weir.cli.Weir;
import dev.weir.cli.internal.options.FabricFiles;
import dev.weir.cli.internal.options.SwitchTlsOptions;
import dev.weir.cli.internal.options.TofinoFlags;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Policy;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.server.SelfTest;
import dev.weir.southbound.TofinoBuild;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "selftest",
    description = "Check real Tofino switches against the policy, changing nothing.")
public final class SelfTestCommand implements Callable<Integer> {
  @Mixin private final FabricFiles files = new FabricFiles();
  @Mixin private final TofinoFlags tofino = new TofinoFlags();

  @Mixin private final SwitchTlsOptions tls = new SwitchTlsOptions();

  @Option(names = "--switch", paramLabel = "NAME", description = "Check only this one.")
  private @Nullable String name;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    Topology topology = files.topology();
    Policy policy = files.policy(topology, Program.bundled());
    boolean passed = true;
    for (Switch device :
        files.select(topology, name, Switch.Target::isTofino, "the target stratum or bfrt")) {
      TofinoBuild build = TofinoBuild.read(tofino.folder(), device.chip().orElseThrow());
      out.println(device);
      for (SelfTest.Finding finding : SelfTest.of(policy, topology, device, build, tls.tls())) {
        out.printf(
            "  %-6s %-10s %s%n",
            finding.passed() ? "ok" : "FAILED", finding.check(), finding.detail());
        passed &= finding.passed();
      }
      Plan.of(policy, topology).get(device.name()).managed().stream()
          .findFirst()
          .ifPresent(port -> advise(out, device, port));
    }
    out.println(
        "These checks read the switch. Only traffic can show that it forwards, marks and drops.");
    return passed ? 0 : Weir.FAILED;
  }

  private static void advise(PrintWriter out, Switch device, ManagedPort port) {
    Profile profile = port.profile();
    int id =
        Math.max(
            0,
            Iterables.indexOf(
                profile.queues(), queue -> !queue.strict() && !queue.dscp().isEmpty()));
    Queue queue = profile.queues().get(id);
    int dscp = queue.dscp().stream().findFirst().orElse(0);
    String rate = port.rate().bitsPerSecond() * 3 / 4 / 1_000_000 + "M";
    out.printf(
        "  To see a drop, send from two ports at once to the host on port %s, for queue %s:%n",
        Endpoint.portName(port.number()), Words.quote(queue.name()));
    out.printf(Locale.ROOT, "    iperf3 -c HOST -p PORT -u -b %s -S %d%n", rate, dscp << 2);
    if (profile.marking().isPresent()) {
      out.println("  To see a mark, send the same as ECT(0), and watch on that host:");
      out.printf(Locale.ROOT, "    iperf3 -c HOST -p PORT -u -b %s -S %d%n", rate, dscp << 2 | 2);
      out.println("    tcpdump -c 10 'ip[1] & 3 == 3'");
    }
    out.printf(
        "  Then dropped_pkts%s will have grown at /api/v1/switches/%s/ports/%s/queues%n",
        profile.marking().isPresent() ? " and ecn_marked_pkts" : "",
        device.name(),
        Endpoint.portName(port.number()));
  }
}
