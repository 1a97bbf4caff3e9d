package dev.weir.simulator.internal.control;

import static java.util.Objects.requireNonNull;

import com.google.common.net.HostAndPort;
import dev.weir.policy.Policy;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.SwitchStatus;
import dev.weir.server.internal.driver.Environment;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.internal.local.InProcessServer;
import dev.weir.southbound.SwitchException;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Joins a real controller to simulated switches, in their virtual time and on their thread. */
public final class InProcessControl implements AutoCloseable {
  private final EventLoop loop;
  private final Duration roundTrip;
  private final VirtualScheduler scheduler;
  private final Map<String, InProcessServer> servers = new HashMap<>();
  private Optional<Controller> changing = Optional.empty();
  private long answerByNanos;

  public InProcessControl(EventLoop loop, Duration roundTrip, long seed) {
    this.loop = loop;
    this.roundTrip = roundTrip;
    scheduler = new VirtualScheduler(loop, roundTrip.dividedBy(2), seed);
  }

  /** Gives an address that only names the switch in messages. */
  public HostAndPort serve(String name, SoftSwitch device) throws IOException {
    servers.put(name, new InProcessServer(device));
    return HostAndPort.fromParts("in-process", servers.size());
  }

  public Controller newController(Policy policy, Topology topology) {
    return new Controller(
        policy, topology, new Environment(scheduler, device -> Optional.of(channelTo(device))));
  }

  public ManagedChannel channelTo(Switch device) {
    return requireNonNull(servers.get(device.name())).newChannel();
  }

  /** Lets the controller do all that it has to, with the clock standing still. */
  public void settle(Controller controller) throws SwitchException, InterruptedException {
    scheduler.settle();
    controller.awaitApplied(Duration.ZERO);
  }

  /** Runs the network and the controller until then. Ends the run if a switch refuses a change. */
  public void runUntil(long nanos) {
    scheduler.runUntil(nanos);
    if (changing.isPresent() && loop.nowNanos() >= answerByNanos) {
      changing.get().switches().forEach(InProcessControl::requireNoError);
      changing = Optional.empty();
    }
  }

  /**
   * The controller has a new revision, which the switches should have taken within a round trip.
   */
  public void expectChange(Controller controller) {
    changing = Optional.of(controller);
    answerByNanos = loop.nowNanos() + roundTrip.toNanos();
  }

  @Override
  public void close() {
    servers.values().forEach(InProcessServer::close);
  }

  private static void requireNoError(SwitchStatus status) {
    if (status.lastError().isPresent()) {
      throw new IllegalStateException(status.device() + ": " + status.lastError().get());
    }
  }
}
