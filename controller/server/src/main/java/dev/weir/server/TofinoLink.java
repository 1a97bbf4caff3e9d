package dev.weir.server;

import dev.weir.pipeline.Change;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.PortPlan;
import dev.weir.pipeline.PortReading;
import dev.weir.pipeline.Setting;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.Endpoint;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import dev.weir.southbound.Access;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.TofinoBuild;
import dev.weir.southbound.TofinoClient;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** A Tofino, which has no packet-in: its control loops read and write registers. */
final class TofinoLink implements Link {
  private final Switch device;
  private final TofinoBuild build;
  private final boolean replaces;
  private final TofinoClient client;
  private volatile Optional<TofinoPlan> applied = Optional.empty();

  final RegisterLoops registerLoops;

  TofinoLink(
      Switch device,
      Access access,
      TofinoBuild build,
      boolean replaces,
      ControlLoops loops,
      Runnable onRole) {
    this.device = device;
    this.build = build;
    this.replaces = replaces;
    client = TofinoClient.control(device, access, build, onRole);
    registerLoops = new RegisterLoops(client, loops);
  }

  @Override
  public Connection.Role role() {
    return client.role();
  }

  @Override
  public Optional<SwitchException> failure() {
    return client.failure();
  }

  @Override
  public void probe() throws SwitchException {
    client.holding();
  }

  @Override
  public Writes apply(Intent intent, Trust trust) throws SwitchException {
    TofinoClient.Holding holding = client.holding();
    if (holding == TofinoClient.Holding.ANOTHER_PROGRAM && !replaces) {
      throw new SwitchException(
          "runs another program, or another build of Weir's; a push would empty it and take its ports down, so Weir does that only with --replace-pipeline");
    }
    boolean pushes = holding != TofinoClient.Holding.THIS_BUILD;
    if (pushes) {
      client.push();
    }
    TofinoPlan plan = plan(intent, device, build, client);
    List<Setting> ports = client.closedPorts(plan);
    if (!ports.isEmpty()) {
      client.set(ports);
      // A port's queues depend on its speed.
      plan = plan(intent, device, build, client);
    }
    List<Setting> settings = client.unmet(plan);
    client.set(settings);
    int entries = 0;
    for (List<Change> step : Change.between(client.entries(), plan.plan().entries())) {
      client.write(step);
      entries += step.size();
    }
    applied = Optional.of(plan);
    registerLoops.adopt(plan);
    return new Writes(pushes, entries, ports.size() + settings.size());
  }

  /** The plan for where the switch says that its ports are, checked against the build. */
  static TofinoPlan plan(Intent intent, Switch device, TofinoBuild build, TofinoClient client)
      throws SwitchException {
    Wiring wiring = client.locate(intent.plan().get(device.name()).ports().keySet());
    try {
      TofinoPlan plan = TofinoPlan.of(intent.policy(), intent.topology(), device, wiring);
      build.validate(plan.plan().entries());
      return plan;
    } catch (InvalidInputException e) {
      throw new SwitchException("cannot carry out the policy: " + e.getMessage(), e);
    } catch (IllegalArgumentException e) {
      throw new SwitchException(
          "the build is not this release's (" + e.getMessage() + "); run make tofino again", e);
    }
  }

  @Override
  public int devicePort(int port) throws SwitchException {
    return plan().wiring().of(port).devicePort();
  }

  @Override
  public Map<Integer, P4RuntimeClient.Count> counts(String counter, Collection<Integer> indices)
      throws SwitchException {
    return client.counts(counter, indices);
  }

  @Override
  public PortReading reading(int number) throws SwitchException {
    TofinoPlan plan = plan();
    ManagedPort port =
        Optional.ofNullable(plan.plan().ports().get(number))
            .flatMap(PortPlan::managed)
            .orElseThrow(
                () ->
                    new SwitchException("has no profile yet on port " + Endpoint.portName(number)));
    Wiring.Place place = plan.wiring().of(number);
    List<Integer> slots =
        IntStream.range(0, Profile.MOST_QUEUES)
            .mapToObj(queue -> plan.slot(number, queue))
            .toList();
    // Every pipe has the same thresholds, and shows a queue's when it has had a packet for it.
    List<Integer> limits =
        new ArrayList<>(client.registers(TofinoPlan.LIMITS, place.pipe(), slots));
    for (int pipe :
        device.target() == Switch.Target.BFRT ? plan.wiring().pipes() : List.<Integer>of()) {
      List<Integer> others =
          limits.contains(0) ? client.registers(TofinoPlan.LIMITS, pipe, slots) : limits;
      IntStream.range(0, limits.size())
          .filter(queue -> limits.get(queue) == 0)
          .forEach(queue -> limits.set(queue, others.get(queue)));
    }
    return plan.reading(
        port,
        client.registers(TofinoPlan.DEPTHS, place.pipe(), slots),
        limits,
        client.registers(TofinoPlan.ROUNDS, place.pipe(), List.of(place.devicePort())).get(0));
  }

  @Override
  public void close() {
    registerLoops.close();
    client.close();
  }

  private TofinoPlan plan() throws SwitchException {
    return applied.orElseThrow(() -> new SwitchException("has not been programmed yet"));
  }
}
