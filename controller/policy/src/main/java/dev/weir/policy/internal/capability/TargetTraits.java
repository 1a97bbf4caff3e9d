package dev.weir.policy.internal.capability;

import dev.weir.policy.Chip;
import dev.weir.policy.Node;
import dev.weir.policy.Switch;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * What sets one target apart, before any policy is planned for it.
 *
 * @param protocol the name of the protocol that its server speaks
 * @param chips those that it runs on; none for a software switch
 * @param schedulers those that it can have, the default first
 * @param schedulerAdvice the message that refuses any other scheduler
 * @param minInterval the shortest period at which its tenants' counters can be followed
 */
public record TargetTraits(
    String protocol,
    List<Chip> chips,
    long minDeviceId,
    List<Scheduler> schedulers,
    String schedulerAdvice,
    Duration minInterval) {
  /**
   * The minimum interval for BMv2, which is slow, and for a Tofino, whose counters must be polled.
   */
  private static final Duration SLOW = Duration.ofMillis(20);

  private static final TargetTraits EMBEDDED =
      new TargetTraits(
          "P4Runtime", List.of(), 0, List.of(Scheduler.values()), "", Duration.ofMillis(1));
  private static final TargetTraits BMV2 =
      new TargetTraits(
          "P4Runtime",
          List.of(),
          0,
          List.of(Scheduler.HTB, Scheduler.EXTERNAL, Scheduler.EXTERNAL_LOOP),
          "BMv2 has no scheduler of its own; use htb or external",
          SLOW);
  private static final TargetTraits STRATUM =
      new TargetTraits(
          "P4Runtime",
          List.of(Chip.TOFINO1),
          1,
          List.of(Scheduler.EXTERNAL),
          "Stratum takes queue settings from its chassis config alone; use external, and weir export",
          SLOW);
  private static final TargetTraits BFRT =
      new TargetTraits(
          "BF Runtime",
          List.of(Chip.TOFINO1, Chip.TOFINO2),
          0,
          List.of(Scheduler.NATIVE, Scheduler.EXTERNAL),
          "a Tofino has its own scheduler; use native or external",
          SLOW);

  /** Who sets port rates, quanta and priorities, as a topology names it. */
  public enum Scheduler {
    NATIVE,
    HTB,
    EXTERNAL,
    EXTERNAL_LOOP
  }

  public static TargetTraits of(Switch.Target target) {
    return switch (target) {
      case EMBEDDED -> EMBEDDED;
      case BMV2 -> BMV2;
      case STRATUM -> STRATUM;
      case BFRT -> BFRT;
    };
  }

  /**
   * A software switch stops with its server, and accepts any port. A chip forwards without its
   * server.
   */
  public boolean isSoftware() {
    return chips.isEmpty();
  }

  /** Reads a switch's {@code chip}, which may be left out where there is no choice. */
  public Optional<Chip> readChip(Node node) {
    Optional<Chip> chip = (chips.size() > 1 ? node.required() : node).choice(Chip.class);
    if (chip.isPresent() && isSoftware()) {
      node.refuse("only the targets stratum and bfrt have one");
    } else if (chip.isPresent() && !chips.contains(chip.get())) {
      node.refuse("Stratum runs on tofino1 alone; use the target bfrt");
    }
    return chips.stream().findFirst().map(chip::orElse);
  }
}
