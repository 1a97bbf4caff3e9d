package dev.weir.pipeline;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.collect.ContiguousSet;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import com.google.common.math.LongMath;
import dev.weir.policy.BitRate;
import dev.weir.policy.Bytes;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Marking;
import dev.weir.policy.Mtu;
import dev.weir.policy.Paths;
import dev.weir.policy.Policy;
import dev.weir.policy.Problem;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import dev.weir.policy.Tenant;
import dev.weir.policy.Thresholds;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Lays a policy over a topology, and refuses what does not fit. */
final class Planner {
  /** The ports of a switch of which the topology says nothing. */
  private static final ImmutableSet<Integer> USUAL_PORTS = ContiguousSet.closed(1, 64);

  private static final int MOST_PROBLEMS = 100;
  private static final long MOST_THRESHOLD = 256_000_000;

  private final Policy policy;
  private final Topology topology;
  private final Mtu mtu;
  private final Set<Problem> problems = new LinkedHashSet<>();
  private final PlanBudget budget;
  private final Program program;
  private final boolean routes;
  private final boolean notifies;

  /** Where no switch makes a notification, none is let in. */
  private final boolean hasNotifications;

  private final Paths paths;
  private final RouteEntries router;
  private final List<Tenant> tenants;

  Planner(Policy policy, Topology topology, Program program) {
    this(policy, topology, program, PlanBudget.MAX_BYTES);
  }

  Planner(Policy policy, Topology topology, Program program, long roomBytes) {
    this.budget = new PlanBudget(roomBytes);
    this.program = program;
    this.routes = program.has("weir_route_ipv4");
    this.notifies = program.has("weir_notification");
    this.policy = policy;
    this.topology = topology;
    this.mtu = topology.mtuOrDefault();
    this.hasNotifications =
        policy.profiles().values().stream().anyMatch(profile -> profile.notification().isPresent());
    this.paths = new Paths(topology);
    this.router = new RouteEntries(topology, paths, budget);
    this.tenants =
        policy.tenants().isEmpty()
            ? topology.hosts().stream().map(Tenant::of).toList()
            : policy.tenants();
  }

  Plan plan() {
    budget.addRoutes(routes ? (long) topology.switches().size() * router.destinations() : 0);
    Map<String, SortedMap<Integer, BitRate>> rates = portRates();
    checkBindings(rates);
    Map<String, SwitchPlan> plans = new LinkedHashMap<>();
    for (Switch device : topology.switches()) {
      SortedMap<Integer, BitRate> own = requireNonNull(rates.get(device.name()));
      plans.put(
          device.name(),
          plan(device, own, device.chip().map(chip -> Wiring.assumed(chip, own.keySet()))));
    }
    if (problems.isEmpty()) {
      checkTables(plans.values());
    }
    return unlessRefused(new Plan(plans));
  }

  /** Plans one Tofino for the places where its ports really are. */
  SwitchPlan plan(Switch device, Wiring wiring) {
    return unlessRefused(
        plan(device, requireNonNull(portRates().get(device.name())), Optional.of(wiring)));
  }

  private <T> T unlessRefused(T plan) {
    if (!problems.isEmpty()) {
      throw new InvalidInputException(problems);
    }
    return plan;
  }

  private SwitchPlan plan(Switch device, Map<Integer, BitRate> rates, Optional<Wiring> wiring) {
    Map<Integer, PortPlan> ports = new TreeMap<>();
    Map<Integer, String> profiles = policy.profileNames(device.name(), rates.keySet());
    rates.forEach(
        (port, rate) ->
            ports.put(port, new PortPlan(port, rate, manage(device, port, rate, profiles), mtu)));
    List<ManagedPort> managed = ports.values().stream().flatMap(p -> p.managed().stream()).toList();
    Tenancy tenancy = tenancy(device, managed, tenants);
    List<Entry> entries =
        wiring.isPresent()
            ? tofinoEntries(device, wiring.get(), managed, tenancy)
            : v1modelEntries(device, ports.keySet(), managed, tenancy);
    return new SwitchPlan(device, entries, ports, tenancy);
  }

  private List<Entry> v1modelEntries(
      Switch device, Set<Integer> ports, List<ManagedPort> managed, Tenancy tenancy) {
    ports.stream()
        .filter(port -> port > Endpoint.LAST_PORT)
        .findFirst()
        .ifPresent(
            port ->
                refuse(
                    "/bindings", device.name() + ": " + Endpoint.lacking(device.target(), port)));
    List<Entry> entries =
        new ArrayList<>(budget.share(List.of("queues", managed), () -> queueEntries(managed)));
    entries.addAll(budget.share(List.of(tenancy), tenancy::entries));
    entries.addAll(budget.own(NotificationEntries.of(device, managed)));
    entries.addAll(budget.share(List.of("bridge", managed), () -> DepthBridge.entries(managed)));
    if (device.scheduling().usesLoop()) {
      // An operator's own qdisc must see every packet.
      int shortcut = device.scheduling() instanceof Switch.Scheduling.Htb ? mtu.frameBytes() : 0;
      entries.addAll(budget.share(List.of(ports, shortcut), () -> loopEntries(ports, shortcut)));
    }
    // A router that was compiled without the table still runs, and checks nothing.
    if (hasNotifications && program.has(TrunkEntries.TABLE)) {
      List<Integer> trunks = paths.trunks(device.name());
      entries.addAll(budget.share(List.of("trunks", trunks), () -> TrunkEntries.of(trunks)));
    }
    if (routes) {
      entries.addAll(router.of(device, Function.identity()));
    }
    return entries;
  }

