package dev.weir.server.internal.session;

import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Failures;
import dev.weir.policy.Switch;
import dev.weir.policy.internal.capability.TargetTraits;
import dev.weir.server.Answer;
import dev.weir.server.Intent;
import dev.weir.server.SwitchStatus;
import dev.weir.server.Telemetry;
import dev.weir.server.internal.driver.Backend;
import dev.weir.server.internal.driver.ControlLoops;
import dev.weir.server.internal.driver.SwitchDriver;
import dev.weir.server.internal.telemetry.TrafficMeter;
import dev.weir.server.internal.time.Scheduler;
import dev.weir.southbound.Access;
import dev.weir.southbound.Backoff;
import dev.weir.southbound.Connection;
import dev.weir.southbound.SwitchException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one switch at its plan, as a task of its own so that no switch holds up another. It
 * reconnects, and from time to time checks for changes made behind its back.
 *
 * <p>Those checks also find a connection that has silently died. gRPC's keep-alive cannot, since
 * BMv2's server hangs up on a client that pings often.
 */
public final class SwitchSession implements Backend.Session, Scheduler.Job {
  private static final Logger LOG = LoggerFactory.getLogger(SwitchSession.class);
  private static final Duration CHECK_EVERY = Duration.ofSeconds(10);
  private static final Duration CONNECT_TIME = Duration.ofSeconds(10);
  private static final int TRIES = 3;
  private static final Optional<String> UNREPORTED =
      Optional.of("failed inside Weir, which may be out of memory; trying again");

  public final Switch device;
  final Access access;
  public final ControlLoops loops = new ControlLoops();
  public final Telemetry telemetry;
  public final TrafficMeter meter;

  private final Function<Backend.Session, SwitchDriver> connector;
  private final Scheduler scheduler;
  private final Runnable onProgress;
  private final SplittableRandom random;
  private final Backoff backoff;
  private final Scheduler.Task task;
  private final HealthWatch watch;
  private final Scheduler.Task watchTask;
  private final AtomicLong pushes = new AtomicLong();
  private final AtomicLong entryWrites = new AtomicLong();
  private final AtomicLong schedulerWrites = new AtomicLong();
  private volatile Intent intent;
  private volatile Optional<SwitchDriver> connection = Optional.empty();
  private volatile Optional<String> lastError = Optional.empty();
  private volatile List<String> warnings = List.of();
  private volatile long applied;
  private volatile boolean closed;

  /**
   * The revision that has been tried several times over a good connection, and has always failed.
   */
  private volatile long refused;

  private int failures;
  private long connectAtNanos;
  private long answerByNanos;
  private long checkAtNanos;

  public SwitchSession(
      Switch device,
      Access access,
      Intent intent,
      Function<Backend.Session, SwitchDriver> connector,
      Scheduler scheduler,
      Runnable onProgress,
      LongSupplier trafficNanos) {
    this.device = device;
    this.access = access;
    this.intent = intent;
    this.connector = connector;
    this.onProgress = onProgress;
    telemetry = new Telemetry(device, () -> connection);
    this.scheduler = scheduler;
    random = scheduler.newRandom();
    backoff = new Backoff(random);
    connectAtNanos = scheduler.nanoTime();
    // A switch that stops forwarding wakes the session, since checking its tables and qdisc may
    // repair it.
    watch =
        new HealthWatch(
            device, () -> connection, () -> this.intent, scheduler, onProgress, this::wake);
    meter = new TrafficMeter(telemetry, loops, trafficNanos, () -> watch.findings().slowPorts());
    watchTask = scheduler.newTask("health-" + device.name(), watch);
    task = scheduler.newTask("switch-" + device.name(), this);
  }

  @Override
  public Switch device() {
    return device;
  }

  @Override
  public Access access() {
    return access;
  }

  @Override
  public ControlLoops loops() {
    return loops;
  }

  public void start() {
    task.start();
    watchTask.start();
  }

  void adopt(Intent next) {
    intent = next;
    wake();
  }

  public SwitchPlan plan() {
    return intent.plan().get(device.name());
  }

