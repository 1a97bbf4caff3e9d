package dev.weir.server;

import dev.weir.pipeline.Program;
import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Internal;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.internal.control.ControlPlane;
import dev.weir.server.internal.driver.Environment;
import dev.weir.server.internal.intent.IntentLog;
import dev.weir.server.internal.store.MemoryStore;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.Tls;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongSupplier;

/** Holds the operator's intent, and keeps every switch of the topology at it. Thread-safe. */
public final class Controller implements AutoCloseable {
  /**
   * How a controller treats its switches.
   *
   * @param program Weir's, or a pipeline of the user's that includes it
   * @param tls empty for connections in the clear
   */
  public record Options(Program program, TofinoOptions tofino, Optional<Tls> tls) {}

  final ControlPlane plane;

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
    this(policy, topology, program, TofinoOptions.DEFAULT);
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
   * A controller that resumes from a store's newest revision. If the store is empty, the policy and
   * the topology make its first revision. In a folder, each also makes a new revision if it differs
   * from what was given the last time. The caller closes the store, after the controller.
   */
  public Controller(
      Store store, Optional<Policy> policy, Optional<Topology> topology, Options options) {
    plane = new ControlPlane(store.revisions, policy, topology, options, Environment.REAL);
  }

  /** For a simulation, which gives the controller its time and its way to the switches. */
  @Internal
  public Controller(Policy policy, Topology topology, Environment environment) {
    Options options = new Options(Program.bundled(), TofinoOptions.DEFAULT, Optional.empty());
    plane =
        new ControlPlane(
            new MemoryStore(), Optional.of(policy), Optional.of(topology), options, environment);
  }

  /** Removes older revisions from time to time. Call it before {@link #start}. */
  public void retain(Retention retention) {
    plane.pruner.retain(retention);
  }

  /** Begins to connect to the switches and to program them. */
  public void start() {
    plane.start();
  }

  public Intent intent() {
    return plane.intent();
  }

  /**
   * Makes a new policy from the present intent, with no other change in between.
   *
   * @throws InvalidInputException if a file could not have it, or it does not suit the topology;
   *     then nothing changes
   * @throws StoreException if it cannot be stored
   */
  public Intent update(Function<Intent, Policy> change) {
    return plane
        .log
        .commit(IntentLog.SELF, present -> present.next(change.apply(present), present.topology()))
        .intent();
  }

  /** Records that a link now runs at another rate. */
  public Intent setRate(Endpoint end, BitRate rate) {
    return plane
        .log
        .commit(
            IntentLog.SELF,
            present -> present.next(present.policy(), present.topology().withRate(end, rate)))
        .intent();
  }

  /**
   * Waits until every switch has the present revision, or throws with the reason why one has not.
   */
  public void awaitApplied(Duration timeout) throws SwitchException, InterruptedException {
    plane.awaitApplied(timeout);
  }

  public List<SwitchStatus> switches() {
    return plane.switches();
  }

  /** Throws NoSuchElementException if there is no such switch. */
  public SwitchStatus status(String name) {
    return plane.status(name);
  }

  /** Throws NoSuchElementException if there is no such switch, or another member has it. */
  public Telemetry telemetry(String name) {
    return plane.session(name).telemetry;
  }

  /**
   * The packet-outs that answer a switch's packet-in. The controller does this itself for what
   * comes over P4Runtime. A simulation calls it to deliver both in virtual time.
   */
  public List<byte[]> react(String name, byte[] packet) {
    return plane.fleet.session(name).map(session -> session.react(packet)).orElse(List.of());
  }

  /** Leaves the Tofinos' control loops to {@link #poll}. Call it before {@link #start}. */
  public void pollOnlyOnRequest() {
    plane.backends.tofino().pollOnlyOnRequest();
  }

  /** Runs one turn of a Tofino's control loops. A simulation calls it in virtual time. */
  public Answer poll(String name, Duration now) throws SwitchException {
    return plane.session(name).poll(now);
  }

  /** Holds back every answer to a packet-in, as if the controller were that much further away. */
  public void delayAnswers(Duration delay) {
    plane
        .backends
        .v1model()
        .answerThrough(
            CompletableFuture.delayedExecutor(
                delay.toNanos(), TimeUnit.NANOSECONDS, Runnable::run));
  }

  /** Measures throughputs by a simulation's clock instead of the wall clock. */
  public void measureBy(LongSupplier nanos) {
    plane.fleet.measureBy(nanos);
  }

  /** Disconnects. The switches keep what they have. */
  @Override
  public void close() {
    plane.close();
  }
}
