package dev.weir.server;

import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.pipeline.internal.memory.HeapCheck;
import dev.weir.policy.Internal;
import dev.weir.policy.Policy;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.server.internal.intent.Validator;
import java.util.NoSuchElementException;

/**
 * What the operator has asked for, and the plan that follows. Each change has the next revision.
 */
public record Intent(long revision, Policy policy, Topology topology, Program program, Plan plan) {
  /** Throws NoSuchElementException if there is no such switch. */
  @Internal
  public Switch device(String name) {
    SwitchPlan found = plan.switches().get(name);
    if (found == null) {
      throw new NoSuchElementException(
          "there is no switch "
              + Words.quote(name)
              + "; "
              + Words.advice(name, plan.switches().keySet()));
    }
    return found.device();
  }

  /** The intent after a change, which is validated. Returns this intent if nothing changes. */
  @Internal
  public Intent next(Policy nextPolicy, Topology nextTopology) {
    if (!nextPolicy.equals(policy)) {
      Validator.check(nextPolicy);
    }
    if (!nextTopology.equals(topology)) {
      Validator.check(nextTopology);
    }
    return nextPolicy.equals(policy) && nextTopology.equals(topology)
        ? this
        : new Intent(
            revision + 1,
            nextPolicy,
            nextTopology,
            program,
            HeapCheck.plan(nextPolicy, nextTopology, program));
  }
}
