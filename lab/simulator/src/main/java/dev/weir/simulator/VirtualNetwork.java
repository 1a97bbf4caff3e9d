package dev.weir.simulator;

import static java.util.Objects.requireNonNull;

import com.google.common.io.Closer;
import com.google.common.net.HostAndPort;
import dev.weir.pipeline.Program;
import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Link;
import dev.weir.policy.Paths;
import dev.weir.policy.Policy;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.simulator.internal.control.ControlPath;
import dev.weir.simulator.internal.control.InProcessControl;
import dev.weir.simulator.internal.net.Headers;
import dev.weir.simulator.internal.net.Pcap;
import dev.weir.simulator.internal.net.SimulatedHost;
import dev.weir.simulator.internal.net.Wire;
import dev.weir.simulator.internal.traffic.Arrivals;
import dev.weir.simulator.internal.traffic.Flows;
import dev.weir.simulator.internal.transport.TransportModel;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import dev.weir.southbound.SwitchException;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Embedded switches with simulated hosts and links, in virtual time. The same seed gives the same
 * run.
 */
public final class VirtualNetwork implements Network {
  /** The longest that the clock runs without giving the controller's calls a turn. */
  private static final Duration SLICE = Duration.ofMillis(1);

  private static final Duration DEFAULT_CONTROL_DELAY = Duration.ofMillis(1);

  /** What simulated hosts can send. */
  public static final Target TARGET =
      new Target() {
        @Override
        public Switch adapt(Switch device) {
          return Target.ANY.adapt(device);
        }

        @Override
        public Optional<String> objection(Traffic traffic) {
          return TransportModel.Simulated.BY_NAME.containsKey(traffic.transport().name())
              ? Optional.empty()
              : Optional.of(
                  "simulated hosts have no "
                      + traffic.transport()
                      + "; Linux hosts do, with --target bmv2, mininet or docker");
        }
      };

  private final Experiment experiment;
  private final EventLoop loop = new EventLoop();
  private final SplittableRandom random;
  private final Map<String, SoftSwitch> switches = new LinkedHashMap<>();
  private final Map<String, SimulatedHost> hosts = new HashMap<>();
  private final Map<String, @Nullable Wire[]> wires = new HashMap<>();
  private final List<SwitchServer> servers = new ArrayList<>();
  private final List<Flows> flows = new ArrayList<>();
  private final Map<Endpoint, Wire> wiresFrom = new HashMap<>();
  private final Closer captures = Closer.create();
  private final Topology topology;
  private final Optional<InProcessControl> control;

  /** By address, the hosts that are sent datagrams in messages, whose losses must be followed. */
  private final Map<Integer, SimulatedHost> burstReceivers = new HashMap<>();

  private final Headers dropped = new Headers();

  /** The topology with the rates that steps have set, and its paths. */
  private Topology present;

  private Paths paths;
  private long droppedBytes;

  /**
   * Builds the network and starts its switches' servers, which a controller reaches over real gRPC
   * on loopback. Virtual time stands still while they are programmed.
   */
  public VirtualNetwork(Experiment experiment) throws IOException {
    this(experiment, false);
  }

  /**
   * A network whose {@link #newController controller} runs in its virtual time, with no socket and
   * no thread. Only the thread that runs the network may use that controller.
   */
  public static VirtualNetwork withControlInProcess(Experiment experiment) throws IOException {
    return new VirtualNetwork(experiment, true);
  }

  private VirtualNetwork(Experiment experiment, boolean inProcess) throws IOException {
    control =
        inProcess
            ? Optional.of(new InProcessControl(loop, controlDelay(experiment), experiment.seed()))
            : Optional.empty();
    this.experiment = experiment;
    this.random = new SplittableRandom(experiment.seed());
    Frame.Pool pool = new Frame.Pool();
    List<Switch> running = new ArrayList<>();
    for (Switch device : experiment.topology().switches()) {
      running.add(addSwitch(device));
    }
    topology = experiment.topology().withSwitches(running);
    topology
        .hosts()
        .forEach(
            host -> hosts.put(host.name(), new SimulatedHost(host, loop, pool, random.split())));
    topology.linksByEnd().forEach(this::connect);
    present = topology;
    paths = new Paths(topology);
    experiment.traffic().stream()
        .filter(traffic -> traffic.completes() && !traffic.transport().isTcp())
        .flatMap(traffic -> traffic.receivers().stream())
        .map(name -> requireNonNull(hosts.get(name)))
        .forEach(host -> burstReceivers.put(host.ip, host));
  }

  @Override
  public Topology topology() {
    return topology;
  }

  @Override
  public Controller newController(Policy policy) {
    return control
        .map(own -> own.newController(policy, topology))
        .orElseGet(() -> Network.super.newController(policy));
  }

  @Override
  public void awaitProgrammed(Controller controller) throws SwitchException, InterruptedException {
    if (control.isPresent()) {
      control.get().settle(controller);
    } else {
      Network.super.awaitProgrammed(controller);
    }
  }

  @Override
  public void onPolicyChange(Controller controller) throws SwitchException, InterruptedException {
    if (control.isPresent()) {
      control.get().expectChange(controller);
    } else {
      awaitProgrammed(controller);
    }
  }

  @Override
  public void start(Controller controller) {
    controller.measureBy(() -> loop.call(loop::nowNanos));
    Duration delay = controlDelay(experiment);
    loop.run(
        () ->
            switches.forEach(
                (name, device) -> ControlPath.lay(name, device, loop, delay, controller)));
    loop.run(
        () -> {
          for (Traffic traffic : experiment.traffic()) {
            SplittableRandom own = random.split();
            Flows opened = new Flows(traffic, loop, () -> paths, own);
            flows.add(opened);
            Arrivals.start(traffic, opened, hosts, own);
          }
        });
  }

