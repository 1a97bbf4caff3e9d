package dev.weir.pipeline.internal.memory;

import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.policy.Cautions;
import dev.weir.policy.Heap;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Problem;
import dev.weir.policy.Topology;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Plans within this process's heap. A small topology file can ask for millions of entries, and a
 * controller that ran out of memory over one would lose the switches that it has. A refusal for
 * memory says nothing about the policy: another machine may take it.
 */
public final class HeapCheck {
  private HeapCheck() {}

  /**
   * As {@link Plan#of(Policy, Topology, Program)}, but gives up before the heap is full.
   *
   * @throws InvalidInputException as that does, or saying how to raise the heap
   */
  public static Plan plan(Policy policy, Topology topology, Program program) {
    // The plan that is in force, and the switches' sessions, need the other half.
    return Plan.within(Heap.bytes() / 2, policy, topology, program)
        .orElseThrow(() -> new InvalidInputException(refusal()));
  }

  /** Whether a plan was refused only because this process's heap is too small. */
  public static boolean isRefusal(InvalidInputException error) {
    return error.problems().equals(refusal());
  }

  private static List<Problem> refusal() {
    return List.of(
        Problem.at("", Heap.tooSmallFor("the plan for these switches, ports and hosts")));
  }

  /** As {@link Plan#review}, and also records that the heap is too small, if it is. */
  public static boolean review(
      Node source, Policy policy, Optional<Topology> topology, Supplier<Program> program) {
    Cautions.about(policy, topology).forEach(source::warn);
    return topology.isEmpty()
        || source.check(() -> plan(policy, topology.get(), program.get())).isPresent();
  }
}
