package dev.weir.server;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.pipeline.Message;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Failures;
import dev.weir.policy.Switch;
import dev.weir.southbound.Access;
import dev.weir.southbound.Backoff;
import dev.weir.southbound.Connection;
import dev.weir.southbound.SwitchException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one switch at its plan, on a thread of its own so that no switch holds up another. It
 * reconnects, and from time to time checks for changes made behind its back.
 *
 * <p>Those checks also find a connection that has died without a word. gRPC's keep-alive cannot,
 * since BMv2's server hangs up on a client that pings often.
 */
final class SwitchSession {
  private static final Logger LOG = LoggerFactory.getLogger(SwitchSession.class);
  private static final Duration CHECK_EVERY = Duration.ofSeconds(10);
  private static final Duration CONNECT_TIME = Duration.ofSeconds(10);
  private static final int TRIES = 3;
  private static final Optional<String> UNREPORTED =
      Optional.of("failed inside Weir, which may be out of memory; trying again");

  final Switch device;
  final Access access;
  final ControlLoops loops = new ControlLoops();
  final Telemetry telemetry;
  final Meter meter;

  private final Function<SwitchSession, Link> connector;
  private final Runnable onProgress;
  private final Semaphore wakeups = new Semaphore(0);
  private final SplittableRandom random = new SplittableRandom();
  private final Backoff backoff = new Backoff(random);
  private final Thread thread;
  private final HealthWatch watch;
  private final Thread watchThread;
  private final AtomicLong pushes = new AtomicLong();
  private final AtomicLong entryWrites = new AtomicLong();
  private final AtomicLong schedulerWrites = new AtomicLong();
  private volatile Intent intent;
  private volatile Optional<Link> connection = Optional.empty();
  private volatile Optional<String> lastError = Optional.empty();
  private volatile List<String> warnings = List.of();
  private volatile long applied;
  private volatile boolean closed;

  /**
   * The revision that has been tried several times over a good connection, and has always failed.
   */
  private volatile long refused;

  private int failures;
  private long checkAtNanos;

  SwitchSession(
      Switch device,
      Access access,
      Intent intent,
      Function<SwitchSession, Link> connector,
      Runnable onProgress,
      LongSupplier trafficNanos) {
    this.device = device;
    this.access = access;
    this.intent = intent;
    this.connector = connector;
    this.onProgress = onProgress;
    telemetry = new Telemetry(device, () -> connection);
    // A check of the tables and the qdisc may mend what has stopped the switch.
    watch = new HealthWatch(device, () -> connection, () -> this.intent, onProgress, this::wake);
    watchThread = new Thread(watch, "health-" + device.name());
    watchThread.setDaemon(true);
    meter = new Meter(telemetry, loops, trafficNanos, () -> watch.findings().slowPorts());
    thread = new Thread(this::run, "switch-" + device.name());
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
    watchThread.start();
  }

  void adopt(Intent next) {
    intent = next;
    wake();
  }

  SwitchPlan plan() {
    return intent.plan().get(device.name());
  }

  /** The intent or the connection's role has changed. */
  void wake() {
    wakeups.release();
  }

  /** What the control loops answer to a packet-in. */
  List<byte[]> react(byte[] packet) {
    return Message.parse(packet)
        .filter(message -> !closed)
        .flatMap(message -> loops.answer(message, packet))
        .stream()
        .toList();
  }

  /** Sends the control loops' answers to a packet-in. */
  void answer(byte[] packet, Executor executor) {
    for (byte[] answer : react(packet)) {
      executor.execute(
          () -> {
            if (connection.orElse(null) instanceof V1ModelLink open) {
              open.packetOut(answer);
            }
          });
    }
  }

  Answer poll(Duration now) throws SwitchException {
    return connection.orElse(null) instanceof TofinoLink tofino
        ? tofino.registerLoops.poll(now)
        : () -> {};
  }

  boolean hasRefused(long revision) {
    return refused >= revision;
  }