  /**
   * Writes all that is sent from one end of a link to a pcap file, until this network is closed.
   */
  public void capture(Endpoint end, Path file) throws IOException {
    requireNonNull(wiresFrom.get(end)).capture(captures.register(new Pcap(file)));
  }

  @Override
  public void runUntil(Duration time) throws InterruptedException {
    while (loop.nowNanos() < time.toNanos()) {
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      long end = Math.min(time.toNanos(), loop.nowNanos() + SLICE.toNanos());
      control.ifPresentOrElse(own -> own.runUntil(end), () -> loop.runUntil(end));
    }
  }

  @Override
  public void setRate(Endpoint end, BitRate rate) {
    Link link = requireNonNull(topology.linksByEnd().get(end));
    present = present.withRate(end, rate);
    paths = new Paths(present);
    loop.run(
        () ->
            Stream.of(link.a(), link.b())
                .map(at -> hosts.get(at.node()))
                .filter(Objects::nonNull)
                .forEach(host -> host.nic.setRate(rate)));
  }

  @Override
  public Sample sample() {
    return loop.call(
        () -> {
          Map<QueueId, SoftSwitch.Occupancy> occupancy = new HashMap<>();
          for (Endpoint port : topology.linksByEnd().keySet()) {
            SoftSwitch device = switches.get(port.node());
            for (int queue = 0; device != null && queue < Profile.MAX_QUEUES; queue++) {
              occupancy.put(new QueueId(port, queue), device.takeOccupancy(port.port(), queue));
            }
          }
          return new Sample(
              Duration.ofNanos(loop.nowNanos()),
              flows.stream().map(Flows::takeDelivery).toList(),
              occupancy);
        });
  }

  @Override
  public void keepRunning() throws InterruptedException {
    long lead = loop.nowNanos() - System.nanoTime();
    while (true) {
      runUntil(SLICE.plusNanos(loop.nowNanos()));
      TimeUnit.NANOSECONDS.sleep(loop.nowNanos() - lead - System.nanoTime());
    }
  }

  @Override
  public Results review(Results results) {
    return results.withTally(loop.call(this::tally));
  }

  private Results.Tally tally() {
    long[] inFlight = {wiresFrom.values().stream().mapToLong(Wire::bytesInFlight).sum()};
    switches
        .values()
        .forEach(device -> device.forEachWaiting(frame -> inFlight[0] += Headers.hostBytes(frame)));
    return new Results.Tally(
        hosts.values().stream().mapToLong(host -> host.nic.sentBytes()).sum(),
        hosts.values().stream().mapToLong(host -> host.receivedBytes).sum(),
        droppedBytes,
        inFlight[0]);
  }

  @Override
  public void close() {
    servers.forEach(SwitchServer::close);
    control.ifPresent(InProcessControl::close);
    try {
      captures.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A new channel to a switch whose control is in process. */
  ManagedChannel channelTo(Switch device) {
    return control.orElseThrow().channelTo(device);
  }

  /** Wires a port of a switch to itself. */
  void loopBack(String name, int port, Duration delay) {
    SoftSwitch device = requireNonNull(switches.get(name));
    requireNonNull(wires.get(name))[port] =
        new Wire(loop, delay.toNanos(), frame -> device.receive(port, frame));
  }

  private Switch addSwitch(Switch device) throws IOException {
    @Nullable Wire[] out = new Wire[Program.CPU_PORT];
    SoftSwitch.Options options =
        new SoftSwitch.Options(
            device.deviceId(),
            Program.CPU_PORT,
            SoftSwitch.Options.DEFAULT_DROP_PORT,
            random.nextLong());
    SoftSwitch embedded =
        new SoftSwitch(
            loop,
            options,
            (port, frame, doneNanos) -> {
              Wire wire = port < out.length ? out[port] : null;
              if (wire == null) {
                frame.release();
              } else {
                wire.carry(frame, doneNanos);
              }
            });
    embedded.onDrop(this::onDrop);
    embedded.setPortSpeed(experiment.portSpeed());
    wires.put(device.name(), out);
    switches.put(device.name(), embedded);
    HostAndPort address =
        control.isPresent()
            ? control.get().serve(device.name(), embedded)
            : serveOnLoopback(embedded);
    return device.runningAs(
        Switch.Target.EMBEDDED, Optional.of(address), new Switch.Scheduling.Native());
  }

  private HostAndPort serveOnLoopback(SoftSwitch device) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    SwitchServer server = new SwitchServer(device, new InetSocketAddress(loopback, 0));
    servers.add(server);
    return HostAndPort.fromParts(loopback.getHostAddress(), server.port());
  }

  private static Duration controlDelay(Experiment experiment) {
    return experiment.controlDelay().orElse(DEFAULT_CONTROL_DELAY);
  }

  private void onDrop(Frame frame) {
    int bytes = Headers.hostBytes(frame);
    droppedBytes += bytes;
    SimulatedHost receiver = bytes == 0 ? null : burstReceivers.get(dropped.destinationOf(frame));
    if (receiver != null) {
      receiver.miss(frame);
    }
  }

  private void connect(Endpoint near, Link link) {
    Endpoint far = link.opposite(near);
    SoftSwitch device = switches.get(far.node());
    int port = far.port();
    Consumer<Frame> receiver =
        device != null
            ? frame -> device.receive(port, frame)
            : requireNonNull(hosts.get(far.node()))::receive;
    Wire wire = new Wire(loop, link.delay().toNanos(), receiver);
    wiresFrom.put(near, wire);
    SimulatedHost sender = hosts.get(near.node());
    if (sender != null) {
      sender.nic.plug(wire, link.rate());
    } else {
      requireNonNull(wires.get(near.node()))[near.port()] = wire;
    }
  }
}
