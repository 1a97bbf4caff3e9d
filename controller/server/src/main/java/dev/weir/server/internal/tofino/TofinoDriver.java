package dev.weir.server.internal.tofino;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.weir.pipeline.Change;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.PortPlan;
import dev.weir.pipeline.PortReading;
import dev.weir.pipeline.Setting;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import dev.weir.server.Answer;
import dev.weir.server.Intent;
import dev.weir.server.internal.driver.Backend;
import dev.weir.server.internal.driver.SwitchDriver;
import dev.weir.server.internal.time.Scheduler;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.TofinoBuild;
import dev.weir.southbound.TofinoClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A Tofino, which has no packet-in: its control loops read and write registers. */
public final class TofinoDriver implements SwitchDriver {
  private static final Logger LOG = LoggerFactory.getLogger(TofinoDriver.class);

  private final Switch device;
  private final TofinoBuild build;
  private final boolean replaces;
  private final TofinoClient client;
  private volatile Optional<TofinoPlan> applied = Optional.empty();

  final RegisterLoops registerLoops;

  TofinoDriver(Backend.Session session, TofinoBuild build, boolean replaces, Scheduler scheduler) {
    this.device = session.device();
    this.build = build;
    this.replaces = replaces;
    client = TofinoClient.control(device, session.access(), build, session::wake);
    registerLoops = new RegisterLoops(client, session.loops(), scheduler);
  }

  @Override
  public Answer poll(Duration now) throws SwitchException {
    return registerLoops.poll(now);
  }

  @Override
  public String settingsLabel() {
    return "settings made";
  }

  @Override
  public boolean readsBridgeError() {
    return false;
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
    client.probe();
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
      checkBeforePush(intent);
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

  @Override
  public List<String> warnings(Intent intent) throws SwitchException {
    List<String> warnings = new ArrayList<>();
    registerLoops.failure().ifPresent(warnings::add);
    TofinoPlan plan = plan();
    try {
      warnings.addAll(wrongSpeeds(plan, client.portStates(plan.wiring())));
    } catch (SwitchException e) {
      warnings.add("the state of its ports is not known: " + e.getMessage());
    }
    return warnings;
  }

  @Override
  public Set<Integer> downPorts(Intent intent) throws SwitchException {
    Optional<TofinoPlan> plan = applied;
    return plan.isEmpty()
        ? Set.of()
        : Sets.intersection(
                down(client.portStates(plan.get().wiring())),
                intent.plan().get(device.name()).ports().keySet())
            .immutableCopy();
  }

  public static SortedSet<Integer> down(Map<Integer, TofinoClient.PortState> states) {
    return new TreeSet<>(Maps.filterValues(states, state -> !state.up()).keySet());
  }

  /** The ports that someone else has opened at a speed for which the plan is wrong. */
  public static List<String> wrongSpeeds(
      TofinoPlan plan, Map<Integer, TofinoClient.PortState> states) {
    Switch device = plan.plan().device();
    List<String> wrong = new ArrayList<>();
    for (PortPlan port : plan.plan().ports().values()) {
      Optional<BitRate> open =
          Optional.ofNullable(states.get(port.number())).flatMap(TofinoClient.PortState::speed);
      Optional<BitRate> given = device.mode(port.number()).speed();
      if (open.isEmpty() || open.equals(given)) {
        continue;
      }
      String found = "port " + Endpoint.portName(port.number()) + " is open at " + open.get();
      String remedy =
          device.target() == Switch.Target.STRATUM
              ? "; correct the topology, or install the chassis config that weir export stratum prints"
              : "; correct its rate, or give it a speed";
      if (given.isPresent()) {
        wrong.add(found + ", and its speed is " + given.get() + remedy);
      } else if (open.get().bitsPerSecond() < port.rate().bitsPerSecond()) {
        wrong.add(found + ", below its rate of " + port.rate() + remedy);
      }
    }
    return wrong;
  }

  /** A push takes the ports down, so all that can refuse the policy is tried first. */
  private void checkBeforePush(Intent intent) throws SwitchException {
    SwitchPlan assumed = intent.plan().get(device.name());
    Optional<Wiring> wiring = client.locateBeforePush(assumed.ports().keySet());
    plan(intent, device, build, wiring.orElseGet(() -> TofinoPlan.assumed(assumed).wiring()));
    if (wiring.isEmpty()) {
      LOG.warn(
          "{}: cannot say where its ports are until after the push, so the policy may yet be refused for them",
          device);
    }
  }

  /** The plan for where the switch says that its ports are, checked against the build. */
  public static TofinoPlan plan(
      Intent intent, Switch device, TofinoBuild build, TofinoClient client) throws SwitchException {
    return plan(
        intent, device, build, client.locate(intent.plan().get(device.name()).ports().keySet()));
  }

  private static TofinoPlan plan(Intent intent, Switch device, TofinoBuild build, Wiring wiring)
      throws SwitchException {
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
        IntStream.range(0, port.profile().queues().size())
            .mapToObj(queue -> plan.slot(number, queue))
            .toList();
    // Every pipe has the same thresholds, but shows a queue's threshold only after it has had a
    // packet for that queue.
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
        padded(client.registers(TofinoPlan.DEPTHS, place.pipe(), slots)),
        padded(limits),
        client.registers(TofinoPlan.ROUNDS, place.pipe(), List.of(place.devicePort())).get(0));
  }

  @Override
  public void close() {
    registerLoops.close();
    client.close();
  }

  /** Only a profile's own queues are read, since under Stratum each cell is costly. */
  private static List<Integer> padded(List<Integer> cells) {
    return IntStream.range(0, Profile.MAX_QUEUES)
        .mapToObj(queue -> queue < cells.size() ? cells.get(queue) : 0)
        .toList();
  }

  private TofinoPlan plan() throws SwitchException {
    return applied.orElseThrow(() -> new SwitchException("has not been programmed yet"));
  }
}