  SwitchStatus status() {
    Connection.Role role = connection.map(Link::role).orElse(Connection.Role.DISCONNECTED);
    HealthWatch.Findings found = watch.findings();
    // Without a connection, good news is out of date at once.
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

  void stop() {
    closed = true;
    thread.interrupt();
    watchThread.interrupt();
  }

  void awaitStop() {
    Uninterruptibles.joinUninterruptibly(thread);
    Uninterruptibles.joinUninterruptibly(watchThread);
  }

  private void run() {
    try {
      while (!closed) {
        try {
          connectAndServe();
        } catch (RuntimeException | Error e) {
          // Even the report of a failure has failed, as for want of memory.
          lastError = UNREPORTED;
        }
        connection = Optional.empty();
        applied = 0;
        Thread.sleep(backoff.next().toMillis());
      }
    } catch (InterruptedException e) {
      connection = Optional.empty();
    }
  }

  private void connectAndServe() throws InterruptedException {
    try (Link open = connector.apply(this)) {
      connection = Optional.of(open);
      serve(open);
    } catch (SwitchException e) {
      fail(explain(e));
    } catch (RuntimeException e) {
      LOG.debug("{}: connecting failed", device, e);
      fail("cannot be reached (" + Failures.reason(e) + ")");
    } catch (Error e) {
      LOG.debug("{}: the session failed", device, e);
      fail(explain(e));
    }
  }

  /** Returns, or throws, when the connection is of no more use. */
  private void serve(Link open) throws SwitchException, InterruptedException {
    long connectByNanos = System.nanoTime() + CONNECT_TIME.toNanos();
    while (!closed) {
      wakeups.drainPermits();
      switch (open.role()) {
        case CONNECTING -> {
          if (!pauseUntil(connectByNanos)) {
            fail(
                "does not answer; is this the address of a "
                    + (device.target() == Switch.Target.BFRT ? "BF Runtime" : "P4Runtime")
                    + " server?");
            return;
          }
        }
        case STANDBY -> {
          applied = 0;
          fail(
              access.tenure().isPresent()
                  ? "has seen a higher election id than this member's; Weir is standing by"
                  : "another controller is primary; Weir is standing by");
          if (!pauseUntil(nextCheckNanos())) {
            probe(open);
          }
        }
        case PRIMARY ->
            pauseUntil(
                reconcile(open) ? checkAtNanos : System.nanoTime() + backoff.next().toNanos());
        case DISCONNECTED -> {
          open.failure().ifPresent(failure -> fail(String.valueOf(failure.getMessage())));
          return;
        }
      }
    }
  }

  private void probe(Link open) throws SwitchException {
    try {
      open.probe();
    } catch (SwitchException e) {
      if (e.isSilence()) {
        throw e;
      }
      LOG.debug("{}: it answers, though with an error", device, e);
    }
  }

  /** False if it is to be tried again on this connection; throws if on another. */
  private boolean reconcile(Link open) throws SwitchException {
    Intent wanted = intent;
    Link.Trust trust =
        applied == 0
            ? Link.Trust.NOTHING
            : failures > 0 || applied == wanted.revision() || checkAtNanos - System.nanoTime() <= 0
                ? Link.Trust.WIRING
                : Link.Trust.LAST_WRITES;
    try {
      loops.adopt(wanted.plan().get(device.name()).tenancy());
      Link.Writes writes = open.apply(wanted, trust);
      pushes.addAndGet(writes.pushed() ? 1 : 0);
      if (writes.pushed()) {
        meter.restart(wanted.plan().get(device.name()).managed());
      }
      entryWrites.addAndGet(writes.entries());
      schedulerWrites.addAndGet(writes.settings());
      if (applied != wanted.revision() || !writes.equals(new Link.Writes(false, 0, 0))) {
        LOG.info(
            "{}: at revision {}; {}{} entries written, {}",
            device,
            wanted.revision(),
            writes.pushed() ? "pipeline pushed, " : "",
            writes.entries(),
            device.scheduling() instanceof Switch.Scheduling.External
                ? "rates and quanta are the operator's to set"
                : writes.settings()
                    + (device.target().isTofino() ? " settings made" : " ports set"));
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
      watch.wake();
    }
    applied = wanted.revision();
    backoff.reset();
    onProgress.run();
    if (trust != Link.Trust.LAST_WRITES) {
      checkAtNanos = nextCheckNanos();
      inspect(open, wanted);
    }
    return true;
  }

  /** The switch is up to date whatever this finds, or fails to. */
  private void inspect(Link open, Intent wanted) {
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
    return System.nanoTime() + (long) (CHECK_EVERY.toNanos() * random.nextDouble(0.5, 1));
  }

  private boolean pauseUntil(long nanos) throws InterruptedException {
    return wakeups.tryAcquire(nanos - System.nanoTime(), TimeUnit.NANOSECONDS);
  }

  private void fail(String reason) {
    if (!closed && !lastError.equals(Optional.of(reason))) {
      LOG.warn("{}: {}", device, reason);
      lastError = Optional.of(reason);
      onProgress.run();
    }
  }
}
