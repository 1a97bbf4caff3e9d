package dev.weir.pipeline.internal.entries;

import dev.weir.pipeline.Entry;
import dev.weir.policy.Bytes;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Problem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Estimates a plan's size as it is made, and stops one that grows too large. The estimate and its
 * limit are the same on every machine, so that all agree on whether a policy is valid.
 */
public final class PlanBudget {
  /** The plan is within the limit, but needs more memory than the caller has for it. */
  public static final class NoRoomException extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  public static final long MAX_BYTES = 8_000_000_000L;

  private static final int ENTRY_BYTES = 400;
  private static final int PORT_BYTES = 200;
  private static final int REFERENCE_BYTES = 4;

  /** A route shares its key with other switches, and its parameters with other hosts. */
  private static final int ROUTE_BYTES = 28;

  private final Map<List<Object>, List<Entry>> shared = new HashMap<>();
  private final long roomBytes;
  private long spentBytes;

  public PlanBudget(long roomBytes) {
    this.roomBytes = roomBytes;
  }

  /** A fabric's switches are mostly alike, and those with equal keys get the same entries. */
  public List<Entry> share(List<Object> key, Supplier<List<Entry>> maker) {
    List<Entry> entries = shared.computeIfAbsent(key, any -> own(maker.get()));
    spend((long) REFERENCE_BYTES * entries.size());
    return entries;
  }

  public List<Entry> own(List<Entry> entries) {
    spend((long) ENTRY_BYTES * entries.size());
    return entries;
  }

  public void addPorts(long count) {
    spend(PORT_BYTES * count);
  }

  public void addRoutes(long count) {
    spend(ROUTE_BYTES * count);
  }

  private void spend(long bytes) {
    spentBytes += bytes;
    if (spentBytes > MAX_BYTES) {
      throw new InvalidInputException(
          List.of(
              Problem.at(
                  "",
                  "the plan for these switches, ports and hosts is larger than the limit of "
                      + new Bytes(MAX_BYTES)
                      + "; give more switches the same profiles, or divide them among controllers")));
    } else if (spentBytes > roomBytes) {
      throw new NoRoomException();
    }
  }
}
