package dev.weir.server;

import dev.weir.pipeline.Program;
import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Policy;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.southbound.Connection;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.Tls;
import java.time.Duration;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/** Holds the operator's intent, and keeps every switch of the topology at it. Thread-safe. */
public final class Controller implements AutoCloseable {
  /**
   * How a controller treats its switches.
   *
   * @param program Weir's, or a pipeline of the user's that includes it
   * @param tls empty for connections in the clear
   */
  public record Options(Program program, TofinoOptions tofino, Optional<Tls> tls) {}

  final IntentLog log;
  final Fleet fleet;
  final Pruner pruner;
  final Optional<Cluster> cluster;
  final Signal progress = new Signal();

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
    this(
        Store.inMemory(),
        Optional.of(policy),
        Optional.of(topology),
        new Options(program, tofino, Optional.empty()));
  }

  /**
   * A controller that goes on from a store's newest revision. The policy and the topology make the
   * first revision of an empty store; in a folder, each also makes a new one if it is not what was
   * given the last time. The store stays the caller's, to be closed after the controller.
   */
  public Controller(
      Store store, Optional<Policy> policy, Optional<Topology> topology, Options options) {
    fleet = new Fleet(options, store instanceof EtcdStore, this::announce);
    log = new IntentLog(store, policy, topology, options.program(), fleet, progress);
    cluster =
        store instanceof EtcdStore etcd
            ? Optional.of(new Cluster(etcd, log, fleet, progress))
            : Optional.empty();
    pruner = new Pruner(log);
  }

  /** Removes older revisions from time to time. Call it before {@link #start}. */
  public void retain(Retention retention) {
    pruner.retain(retention);
  }

  /** Begins to connect to the switches and to program them. */
  public void start() {
    fleet.start();
    cluster.ifPresent(Cluster::start);
    pruner.start();
  }

  public Intent intent() {
    return log.present();
  }

  /**
   * Makes a new policy from the present intent, with no other change in between.
   *
   * @throws InvalidInputException if a file could not have it, or it does not suit the topology;
   *     then nothing changes
   * @throws StoreException if it cannot be stored
   */
  public Intent update(Function<Intent, Policy> change) {
    return log.commit(
            IntentLog.SELF, present -> present.next(change.apply(present), present.topology()))
        .intent();
  }

  /** Records that a link now runs at another rate. */
  public Intent setRate(Endpoint end, BitRate rate) {
    return log.commit(
            IntentLog.SELF,
            present -> present.next(present.policy(), present.topology().withRate(end, rate)))
        .intent();
  }

  /** Waits until every switch has the present revision, or throws with why one has not. */
  public void awaitApplied(Duration timeout) throws SwitchException, InterruptedException {
    long revision = intent().revision();
    Predicate<SwitchStatus> hopeless =
        status ->
            fleet
                .session(status.device().name())
                .filter(session -> session.hasRefused(revision))
                .isPresent();
    List<SwitchStatus> behind = behind(revision, timeout, hopeless);
    if (!behind.isEmpty()) {
      SwitchStatus worst = behind.stream().filter(hopeless).findFirst().orElse(behind.get(0));
      throw new SwitchException(
          worst.device() + ": " + worst.lastError().orElse("not programmed in time"));
    }
  }

  public List<SwitchStatus> switches() {
    return intent().topology().switches().stream().map(this::status).toList();
  }

  /** Throws NoSuchElementException if there is no such switch. */
  public SwitchStatus status(String name) {
    return status(intent().device(name));
  }

  /** Throws NoSuchElementException if there is no such switch, or another member has it. */
  public Telemetry telemetry(String name) {
    return session(name).telemetry;
  }

  /**
   * The packet-outs that answer a switch's packet-in. The controller does this itself for what
   * comes over P4Runtime; a simulation calls it to carry both ways in its own time.
   */
  public List<byte[]> react(String name, byte[] packet) {
    return fleet.session(name).map(session -> session.react(packet)).orElse(List.of());
  }

  /** Leaves the Tofinos' control loops to {@link #poll}. Call it before {@link #start}. */
  public void pollOnlyOnRequest() {
    fleet.pollOnlyOnRequest();
  }

  /** One turn of a Tofino's control loops, for a simulation to take in its own time. */
  public Answer poll(String name, Duration now) throws SwitchException {
    return session(name).poll(now);
  }

  /** Holds back every answer to a packet-in, as if the controller were that much further away. */
  public void delayAnswers(Duration delay) {
    fleet.answerThrough(
        CompletableFuture.delayedExecutor(delay.toNanos(), TimeUnit.NANOSECONDS, Runnable::run));
  }

  /** Reckons throughputs by a simulation's clock, and not by the wall's. */
  public void measureBy(LongSupplier nanos) {
    fleet.measureBy(nanos);
  }

  /** Disconnects. The switches keep what they have. */
  @Override
  public void close() {
    fleet.close();
    cluster.ifPresent(Cluster::close);
    pruner.close();
  }

  /** The switches that lack a revision when none does, the time is up, or one is hopeless. */
  List<SwitchStatus> behind(long revision, Duration timeout, Predicate<SwitchStatus> hopeless)
      throws InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (true) {
      long mark = progress.mark();
      List<SwitchStatus> behind =
          switches().stream().filter(status -> status.appliedRevision() < revision).toList();
      if (behind.isEmpty()
          || behind.stream().anyMatch(hopeless)
          || !progress.await(mark, deadline)) {
        return behind;
      }
    }
  }

  private SwitchStatus status(Switch device) {
    return fleet
        .session(device.name())
        .map(SwitchSession::status)
        .or(() -> cluster.flatMap(members -> members.reported(device)))
        .orElseGet(
            () ->
                new SwitchStatus(
                    device,
                    Connection.Role.DISCONNECTED,
                    0,
                    cluster.map(any -> "no member has it yet"),
                    List.of(),
                    0,
                    0,
                    0));
  }

  private SwitchSession session(String name) {
    return fleet
        .session(name)
        .orElseThrow(
            () -> new NoSuchElementException(intent().device(name) + " is not this member's"));
  }

  private void announce() {
    progress.raise();
    cluster.ifPresent(Cluster::wake);
  }
}