  private List<Entry> loopEntries(Set<Integer> ports, int shortcut) {
    return ports.stream()
        .map(
            port ->
                Entry.in("weir_loop")
                    .match("port", port)
                    .with("shortcut", shortcut)
                    .with("frame", mtu.frameBytes())
                    .run("weir_go_round"))
        .toList();
  }

  private static List<Entry> queueEntries(List<ManagedPort> managed) {
    List<Entry> entries = new ArrayList<>(RoundEntries.forSwitch(managed));
    entries.addAll(PortTemplates.expand(managed, PortEntries::of));
    entries.addAll(MarkingEntries.of(managed));
    return entries;
  }

  private List<Entry> tofinoEntries(
      Switch device, Wiring wiring, List<ManagedPort> managed, Tenancy tenancy) {
    TofinoEntries tofino = new TofinoEntries(device, wiring, managed);
    TofinoLimits limits = new TofinoLimits(device, wiring, problems::add);
    limits.checkPorts(managed, tofino.shapes());
    if (!problems.isEmpty()) {
      return List.of();
    }
    List<Entry> entries = budget.own(tofino.entries(tenancy));
    if (hasNotifications) {
      List<Integer> trusted = new ArrayList<>();
      paths.trunks(device.name()).forEach(port -> trusted.add(wiring.of(port).devicePort()));
      // The switch's own come round by the port that the mirror session leads to.
      trusted.add(wiring.recirculation(device.chip().orElseThrow()).get(0));
      entries.addAll(budget.own(TrunkEntries.of(trusted)));
    }
    entries.addAll(router.of(device, port -> wiring.of(port).devicePort()));
    limits.checkEntries(entries);
    return entries;
  }

  private Map<String, SortedMap<Integer, BitRate>> portRates() {
    Map<String, SortedMap<Integer, BitRate>> rates = new LinkedHashMap<>();
    topology.switches().forEach(device -> rates.put(device.name(), new TreeMap<>()));
    topology
        .linksByEnd()
        .forEach(
            (end, link) ->
                rates.getOrDefault(end.node(), new TreeMap<>()).put(end.port(), link.rate()));
    for (Switch device : topology.switches()) {
      SortedMap<Integer, BitRate> known = requireNonNull(rates.get(device.name()));
      Set<Integer> others = new TreeSet<>(device.ports());
      if (known.isEmpty() && others.isEmpty()) {
        others.addAll(USUAL_PORTS);
        policy.bindings().stream()
            .filter(b -> b.covers(device.name()))
            .forEach(b -> others.addAll(b.ports()));
      }
      others.forEach(port -> known.putIfAbsent(port, topology.rate().orElseThrow()));
      budget.addPorts(known.size());
    }
    return rates;
  }

  private void checkBindings(Map<String, SortedMap<Integer, BitRate>> rates) {
    Set<Integer> anywhere = new HashSet<>();
    rates.values().forEach(ports -> anywhere.addAll(ports.keySet()));
    for (int i = 0; i < policy.bindings().size() && problems.size() < MOST_PROBLEMS; i++) {
      Policy.Binding binding = policy.bindings().get(i);
      for (String name :
          Iterables.limit(Sets.difference(binding.switches(), rates.keySet()), MOST_PROBLEMS)) {
        refuse(
            "/bindings/" + i + "/switches",
            "the topology has no switch "
                + Words.quote(name)
                + "; "
                + Words.advice(name, rates.keySet()));
      }
      List<Set<Integer>> present =
          binding.switches().isEmpty()
              ? List.of(anywhere)
              : binding.switches().stream()
                  .map(rates::get)
                  .filter(Objects::nonNull)
                  .map(Map::keySet)
                  .toList();
      Set<Integer> missing =
          Sets.filter(
              binding.ports(), port -> present.stream().noneMatch(ports -> ports.contains(port)));
      if (!missing.isEmpty() && !present.stream().allMatch(Set::isEmpty)) {
        refuse(
            "/bindings/" + i + "/ports",
            "no switch of this binding has port "
                + Joiner.on(", ").join(Iterables.transform(missing, Endpoint::portName))
                + "; add a link, or list it under the switch's \"ports\"");
      }
    }
  }

