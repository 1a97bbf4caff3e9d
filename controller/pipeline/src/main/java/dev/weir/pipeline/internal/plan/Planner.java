package dev.weir.pipeline.internal.plan;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.collect.ContiguousSet;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.PortPlan;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.pipeline.Tenancy;
import dev.weir.pipeline.Wiring;
import dev.weir.pipeline.internal.entries.PlanBudget;
import dev.weir.pipeline.internal.entries.RouteEntries;
import dev.weir.pipeline.internal.entries.TargetPlanner;
import dev.weir.pipeline.internal.tofino.TofinoPlanner;
import dev.weir.pipeline.internal.v1model.V1ModelPlanner;
import dev.weir.policy.BitRate;
import dev.weir.policy.Bytes;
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

/** Lays a policy over a topology, and refuses what does not fit. */
public final class Planner {
  /** The ports of a switch of which the topology says nothing. */
  private static final ImmutableSet<Integer> DEFAULT_PORTS = ContiguousSet.closed(1, 64);

  private static final int MAX_PROBLEMS = 100;
  private static final long MAX_THRESHOLD = 256_000_000;

  private final Policy policy;
  private final Topology topology;
  private final Mtu mtu;
  private final Set<Problem> problems = new LinkedHashSet<>();
  private final PlanBudget budget;
  private final TargetPlanner.Context context;
  private final boolean routes;
  private final RouteEntries router;
  private final List<Tenant> tenants;

  public Planner(Policy policy, Topology topology, Program program) {
    this(policy, topology, program, PlanBudget.MAX_BYTES);
  }

  public Planner(Policy policy, Topology topology, Program program, long roomBytes) {
    this.budget = new PlanBudget(roomBytes);
    this.routes = program.has(RouteEntries.TABLE);
    this.policy = policy;
    this.topology = topology;
    this.mtu = topology.mtuOrDefault();
    Paths paths = new Paths(topology);
    this.router = new RouteEntries(topology, paths, budget);
    boolean hasNotifications =
        policy.profiles().values().stream().anyMatch(profile -> profile.notification().isPresent());
    this.context =
        new TargetPlanner.Context(program, mtu, budget, paths, router, hasNotifications, problems);
    this.tenants =
        policy.tenants().isEmpty()
            ? topology.hosts().stream().map(Tenant::of).toList()
            : policy.tenants();
  }

  public Plan plan() {
    budget.addRoutes(routes ? (long) topology.switches().size() * router.destinations() : 0);
    Map<String, SortedMap<Integer, BitRate>> rates = portRates();
    checkBindings(rates);
    Map<String, SwitchPlan> plans = new LinkedHashMap<>();
    for (Switch device : topology.switches()) {
      SortedMap<Integer, BitRate> own = requireNonNull(rates.get(device.name()));
      plans.put(device.name(), plan(device, own, targetOf(device, own.keySet())));
    }
    if (problems.isEmpty()) {
      plans
          .values()
          .forEach(
              plan -> targetOf(plan.device(), plan.ports().keySet()).checkTables(plan.entries()));
    }
    return unlessRefused(new Plan(plans));
  }

  /** Plans one Tofino for the places where its ports really are. */
  public SwitchPlan plan(Switch device, Wiring wiring) {
    return unlessRefused(
        plan(
            device,
            requireNonNull(portRates().get(device.name())),
            new TofinoPlanner(context, device, wiring)));
  }

  private TargetPlanner targetOf(Switch device, Set<Integer> ports) {
    return switch (device.target()) {
      case EMBEDDED, BMV2 -> new V1ModelPlanner(context, device);
      case STRATUM, BFRT -> TofinoPlanner.assumed(context, device, ports);
    };
  }

  private <T> T unlessRefused(T plan) {
    if (!problems.isEmpty()) {
      throw new InvalidInputException(problems);
    }
    return plan;
  }

  private SwitchPlan plan(Switch device, Map<Integer, BitRate> rates, TargetPlanner target) {
    Map<Integer, PortPlan> ports = new TreeMap<>();
    Map<Integer, String> profiles = policy.profileNames(device.name(), rates.keySet());
    rates.forEach(
        (port, rate) ->
            ports.put(port, new PortPlan(port, rate, manage(target, port, rate, profiles), mtu)));
    List<ManagedPort> managed = ports.values().stream().flatMap(p -> p.managed().stream()).toList();
    Tenancy tenancy = tenancy(device, managed, tenants);
    return new SwitchPlan(device, target.entries(ports.keySet(), managed, tenancy), ports, tenancy);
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
        others.addAll(DEFAULT_PORTS);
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
    for (int i = 0; i < policy.bindings().size() && problems.size() < MAX_PROBLEMS; i++) {
      Policy.Binding binding = policy.bindings().get(i);
      for (String name :
          Iterables.limit(Sets.difference(binding.switches(), rates.keySet()), MAX_PROBLEMS)) {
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
      TargetPlanner target, int port, BitRate rate, Map<Integer, String> profiles) {
    return Optional.ofNullable(profiles.get(port))
        .map(
            name -> {
              String at = "/profiles/" + name;
              Profile profile = target.adapt(requireNonNull(policy.profiles().get(name)), at);
              long threshold = profile.marking().map(m -> threshold(m, rate, at)).orElse(0L);
              long upper = profile.marking().map(m -> upper(m, threshold, rate, at)).orElse(0L);
              return new ManagedPort(
                  port,
                  rate,
                  name,
                  profile,
                  target.depthSource(profile, at),
                  threshold,
                  upper,
                  mtu);
            });
  }

  private Tenancy tenancy(Switch device, List<ManagedPort> managed, List<Tenant> tenants) {
    Tenancy tenancy = Tenancy.of(device, managed, tenants);
    if (!tenancy.ports().isEmpty() && tenants.isEmpty()) {
      refuse(
          "/tenants", "afd and af-qcn need \"tenants\", or a topology with hosts to take for them");
    } else if (tenancy.cells() > Tenancy.MAX_CELLS) {
      refuse(
          "/tenants",
          String.format(
              Locale.ROOT,
              "%s has %d ports with afd or af-qcn, each with %d tenants and one class for the rest; the target %s has room for %d in all",
              device.name(),
              tenancy.ports().size(),
              tenants.size(),
              Words.of(device.target()),
              Tenancy.MAX_CELLS));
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
    return Math.min(upper.orElse(standard), MAX_THRESHOLD);
  }

  private long threshold(Marking marking, BitRate rate, String profile) {
    Optional<Long> threshold = Thresholds.standard(marking, rate, topology.rtt());
    if (threshold.isEmpty()) {
      refuse(profile + "/marking", "marking: lambda needs an rtt, here or in the topology");
    } else if (threshold.get() > MAX_THRESHOLD) {
      refuse(
          profile + "/marking",
          "marking: at " + rate + ", K is past the limit of " + new Bytes(MAX_THRESHOLD));
    }
    return Math.min(threshold.orElse(0L), MAX_THRESHOLD);
  }

  private void refuse(String pointer, String message) {
    context.refuse(pointer, message);
  }
}
