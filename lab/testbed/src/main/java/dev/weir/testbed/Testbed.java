package dev.weir.testbed;

import com.google.common.net.HostAndPort;
import dev.weir.policy.Internal;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Network;
import dev.weir.simulator.Target;
import dev.weir.simulator.Traffic;
import dev.weir.simulator.internal.transport.TransportModel;
import dev.weir.testbed.internal.process.CleanupLog;
import dev.weir.testbed.internal.run.LinuxNetwork;
import dev.weir.testbed.internal.run.Prerequisites;
import dev.weir.testbed.internal.site.MininetSite;
import dev.weir.testbed.internal.site.VethSite;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Optional;

/**
 * Real Linux hosts around real switch processes.
 *
 * @param embedded the command that starts the embedded switch; empty to run BMv2
 * @param image for the containers
 * @param prompt whether Mininet's prompt is to follow the results
 */
public record Testbed(Kind kind, Optional<List<String>> embedded, String image, boolean prompt)
    implements Target {
  /** What wires the network up. */
  public enum Kind {
    NAMESPACES,
    MININET,
    DOCKER
  }

  @Override
  public Switch adapt(Switch device) {
    return running(device, Optional.empty(), "loop", Optional.empty());
  }

  @Override
  public Optional<String> objection(Traffic traffic) {
    if (!TransportModel.of(traffic.transport()).isOnLinux()) {
      return Optional.of(
          "Linux has no QCN reaction point; simulated hosts do, with --target embedded");
    } else if (traffic.transfer().isPresent() || !traffic.habits().equals(Traffic.Habits.NONE)) {
      return Optional.of(
          "size, lso, delayed_ack, coalesce, pias and TCP's parameters are for simulated hosts, with --target embedded");
    }
    if (!traffic.pattern().equals(Traffic.Pattern.PLAIN)) {
      return Optional.of(
          "workloads and several DSCPs are for simulated hosts, with --target embedded");
    }
    return traffic.pcp().isPresent()
        ? Optional.of("Linux hosts send no VLAN tags here; classify by dscp")
        : Optional.empty();
  }

  /**
   * Starts nothing.
   *
   * @throws IOException saying all that the machine lacks for the experiment
   */
  public void check(Experiment experiment) throws IOException {
    Prerequisites.check(this, experiment);
  }

  /**
   * Builds the network.
   *
   * @throws IOException saying all that the machine lacks for it, or what failed
   */
  public Network open(Experiment experiment) throws IOException, InterruptedException {
    check(experiment);
    CleanupLog cleanup = new CleanupLog();
    try {
      Topology topology = experiment.topology();
      if (kind == Kind.MININET) {
        MininetSite mininet = new MininetSite(this, cleanup, topology);
        return new LinuxNetwork(
            experiment, cleanup, mininet.site(), prompt ? Optional.of(mininet) : Optional.empty());
      }
      return new LinuxNetwork(
          experiment, cleanup, new VethSite(this, cleanup, topology).build(), Optional.empty());
    } catch (IOException | InterruptedException | RuntimeException e) {
      cleanup.close();
      throw e;
    }
  }

  @Internal
  public List<String> switchProgram() {
    return embedded.orElse(List.of("simple_switch_grpc"));
  }

  /** The embedded switch has a scheduler of its own, and needs no loop. */
  @Internal
  public boolean needsLoop() {
    return embedded.isEmpty();
  }

  @Internal
  public Switch running(
      Switch device, Optional<HostAndPort> address, String shaper, Optional<String> container) {
    return needsLoop()
        ? device.runningAs(
            Switch.Target.BMV2,
            address,
            new Switch.Scheduling.Htb(shaper, Optional.empty(), container))
        : device.runningAs(Switch.Target.EMBEDDED, address, new Switch.Scheduling.Native());
  }

  @Internal
  public static HostAndPort freeAddress() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return HostAndPort.fromParts("127.0.0.1", socket.getLocalPort());
    }
  }
}
