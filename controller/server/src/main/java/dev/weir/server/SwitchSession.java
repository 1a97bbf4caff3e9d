package dev.weir.server;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.pipeline.Message;
import dev.weir.policy.Switch;
import dev.weir.southbound.Backoff;
import dev.weir.southbound.Connection;
import dev.weir.southbound.Schema;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.TofinoBuild;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one switch at its plan, on a thread of its own so that no switch holds up another. It
 * reconnects, and from time to time checks for changes made behind its back.
 */
final class SwitchSession implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SwitchSession.class);
  private static final Duration CHECK_EVERY = Duration.ofSeconds(10);
  private static final Duration CONNECT_TIME = Duration.ofSeconds(10);
  private static final int TRIES = 3;

  final ControlLoops loops = new ControlLoops();

  private final Switch device;
  private final Schema schema;
  private final Optional<TofinoBuild> build;
  private final boolean replacesPipeline;
  private final Supplier<Intent> intent;
  private final Runnable onProgress;
  private final Telemetry telemetry;
  private final Semaphore wakeups = new Semaphore(0);
  private final Backoff backoff = new Backoff(new SplittableRandom());
  private final Thread thread;
  private final AtomicLong pushes = new AtomicLong();
  private final AtomicLong entryWrites = new AtomicLong();
  private final AtomicLong schedulerWrites = new AtomicLong();
  private volatile Optional<Link> connection = Optional.empty();
  private volatile boolean pollsItself = true;
  private volatile Optional<String> lastError = Optional.empty();
  private volatile long applied;
  private volatile boolean closed;

  /**
   * The revision that has been tried several times over a good connection, and has always failed.
   */
  private volatile long refused;

  private int failures;
  private volatile Executor answering = Runnable::run;

  /** {@code build} is present for a Tofino, and {@code schema} is for any other switch. */
  SwitchSession(
      Switch device,
      Schema schema,
      Optional<TofinoBuild> build,
      boolean replacesPipeline,
      Supplier<Intent> intent,
      Runnable onProgress) {
    this.build = build;
    this.replacesPipeline = replacesPipeline;
    this.device = device;
    this.schema = schema;
    this.intent = intent;
    this.onProgress = onProgress;
    telemetry = new Telemetry(device, () -> connection);
    thread = new Thread(this::run, "switch-" + device.name());
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  /** The intent has changed. */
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

  void pollOnlyOnRequest() {
    pollsItself = false;
  }

  Answer poll(Duration now) throws SwitchException {
    return connection.orElse(null) instanceof TofinoLink tofino
        ? tofino.registerLoops.poll(now)
        : () -> {};
  }

  void answerThrough(Executor executor) {
    answering = executor;
  }

  boolean hasRefused(long revision) {
    return refused >= revision;
  }

  Telemetry telemetry() {
    return telemetry;
  }

  SwitchStatus status() {
    Connection.Role role = connection.map(Link::role).orElse(Connection.Role.DISCONNECTED);
    return new SwitchStatus(
        device, role, applied, lastError, pushes.get(), entryWrites.get(), schedulerWrites.get());
  }

  @Override
  public void close() {
    closed = true;
    thread.interrupt();
    Uninterruptibles.joinUninterruptibly(thread);
  }

  private void run() {
    try {
      while (!closed) {
        try (Link open = connect()) {
          connection = Optional.of(open);
          serve(open);
        }
        connection = Optional.empty();
        applied = 0;
        Thread.sleep(backoff.next().toMillis());
      }
    } catch (InterruptedException e) {
      connection = Optional.empty();
    }
  }

  private Link connect() {
    if (build.isEmpty()) {
      return new V1ModelLink(device, schema, this::wake, this::packetIn);
    }
    TofinoLink tofino = new TofinoLink(device, build.get(), replacesPipeline, loops, this::wake);
    if (pollsItself) {
      tofino.registerLoops.start();
    }
    return tofino;
  }

  /** Returns when the connection is of no more use. */
  private void serve(Link open) throws InterruptedException {
    while (!closed) {
      wakeups.drainPermits();
      switch (open.role()) {
        case CONNECTING -> {
          if (!pause(CONNECT_TIME)) {
            fail(
                "does not answer; is this the address of a "
                    + (device.target() == Switch.Target.BFRT ? "BF Runtime" : "P4Runtime")
                    + " server?");
            return;
          }
        }
        case STANDBY -> {
          applied = 0;
          fail("another controller is primary; Weir is standing by");
          pause(CHECK_EVERY);
        }
        case PRIMARY -> pause(reconcile(open) ? CHECK_EVERY : backoff.next());
        case DISCONNECTED -> {
          open.failure().ifPresent(failure -> fail(String.valueOf(failure.getMessage())));
          return;
        }
      }
    }
  }

  private boolean reconcile(Link open) {
    Intent wanted = intent.get();
    loops.adopt(wanted.plan().get(device.name()).tenancy());
    try {
      Link.Writes writes = open.apply(wanted, applied == 0);
      pushes.addAndGet(writes.pushed() ? 1 : 0);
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
                : writes.settings() + (build.isPresent() ? " settings made" : " ports set"));
      }
    } catch (SwitchException | RuntimeException e) {
      LOG.debug("{}: reconciling failed", device, e);
      fail(String.valueOf(e.getMessage()));
      if (++failures >= TRIES && open.role() == Connection.Role.PRIMARY) {
        refused = wanted.revision();
        onProgress.run();
      }
      return false;
    }
    failures = 0;
    refused = 0;
    lastError = Optional.empty();
    applied = wanted.revision();
    backoff.reset();
    onProgress.run();
    return true;
  }

  private void packetIn(byte[] packet) {
    for (byte[] answer : react(packet)) {
      answering.execute(
          () -> {
            if (connection.orElse(null) instanceof V1ModelLink open) {
              open.packetOut(answer);
            }
          });
    }
  }

  private boolean pause(Duration time) throws InterruptedException {
    return wakeups.tryAcquire(time.toNanos(), TimeUnit.NANOSECONDS);
  }

  private void fail(String reason) {
    if (!closed && !lastError.equals(Optional.of(reason))) {
      LOG.warn("{}: {}", device, reason);
    }
    lastError = Optional.of(reason);
  }
}
