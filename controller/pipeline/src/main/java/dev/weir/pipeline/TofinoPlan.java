package dev.weir.pipeline;

import static java.util.Objects.requireNonNull;

import com.google.common.math.LongMath;
import dev.weir.pipeline.internal.plan.Planner;
import dev.weir.pipeline.internal.tofino.ProfileAtRate;
import dev.weir.pipeline.internal.tofino.TofinoEntries;
import dev.weir.policy.Policy;
import dev.weir.policy.PortMode;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** What a Tofino should hold, once the positions of its ports are known. */
public record TofinoPlan(SwitchPlan plan, Wiring wiring) {
  /** The mirror session of the sync messages, from Tofino's {@code messages.p4}. */
  public static final int NOTE_SESSION = 87;

  /** What is kept of a mirrored packet: enough for a notification's tags and addresses. */
  public static final int NOTE_BYTES = 96;

  /** The registers that the controller reads: in egress, except for the last. */
  public static final String DEPTHS = "weir_depth";

  public static final String ROUNDS = "weir_round";
  public static final String NEEDED = "weir_needed";
  public static final String LIMITS = "weir_last_limit";

  /** Those that it writes, in ingress. */
  public static final String CORRECTED = "weir_corrected";

  public static final String EXCESSES = "weir_excess";

  /** The counter of each tenant's bytes. */
  public static final String ARRIVED = "weir_arrived";

  /**
   * Plans one switch of a topology.
   *
   * @throws InvalidInputException if the policy does not suit the pipes that the ports are in
   */
  public static TofinoPlan of(Policy policy, Topology topology, Switch device, Wiring wiring) {
    return new TofinoPlan(
        new Planner(policy, topology, Program.bundled()).plan(device, wiring), wiring);
  }

  /** A plan as {@link Plan#of} has made it, without asking the switch. */
  public static TofinoPlan assumed(SwitchPlan plan) {
    return new TofinoPlan(
        plan, Wiring.assumed(plan.device().chip().orElseThrow(), plan.ports().keySet()));
  }

  public Cells cells() {
    return new Cells(plan.device().chip().orElseThrow(), plan.mtu());
  }

  /**
   * The mode in which a port is opened.
   *
   * @throws IllegalArgumentException if the chip has no such port
   */
  public PortMode.Resolved mode(int port) {
    return plan.device()
        .resolve(port, requireNonNull(plan.ports().get(port)).rate(), plan.ports().keySet());
  }

  /** The port that the mirror session leads to. */
  int notePort() {
    return wiring.recirculation(cells().chip()).get(0);
  }

  /** A queue's place in the registers and counters. */
  public int slot(int port, int queue) {
    return Program.queueIndex(wiring.of(port).devicePort(), queue);
  }

  /** The slots of {@link #NEEDED} that the bridge copies to {@link #CORRECTED}. */
  public List<Integer> bridgedSlots() {
    TofinoEntries entries = entries();
    return plan.managed().stream()
        .filter(port -> port.depthSource() == Profile.DepthSource.BRIDGE)
        .flatMap(
            port ->
                IntStream.range(0, port.profile().queues().size())
                    .mapToObj(entries.on(port)::estimateSlot))
        .distinct()
        .toList();
  }

  /**
   * A port's state, from its queues' cells of {@link #DEPTHS} and {@link #LIMITS} and its own cell
   * of {@link #ROUNDS}. Ingress's depth estimates are not read, because each pipe has its own.
   */
  public PortReading reading(
      ManagedPort port, List<Integer> depths, List<Integer> limits, int round) {
    ProfileAtRate atRate = entries().on(port).atRate();
    List<Long> bytes = depths.stream().map(cells()::toBytes).toList();
    List<Long> extras = new ArrayList<>();
    for (int queue = 0; queue < Profile.MAX_QUEUES; queue++) {
      // A limit is the threshold T less one packet. It is 0 until the queue has had a packet.
      boolean moved =
          atRate.admission().borrows() && queue < atRate.queues() && limits.get(queue) != 0;
      long steps =
          moved
              ? LongMath.divide(
                  limits.get(queue) - atRate.share(queue), atRate.step(), RoundingMode.CEILING)
              : 0;
      extras.add(cells().toBytes(steps * atRate.step()));
    }
    return new PortReading(
        bytes, bytes, extras, (double) round / atRate.roundsInSpan(), 0, 0, Duration.ZERO);
  }

  private TofinoEntries entries() {
    return new TofinoEntries(plan.device(), wiring, plan.managed());
  }
}
