package dev.weir.server.internal.session;

import dev.weir.policy.Endpoint;
import dev.weir.policy.Failures;
import dev.weir.policy.Switch;
import dev.weir.policy.internal.capability.TargetTraits;
import dev.weir.server.Intent;
import dev.weir.server.SwitchStatus.Forwarding;
import dev.weir.server.SwitchStatus.Health;
import dev.weir.server.internal.driver.Diagnosis;
import dev.weir.server.internal.driver.SwitchDriver;
import dev.weir.server.internal.time.Scheduler;
import dev.weir.server.internal.v1model.HostWatch;
import dev.weir.southbound.Connection;
import dev.weir.southbound.SwitchException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps finding out whether one switch forwards, and which of its ports are down. It needs a task
 * of its own, since the session's task may be blocked on a frozen switch for too long.
 */
final class HealthWatch implements Scheduler.Job {
  private static final Logger LOG = LoggerFactory.getLogger(HealthWatch.class);
  private static final Duration INTERVAL = Duration.ofSeconds(2);

  /** A connection that is made again at once is no outage. */
  private static final Duration RECONNECT_TIME = Duration.ofSeconds(2);

  private static final Health SILENT =
      Health.of(
          Forwarding.NO,
          Optional.of("it does not answer, so it is frozen, has ended, or is cut off from Weir"));

  /** The results of one check, which are published together. */
  record Findings(Health health, Set<Integer> slowPorts, List<String> warnings) {
    static Findings of(Health health) {
      return new Findings(health, Set.of(), List.of());
    }
  }

  private final Switch device;
  private final Supplier<Optional<SwitchDriver>> driver;
  private final Supplier<Intent> intent;
  private final Runnable onChange;
  private final Runnable onStop;
  private final Scheduler scheduler;
  private volatile Findings findings = Findings.of(Health.UNKNOWN);

  /** When the switch was last seen connected; empty if it never was. */
  private Optional<Long> connectedAtNanos = Optional.empty();

  /** What was last logged. A state that becomes unknown is not logged as recovered. */
  private Optional<String> loggedStop = Optional.empty();

  private final Map<Integer, String> loggedDown = new HashMap<>();

  /** {@code onStop} is called when the switch is found to have stopped forwarding. */
  HealthWatch(
      Switch device,
      Supplier<Optional<SwitchDriver>> driver,
      Supplier<Intent> intent,
      Scheduler scheduler,
      Runnable onChange,
      Runnable onStop) {
    this.scheduler = scheduler;
    this.device = device;
    this.driver = driver;
    this.intent = intent;
    this.onChange = onChange;
    this.onStop = onStop;
  }

  Findings findings() {
    return findings;
  }

  @Override
  public Duration run() {
    try {
      publish(look());
    } catch (RuntimeException | Error e) {
      // Even reporting failed, perhaps for lack of memory. The next check tries again.
      findings = Findings.of(Health.UNKNOWN);
    }
    return INTERVAL;
  }

  @Override
  public void end() {
    findings = Findings.of(Health.UNKNOWN);
  }

  private Findings look() {
    Optional<SwitchDriver> open = driver.get();
    try {
      return switch (open.map(SwitchDriver::role).orElse(Connection.Role.DISCONNECTED)) {
        case PRIMARY -> {
          connectedAtNanos = Optional.of(scheduler.nanoTime());
          yield examine(open.orElseThrow(), intent.get());
        }
        case STANDBY -> {
          connectedAtNanos = Optional.of(scheduler.nanoTime());
          yield Findings.of(Health.UNKNOWN);
        }
        case CONNECTING, DISCONNECTED ->
            unanswered(
                connectedAtNanos
                    .filter(then -> scheduler.nanoTime() - then > RECONNECT_TIME.toNanos())
                    .isPresent(),
                Health.UNKNOWN);
      };
    } catch (SwitchException e) {
      LOG.debug("{}: its health cannot be read", device, e);
      return unanswered(
          e.isSilence(), Health.of(Forwarding.UNKNOWN, Optional.of(Failures.message(e))));
    } catch (RuntimeException | Error e) {
      LOG.debug("{}: checking its health failed", device, e);
      return new Findings(
          Health.UNKNOWN, Set.of(), List.of("checking its ports failed inside Weir (" + e + ")"));
    }
  }

  /**
   * A software switch stops forwarding when its server stops. A Tofino keeps forwarding without its
   * server.
   */
  private Findings unanswered(boolean silent, Health otherwise) {
    boolean stopped =
        (silent && TargetTraits.of(device.target()).isSoftware())
            || findings.health().equals(SILENT);
    return Findings.of(stopped ? SILENT : otherwise);
  }

  private Findings examine(SwitchDriver open, Intent wanted) throws SwitchException {
    Diagnosis found = open.diagnose(wanted);
    Map<Integer, String> down = new HashMap<>();
    open.downPorts(wanted)
        .forEach(port -> down.put(port, found.whyDown().getOrDefault(port, Health.LINK_DOWN)));
    Set<Integer> up = new HashSet<>(wanted.plan().get(device.name()).ports().keySet());
    up.removeAll(down.keySet());
    up.removeAll(found.unknownPorts());
    List<String> warnings = new ArrayList<>();
    if (!found.slowPorts().isEmpty()) {
      warnings.add(
          "frames wait for the link at "
              + HostWatch.list(
                  found.slowPorts().stream().sorted().map(port -> "port " + port).toList())
              + ", which is slower than its rate in the topology; give the link its true rate");
    }
    return new Findings(
        new Health(found.verdict().forwarding(), found.verdict().reason(), up, down),
        found.slowPorts(),
        warnings);
  }

  private void publish(Findings next) {
    Findings before = findings;
    if (next.equals(before) || Thread.currentThread().isInterrupted()) {
      return;
    }
    findings = next;
    onChange.run();
    if (next.health().forwarding() == Forwarding.NO
        && before.health().forwarding() != Forwarding.NO) {
      onStop.run();
    }
    log(next.health());
    next.warnings().stream()
        .filter(warning -> !before.warnings().contains(warning))
        .forEach(warning -> LOG.warn("{}: {}", device, warning));
  }

  private void log(Health health) {
    health
        .downPorts()
        .forEach(
            (port, why) -> {
              if (!why.equals(loggedDown.put(port, why))) {
                LOG.warn("{}: port {} is down: {}", device, Endpoint.portName(port), why);
              }
            });
    for (int port : health.upPorts()) {
      if (loggedDown.remove(port) != null) {
        LOG.info("{}: port {} is up again", device, Endpoint.portName(port));
      }
    }
    if (health.forwarding() == Forwarding.NO && !loggedStop.equals(health.reason())) {
      loggedStop = health.reason();
      LOG.warn("{}: not forwarding: {}", device, loggedStop.orElseThrow());
    } else if (health.forwarding() == Forwarding.YES && loggedStop.isPresent()) {
      loggedStop = Optional.empty();
      LOG.info("{}: forwarding again", device);
    } else if (loggedStop.equals(SILENT.reason()) && !health.equals(SILENT)) {
      loggedStop = Optional.empty();
      LOG.info("{}: it answers again", device);
    }
  }
}