  private Optional<ManagedPort> manage(
      Switch device, int port, BitRate rate, Map<Integer, String> profiles) {
    return Optional.ofNullable(profiles.get(port))
        .map(
            name -> {
              Profile profile = requireNonNull(policy.profiles().get(name));
              String at = "/profiles/" + name;
              if (device.scheduling() instanceof Switch.Scheduling.Htb) {
                checkHtb(profile, at);
                profile = withWholeTurns(profile);
              }
              long threshold = profile.marking().map(m -> threshold(m, rate, at)).orElse(0L);
              long upper = profile.marking().map(m -> upper(m, threshold, rate, at)).orElse(0L);
              if (profile.notification().isPresent() && !notifies && !device.target().isTofino()) {
                refuse(
                    at + "/notification",
                    "notification: the pipeline does not include Weir's congestion point, notify.p4");
              }
              return new ManagedPort(
                  port,
                  rate,
                  name,
                  profile,
                  depthSource(profile, device, at),
                  threshold,
                  upper,
                  mtu);
            });
  }

  private void checkTables(Collection<SwitchPlan> plans) {
    plans.stream()
        .filter(plan -> !plan.device().target().isTofino())
        .flatMap(plan -> plan.entries().stream())
        .map(entry -> entry.key().table())
        .distinct()
        .filter(table -> !program.has(table))
        .forEach(
            table ->
                refuse(
                    "/profiles",
                    "this needs the table "
                        + table
                        + ", which the pipeline never reaches; see what it puts in traffic_t"));
  }

  private Tenancy tenancy(Switch device, List<ManagedPort> managed, List<Tenant> tenants) {
    Tenancy tenancy = Tenancy.of(device, managed, tenants);
    if (!tenancy.ports().isEmpty() && tenants.isEmpty()) {
      refuse(
          "/tenants", "afd and af-qcn need \"tenants\", or a topology with hosts to take for them");
    } else if (tenancy.cells() > Tenancy.MOST_CELLS) {
      refuse(
          "/tenants",
          String.format(
              Locale.ROOT,
              "%s has %d ports with afd or af-qcn, each with %d tenants and one class for the rest; the target %s has room for %d in all",
              device.name(),
              tenancy.ports().size(),
              tenants.size(),
              Words.of(device.target()),
              Tenancy.MOST_CELLS));
    }
    return tenancy;
  }

  private long upper(Marking marking, long standard, BitRate rate, String profile) {
    Optional<Long> upper = Thresholds.upper(marking, standard, rate, topology.rtt());
    if (upper.isEmpty()) {
      refuse(profile + "/marking/cedm", "cedm: K2 needs k2, or an rtt here or in the topology");
    } else if (upper.get() < standard) {
      refuse(
          profile + "/marking/k2",
          "k2: must be at least K, which at " + rate + " is " + new Bytes(standard));
    }
    return Math.min(upper.orElse(standard), MOST_THRESHOLD);
  }

  private void checkHtb(Profile profile, String at) {
    if (profile.scheduler() == Profile.Scheduler.WRR) {
      refuse(
          at + "/scheduler",
          "scheduler: the target bmv2 schedules with HTB, which has dwrr and no wrr");
    }
    if (IntStream.range(0, profile.queues().size())
        .anyMatch(queue -> profile.quantumOf(queue) < Bytes.PACKET)) {
      refuse(
          at + "/quantum",
          "quantum: the target bmv2 schedules with HTB, where a turn is at least a frame; use 1500B or more");
    }
  }

  /**
   * HTB sends a frame in every turn whatever the quantum, which would make small weights act alike.
   * So the quantum is multiplied until the shortest turn is a full packet; the shares stay.
   */
  private Profile withWholeTurns(Profile profile) {
    long shortest =
        IntStream.range(0, profile.queues().size())
            .mapToLong(profile::quantumOf)
            .min()
            .orElseThrow();
    long factor = LongMath.divide(mtu.bytes(), shortest, RoundingMode.CEILING);
    return profile.withQuantum(new Bytes(factor * profile.quantum().count()));
  }

  private long threshold(Marking marking, BitRate rate, String profile) {
    Optional<Long> threshold = Thresholds.standard(marking, rate, topology.rtt());
    if (threshold.isEmpty()) {
      refuse(profile + "/marking", "marking: lambda needs an rtt, here or in the topology");
    } else if (threshold.get() > MOST_THRESHOLD) {
      refuse(
          profile + "/marking",
          "marking: at " + rate + ", K is past the limit of " + new Bytes(MOST_THRESHOLD));
    }
    return Math.min(threshold.orElse(0L), MOST_THRESHOLD);
  }

  private Profile.DepthSource depthSource(Profile profile, Switch device, String at) {
    if (device.chip().isPresent()) {
      return profile
          .depthSource()
          .orElse(
              device.chip().get() == Chip.TOFINO2
                  ? Profile.DepthSource.GHOST
                  : Profile.DepthSource.FEEDBACK);
    }
    Profile.DepthSource source = profile.depthSource().orElse(Profile.DepthSource.SHARED);
    if (source != Profile.DepthSource.SHARED && source != Profile.DepthSource.BRIDGE) {
      refuse(
          at + "/depth_source",
          "depth_source: the target "
              + Words.of(device.target())
              + " has shared and bridge, and not "
              + Words.of(source));
    }
    return source;
  }

  private void refuse(String pointer, String message) {
    problems.add(Problem.at(pointer, message));
  }
}
