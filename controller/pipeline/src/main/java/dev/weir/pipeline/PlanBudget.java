package dev.weir.pipeline;

import dev.weir.policy.Heap;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Problem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Keeps a plan within the heap. A small topology file can ask for millions of entries, and a
 * controller that ran out of memory over one would lose the switches that it has.
 */
final class PlanBudget {
  private static final int ENTRY_BYTES = 400;
  private static final int PORT_BYTES = 200;
  private static final int REFERENCE_BYTES = 4;

  /** A route shares its key with other switches, and its parameters with other hosts. */
  private static final int ROUTE_BYTES = 28;

  private final Map<List<Object>, List<Entry>> shared = new HashMap<>();
  private long left;

  PlanBudget(long bytes) {
    left = bytes;
  }

  /** A fabric's switches are mostly alike, and those with equal keys get the same entries. */
  List<Entry> share(List<Object> key, Supplier<List<Entry>> maker) {
    List<Entry> entries = shared.computeIfAbsent(key, any -> own(maker.get()));
    spend((long) REFERENCE_BYTES * entries.size());
    return entries;
  }

  List<Entry> own(List<Entry> entries) {
    spend((long) ENTRY_BYTES * entries.size());
    return entries;
  }

  void addPorts(long count) {
    spend(PORT_BYTES * count);
  }

  void addRoutes(long count) {
    spend(ROUTE_BYTES * count);
  }

  private void spend(long bytes) {
    left -= bytes;
    if (left < 0) {
      throw new InvalidInputException(
          List.of(
              Problem.at("", Heap.tooSmallFor("the plan for these switches, ports and hosts"))));
    }
  }
}
