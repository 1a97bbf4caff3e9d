package dev.weir.server;

import static com.google.common.base.Preconditions.checkArgument;

import dev.weir.pipeline.FairShareLoop;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.policy.BitRate;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Policy;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.southbound.Schema;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.TofinoBuild;
import java.time.Duration;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Holds the operator's intent, and keeps every switch of the topology at it. Thread-safe. */
public final class Controller implements AutoCloseable {
  private final Map<String, SwitchSession> sessions = new LinkedHashMap<>();
  private final Object progress = new Object();
  private volatile Intent intent;

  /**
   * A controller for switches that each have an address. It touches none before {@link #start}.
   *
   * @throws InvalidInputException if the policy does not suit the topology
   */
  public Controller(Policy policy, Topology topology) {
    this(policy, topology, Program.bundled());
  }

  /** Likewise, for a pipeline of the user's that includes Weir. Its other tables are left alone. */
  public Controller(Policy policy, Topology topology, Program program) {
    this(policy, topology, program, TofinoOptions.USUAL);
  }

  /** Likewise, with another place for the builds of the topology's Tofinos, which are read now. */
  public Controller(Policy policy, Topology topology, Program program, TofinoOptions tofino) {
    intent = new Intent(1, policy, topology, program, Plan.of(policy, topology, program));
    Schema schema = new Schema(program);
    Map<Chip, TofinoBuild> builds = new EnumMap<>(Chip.class);
    for (Switch device : topology.switches()) {
      checkArgument(device.address().isPresent(), "%s has no address", device.name());
      Optional<TofinoBuild> build =
          device
              .chip()
              .map(
                  chip ->
                      builds.computeIfAbsent(chip, key -> TofinoBuild.read(tofino.builds(), key)));
      sessions.put(
          device.name(),
          new SwitchSession(
              device, schema, build, tofino.replacePipeline(), this::intent, this::announce));
    }
  }

  /** Begins to connect to the switches and to program them. */
  public void start() {
    sessions.values().forEach(SwitchSession::start);
  }

  public Intent intent() {
    return intent;
  }

  /**
   * Makes a new policy from the present intent, with no other change in between.
   *
   * @throws InvalidInputException if it does not suit the topology; then nothing changes
   */
  public synchronized Intent update(Function<Intent, Policy> change) {
    return adopt(intent.next(change.apply(intent), intent.topology()));
  }

  /** Records that a link now runs at another rate. */
  public synchronized Intent setRate(Endpoint end, BitRate rate) {
    return adopt(intent.next(intent.policy(), intent.topology().withRate(end, rate)));
  }

  /** Waits until every switch has the present revision, or throws with why one has not. */
  public void awaitApplied(Duration timeout) throws SwitchException, InterruptedException {
    long revision = intent.revision();
    long deadline = System.nanoTime() + timeout.toNanos();
    synchronized (progress) {
      while (true) {
        Optional<SwitchStatus> behind =
            switches().stream().filter(s -> s.appliedRevision() < revision).findFirst();
        if (behind.isEmpty()) {
          return;
        } else if (deadline - System.nanoTime() <= 0
            || session(behind.get().device().name()).hasRefused(revision)) {
          throw new SwitchException(
              behind.get().device()
                  + ": "
                  + behind.get().lastError().orElse("not programmed in time"));
        }
        TimeUnit.NANOSECONDS.timedWait(progress, deadline - System.nanoTime());
      }
    }
  }

  public List<SwitchStatus> switches() {
    return sessions.values().stream().map(SwitchSession::status).toList();
  }

  /** Throws NoSuchElementException if there is no such switch. */
  public SwitchStatus status(String name) {
    return session(name).status();
  }

  /** Throws NoSuchElementException if there is no such switch. */
  public Telemetry telemetry(String name) {
    return session(name).telemetry();
  }

  /**
   * The packet-outs that answer a switch's packet-in. The controller does this itself for what
   * comes over P4Runtime; a simulation calls it to carry both ways in its own time.
   */
  public List<byte[]> react(String name, byte[] packet) {
    return session(name).react(packet);
  }

  /** Leaves the Tofinos' control loops to {@link #poll}. Call it before {@link #start}. */
  public void pollOnlyOnRequest() {
    sessions.values().forEach(SwitchSession::pollOnlyOnRequest);
  }

  /** One turn of a Tofino's control loops, for a simulation to take in its own time. */
  public Answer poll(String name, Duration now) throws SwitchException {
    return session(name).poll(now);
  }

  /** The tenants that are sending to a port, if it has AFD or AF-QCN. */
  public List<FairShareLoop.Usage> usages(String name, int port) {
    return session(name).loops.fairShare(port).map(FairShareLoop::usages).orElse(List.of());
  }

  /** Holds back every answer to a packet-in, as if the controller were that much further away. */
  public void delayAnswers(Duration delay) {
    Executor later =
        CompletableFuture.delayedExecutor(delay.toNanos(), TimeUnit.NANOSECONDS, Runnable::run);
    sessions.values().forEach(session -> session.answerThrough(later));
  }

  /** Disconnects. The switches keep what they have. */
  @Override
  public void close() {
    sessions.values().forEach(SwitchSession::close);
  }

  private Intent adopt(Intent next) {
    intent = next;
    sessions.values().forEach(SwitchSession::wake);
    return next;
  }

  private SwitchSession session(String name) {
    SwitchSession session = sessions.get(name);
    if (session == null) {
      throw new NoSuchElementException(
          "there is no switch " + Words.quote(name) + "; " + Words.advice(name, sessions.keySet()));
    }
    return session;
  }

  private void announce() {
    synchronized (progress) {
      progress.notifyAll();
    }
  }
}