  @Override
  public void wake() {
    task.wake();
  }

  /** What the control loops answer to a packet-in. */
  public List<byte[]> react(byte[] packet) {
    return closed ? List.of() : loops.answer(packet).stream().toList();
  }

  public Answer poll(Duration now) throws SwitchException {
    Optional<SwitchDriver> open = connection;
    return open.isPresent() ? open.get().poll(now) : () -> {};
  }

  public boolean readsBridgeError() {
    return connection.filter(SwitchDriver::readsBridgeError).isPresent();
  }

  public boolean hasRefused(long revision) {
    return refused >= revision;
  }

  public SwitchStatus status() {
    Connection.Role role = connection.map(SwitchDriver::role).orElse(Connection.Role.DISCONNECTED);
    HealthWatch.Findings found = watch.findings();
    // Unless Weir is primary, only a finding that the switch has stopped still holds.
    boolean current =
        role == Connection.Role.PRIMARY
            || found.health().forwarding() == SwitchStatus.Forwarding.NO;
    return new SwitchStatus(
        device,
        role,
        role == Connection.Role.PRIMARY ? applied : 0,
        lastError,
        role == Connection.Role.PRIMARY
            ? Stream.concat(warnings.stream(), found.warnings().stream()).toList()
            : List.of(),
        pushes.get(),
        entryWrites.get(),
        schedulerWrites.get(),
        current ? found.health() : SwitchStatus.Health.UNKNOWN);
  }

  public void stop() {
    closed = true;
    task.stop();
    watchTask.stop();
  }

  public void awaitStop() {
    task.awaitStop();
    watchTask.awaitStop();
  }

  @Override
  public Duration run() {
    if (connection.isEmpty() && !scheduler.hasReached(connectAtNanos)) {
      return scheduler.until(connectAtNanos);
    }
    try {
      Optional<Duration> pause = connectAndServe();
      if (pause.isPresent()) {
        return pause.get();
      }
    } catch (RuntimeException | Error e) {
      // Even reporting the failure failed, perhaps for lack of memory.
      lastError = UNREPORTED;
    }
    connectAtNanos = scheduler.after(backoff.next());
    end();
    return scheduler.until(connectAtNanos);
  }

  /** Closes the connection, if there is one. */
  @Override
  public void end() {
    Optional<SwitchDriver> open = connection;
    connection = Optional.empty();
    applied = 0;
    open.ifPresent(SwitchDriver::close);
  }

  /** The time until the next turn; empty if the connection is of no more use. */
  private Optional<Duration> connectAndServe() {
    try {
      if (connection.isEmpty()) {
        connection = Optional.of(connector.apply(this));
        answerByNanos = scheduler.after(CONNECT_TIME);
        checkAtNanos = nextCheckNanos();
      }
      return serve(connection.orElseThrow());
    } catch (SwitchException e) {
      fail(explain(e));
    } catch (RuntimeException e) {
      LOG.debug("{}: connecting failed", device, e);
      fail("cannot be reached (" + Failures.reason(e) + ")");
    } catch (Error e) {
      LOG.debug("{}: the session failed", device, e);
      fail(explain(e));
    }
    return Optional.empty();
  }

  private Optional<Duration> serve(SwitchDriver open) throws SwitchException {
    return switch (open.role()) {
      case CONNECTING -> {
        if (!scheduler.hasReached(answerByNanos)) {
          yield Optional.of(scheduler.until(answerByNanos));
        }
        fail(
            "does not answer; is this the address of a "
                + TargetTraits.of(device.target()).protocol()
                + " server?");
        yield Optional.empty();
      }
      case STANDBY -> {
        applied = 0;
        fail(
            access.tenure().isPresent()
                ? "has seen a higher election id than this member's; Weir is standing by"
                : "another controller is primary; Weir is standing by");
        if (scheduler.hasReached(checkAtNanos)) {
          probe(open);
          checkAtNanos = nextCheckNanos();
        }
        yield Optional.of(scheduler.until(checkAtNanos));
      }
      case PRIMARY -> Optional.of(reconcile(open) ? scheduler.until(checkAtNanos) : backoff.next());
      case DISCONNECTED -> {
        open.failure().ifPresent(failure -> fail(String.valueOf(failure.getMessage())));
        yield Optional.empty();
      }
    };
  }

