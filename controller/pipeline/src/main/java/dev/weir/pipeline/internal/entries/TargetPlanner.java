package dev.weir.pipeline.internal.entries;

import dev.weir.pipeline.Entry;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.Tenancy;
import dev.weir.policy.Mtu;
import dev.weir.policy.Paths;
import dev.weir.policy.Problem;
import dev.weir.policy.Profile;
import java.util.List;
import java.util.Set;

/** The part of planning that depends on the pipeline that one switch runs. */
public interface TargetPlanner {
  /**
   * What the switches of one plan share.
   *
   * @param hasNotifications whether any switch makes them; if none does, none is let in
   * @param problems takes whatever is refused
   */
  record Context(
      Program program,
      Mtu mtu,
      PlanBudget budget,
      Paths paths,
      RouteEntries router,
      boolean hasNotifications,
      Set<Problem> problems) {
    public void refuse(String pointer, String message) {
      problems.add(Problem.at(pointer, message));
    }
  }

  /** The profile as this switch carries it out. {@code at} points to it in the policy. */
  Profile adapt(Profile profile, String at);

  /** How ingress learns of departures: as the profile says, or else in the target's best way. */
  Profile.DepthSource depthSource(Profile profile, String at);

  List<Entry> entries(Set<Integer> ports, List<ManagedPort> managed, Tenancy tenancy);

  /**
   * Refuses entries that the program has no table for. It is called only if nothing else is wrong.
   */
  default void checkTables(List<Entry> entries) {}
}
