package dev.weir.server.internal.tofino;

import com.google.common.collect.ContiguousSet;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import dev.weir.pipeline.FairShareLoop;
import dev.weir.pipeline.Tenancy;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.policy.internal.admission.AdmissionScheme;
import dev.weir.server.Answer;
import dev.weir.server.internal.driver.ControlLoops;
import dev.weir.server.internal.time.Scheduler;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.TofinoClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A Tofino's control loops. The bridge copies one register from egress to ingress, and AFD and
 * AF-QCN turn the tenants' counters into their excesses. Each cell is written when it changes.
 */
final class RegisterLoops implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RegisterLoops.class);
  private static final Duration PAUSE = Duration.ofNanos(250_000);
  private static final Duration IDLE_PAUSE = Duration.ofMillis(5);
  private static final Duration FAILED_PAUSE = Duration.ofSeconds(1);

  private final TofinoClient client;
  private final ControlLoops loops;
  private final Scheduler scheduler;
  private final Scheduler.Task task;
  private final long madeAtNanos;
  private final Map<Integer, Integer> corrections = new HashMap<>();
  private final Map<Integer, Integer> excesses = new HashMap<>();
  private final Map<Integer, Long> totals = new HashMap<>();
  private final Map<Integer, Duration> countedAt = new HashMap<>();
  private Optional<TofinoPlan> plan = Optional.empty();
  private List<Integer> bridged = List.of();
  private volatile Optional<String> failure = Optional.empty();

  RegisterLoops(TofinoClient client, ControlLoops loops, Scheduler scheduler) {
    this.client = client;
    this.loops = loops;
    this.scheduler = scheduler;
    madeAtNanos = scheduler.nanoTime();
    task = scheduler.newTask("register-loops", this::turn);
  }

  /** Polls by itself from now on. */
  void start() {
    task.start();
  }

  /** A warning that lasts from a failed turn until the next successful one. */
  Optional<String> failure() {
    return failure;
  }

  /** Every cell is written afresh, for the switch may have been emptied or changed by hand. */
  synchronized void adopt(TofinoPlan applied) {
    plan = Optional.of(applied);
    bridged = applied.bridgedSlots();
    corrections.clear();
    excesses.clear();
  }

  synchronized Answer poll(Duration now) throws SwitchException {
    Map<Integer, Integer> newCorrections = new TreeMap<>();
    Map<Integer, Integer> newExcesses = new TreeMap<>();
    if (plan.isPresent()) {
      if (!bridged.isEmpty()) {
        List<Integer> needed =
            client.registers(TofinoPlan.NEEDED, plan.get().wiring().pipes().get(0), bridged);
        Streams.forEachPair(bridged.stream(), needed.stream(), newCorrections::put);
      }
      List<Tenancy.Metered> due = new ArrayList<>();
      for (Tenancy.Metered port : plan.get().plan().tenancy().ports().values()) {
        Duration last = countedAt.get(port.port().number());
        if (last == null || now.minus(last).compareTo(port.interval()) >= 0) {
          countedAt.put(port.port().number(), now);
          due.add(port);
        }
      }
      // One read for all ports, since Stratum copies the whole counter for each.
      TofinoPlan tofino = plan.get();
      List<Integer> cells = due.stream().flatMap(port -> cells(tofino, port).stream()).toList();
      Map<Integer, P4RuntimeClient.Count> counts =
          cells.isEmpty() ? Map.of() : client.counts(TofinoPlan.ARRIVED, cells);
      for (Tenancy.Metered port : due) {
        count(tofino, port, counts, now, newExcesses);
      }
    }
    keepChanges(newCorrections, corrections);
    keepChanges(newExcesses, excesses);
    return () -> {
      client.setRegisters(TofinoPlan.CORRECTED, newCorrections);
      client.setRegisters(TofinoPlan.EXCESSES, newExcesses);
    };
  }

  @Override
  public void close() {
    task.stop();
  }

  private static Set<Integer> cells(TofinoPlan tofino, Tenancy.Metered port) {
    return ContiguousSet.closed(
        port.firstCell(), port.firstCell() + tofino.plan().tenancy().tenants().size());
  }

  private void count(
      TofinoPlan tofino,
      Tenancy.Metered port,
      Map<Integer, P4RuntimeClient.Count> counts,
      Duration now,
      Map<Integer, Integer> out)
      throws SwitchException {
    int number = port.port().number();
    Optional<FairShareLoop> loop = loops.fairShare(number);
    if (loop.isEmpty()) {
      return;
    }
    long depth = 0;
    if (AdmissionScheme.of(port.port().profile().admission()).dropsByTenant()) {
      int cells =
          client
              .registers(
                  TofinoPlan.DEPTHS,
                  tofino.wiring().of(number).pipe(),
                  List.of(tofino.slot(number, 0)))
              .get(0);
      depth = tofino.cells().toBytes(cells);
    }
    for (int cell : Sets.intersection(cells(tofino, port), counts.keySet())) {
      long total = Objects.requireNonNull(counts.get(cell)).bytes();
      boolean sent = total != Objects.requireNonNullElse(totals.put(cell, total), 0L);
      // A tenant that pauses keeps a decaying excess. Otherwise each of its bursts would start with
      // no excess.
      boolean fading = excesses.getOrDefault(cell, 0) != 0;
      out.put(
          cell,
          sent || fading
              ? loop.get().onCount(cell, now.toNanos() / 1000, (int) total, depth, 0).orElse(0)
              : 0);
    }
  }

  private static void keepChanges(Map<Integer, Integer> fresh, Map<Integer, Integer> written) {
    fresh
        .entrySet()
        .removeIf(
            cell -> Objects.equals(cell.getValue(), written.put(cell.getKey(), cell.getValue())));
  }

  private synchronized Duration pause() {
    return bridged.isEmpty() ? IDLE_PAUSE : PAUSE;
  }

  private Duration turn() {
    Duration pause = pause();
    try {
      if (client.role() == Connection.Role.PRIMARY) {
        poll(scheduler.until(madeAtNanos).negated()).send();
        failure = Optional.empty();
      }
    } catch (SwitchException | RuntimeException | Error e) {
      LOG.debug("a control loop failed", e);
      failure =
          Optional.of(
              "the control loop for the bridge, afd or af-qcn is failing, so the switch goes on with its last corrections: "
                  + (e instanceof SwitchException ? e.getMessage() : e.toString()));
      synchronized (this) {
        plan.ifPresent(this::adopt);
        // The next turn must read every port. Otherwise it could count as a success only because
        // it had nothing to do.
        countedAt.clear();
      }
      pause = FAILED_PAUSE;
    }
    return pause;
  }
}
