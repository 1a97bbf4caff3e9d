package dev.weir.server.internal.control;

import dev.weir.policy.Policy;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.Intent;
import dev.weir.server.SwitchStatus;
import dev.weir.server.internal.cluster.Cluster;
import dev.weir.server.internal.driver.Environment;
import dev.weir.server.internal.etcd.EtcdStore;
import dev.weir.server.internal.intent.IntentLog;
import dev.weir.server.internal.intent.Pruner;
import dev.weir.server.internal.intent.Signal;
import dev.weir.server.internal.session.Backends;
import dev.weir.server.internal.session.Fleet;
import dev.weir.server.internal.session.SwitchSession;
import dev.weir.server.internal.store.RevisionStore;
import dev.weir.server.internal.time.Scheduler;
import dev.weir.southbound.Connection;
import dev.weir.southbound.SwitchException;
import java.time.Duration;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Predicate;

/** The parts of a running controller, wired together, and where it stands with each switch. */
public final class ControlPlane implements AutoCloseable {
  public final Backends backends;
  public final IntentLog log;
  public final Fleet fleet;
  public final Pruner pruner;
  public final Optional<Cluster> cluster;
  public final Signal progress = new Signal();

  public ControlPlane(
      RevisionStore store,
      Optional<Policy> policy,
      Optional<Topology> topology,
      Controller.Options options,
      Environment environment) {
    Scheduler scheduler = environment.scheduler();
    backends = new Backends(options.program(), options.tofino(), environment);
    fleet =
        new Fleet(
            backends,
            options.tls(),
            scheduler,
            store.identity(),
            store instanceof EtcdStore,
            this::announce);
    log = new IntentLog(store, policy, topology, options.program(), fleet, progress);
    cluster =
        store instanceof EtcdStore etcd
            ? Optional.of(new Cluster(etcd, log, fleet, progress, scheduler))
            : Optional.empty();
    pruner = new Pruner(log, scheduler);
  }

  public void start() {
    fleet.start();
    cluster.ifPresent(Cluster::start);
    pruner.start();
  }

  public Intent intent() {
    return log.present();
  }

  public List<SwitchStatus> switches() {
    return intent().topology().switches().stream().map(this::status).toList();
  }

  /** Throws NoSuchElementException if there is no such switch. */
  public SwitchStatus status(String name) {
    return status(intent().device(name));
  }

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

  @Override
  public void close() {
    fleet.close();
    cluster.ifPresent(Cluster::close);
    pruner.close();
  }

  /**
   * Waits until every switch has a revision, the time is up, or one is {@code hopeless}. Returns
   * the switches that still lack it.
   */
  public List<SwitchStatus> behind(
      long revision, Duration timeout, Predicate<SwitchStatus> hopeless)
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

  public SwitchSession session(String name) {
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
