package dev.weir.pipeline;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import dev.weir.pipeline.internal.entries.PlanBudget;
import dev.weir.pipeline.internal.plan.Planner;
import dev.weir.policy.Cautions;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** What every switch should hold, by name, for one policy on one topology. */
public record Plan(Map<String, SwitchPlan> switches) {
  public Plan {
    switches = ImmutableMap.copyOf(switches);
  }

  /**
   * Works out the plan. This is pure: the same inputs give the same plan, or the same refusal, on
   * every machine. A caller whose heap may be too small for it uses {@link #within}.
   *
   * @throws InvalidInputException with pointers into the policy, if it does not suit the topology
   */
  public static Plan of(Policy policy, Topology topology) {
    return of(policy, topology, Program.bundled());
  }

  /** As {@link #of(Policy, Topology)}, for a user's own pipeline that includes Weir. */
  public static Plan of(Policy policy, Topology topology, Program program) {
    return new Planner(policy, topology, program).plan();
  }

  /**
   * As {@link #of(Policy, Topology, Program)}, but gives up, with nothing, as soon as it is clear
   * that the plan would take more memory than so many bytes.
   */
  public static Optional<Plan> within(
      long bytes, Policy policy, Topology topology, Program program) {
    try {
      return Optional.of(new Planner(policy, topology, program, bytes).plan());
    } catch (PlanBudget.NoRoomException e) {
      return Optional.empty();
    }
  }

  /**
   * Records on a policy's node what is wrong or unwise in it. False if it cannot be carried out.
   */
  public static boolean review(
      Node source, Policy policy, Optional<Topology> topology, Supplier<Program> program) {
    Cautions.about(policy, topology).forEach(source::warn);
    return topology
        .map(network -> source.check(() -> of(policy, network, program.get())).isPresent())
        .orElse(true);
  }

  public SwitchPlan get(String name) {
    return requireNonNull(switches.get(name), name);
  }
}