  private void probe(SwitchDriver open) throws SwitchException {
    try {
      open.probe();
    } catch (SwitchException e) {
      if (e.isSilence()) {
        throw e;
      }
      LOG.debug("{}: it answers, though with an error", device, e);
    }
  }

  /**
   * Brings the switch to the intent. Returns false to retry on this connection, and throws to retry
   * on a new one.
   */
  private boolean reconcile(SwitchDriver open) throws SwitchException {
    Intent wanted = intent;
    SwitchDriver.Trust trust =
        applied == 0
            ? SwitchDriver.Trust.NOTHING
            : failures > 0 || applied == wanted.revision() || scheduler.hasReached(checkAtNanos)
                ? SwitchDriver.Trust.WIRING
                : SwitchDriver.Trust.LAST_WRITES;
    try {
      loops.adopt(wanted.plan().get(device.name()).tenancy());
      SwitchDriver.Writes writes = open.apply(wanted, trust);
      pushes.addAndGet(writes.pushed() ? 1 : 0);
      if (writes.pushed()) {
        meter.restart(wanted.plan().get(device.name()).managed());
      }
      entryWrites.addAndGet(writes.entries());
      schedulerWrites.addAndGet(writes.settings());
      if (applied != wanted.revision() || !writes.equals(new SwitchDriver.Writes(false, 0, 0))) {
        LOG.info(
            "{}: at revision {}; {}{} entries written, {}",
            device,
            wanted.revision(),
            writes.pushed() ? "pipeline pushed, " : "",
            writes.entries(),
            device.scheduling() instanceof Switch.Scheduling.External
                ? "rates and quanta are the operator's to set"
                : writes.settings() + " " + open.settingsLabel());
      }
    } catch (SwitchException | RuntimeException | Error e) {
      LOG.debug("{}: reconciling failed", device, e);
      if (++failures >= TRIES && open.role() == Connection.Role.PRIMARY) {
        refused = wanted.revision();
      }
      fail(explain(e));
      onProgress.run();
      if (e instanceof SwitchException failure && failure.isSilence()) {
        throw failure;
      }
      return false;
    }
    failures = 0;
    refused = 0;
    lastError = Optional.empty();
    if (applied != wanted.revision()) {
      watchTask.wake();
    }
    applied = wanted.revision();
    backoff.reset();
    onProgress.run();
    if (trust != SwitchDriver.Trust.LAST_WRITES) {
      checkAtNanos = nextCheckNanos();
      inspect(open, wanted);
    }
    return true;
  }

  /**
   * Collects warnings and reads the counters. A failure here does not make the switch count as
   * behind.
   */
  private void inspect(SwitchDriver open, Intent wanted) {
    try {
      warn(open.warnings(wanted));
      meter.follow(wanted.plan().get(device.name()).managed());
    } catch (SwitchException e) {
      LOG.debug("{}: inspecting failed", device, e);
    } catch (RuntimeException | Error e) {
      LOG.debug("{}: inspecting failed", device, e);
      warn(List.of("reading its counters failed inside Weir (" + e + ")"));
    }
  }

  private void warn(List<String> found) {
    if (!found.equals(warnings)) {
      found.forEach(warning -> LOG.warn("{}: {}", device, warning));
      warnings = found;
      onProgress.run();
    }
  }

  private static String explain(Throwable failure) {
    return failure instanceof Error
        ? "failed inside Weir (" + failure + "); trying again"
        : Failures.message(failure);
  }

  /** Spread out, so that a fabric's switches are not all read at one moment. */
  private long nextCheckNanos() {
    return scheduler.nanoTime() + (long) (CHECK_EVERY.toNanos() * random.nextDouble(0.5, 1));
  }

  private void fail(String reason) {
    if (!closed && !lastError.equals(Optional.of(reason))) {
      LOG.warn("{}: {}", device, reason);
      lastError = Optional.of(reason);
      onProgress.run();
    }
  }
}
