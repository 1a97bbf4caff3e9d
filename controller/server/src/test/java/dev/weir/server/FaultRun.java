package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.ContiguousSet;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import com.google.common.collect.Sets;
import com.google.common.io.Closer;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.PortReading;
import dev.weir.pipeline.PortSchedule;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.protocol.scheduler.Port;
import dev.weir.southbound.Schema;
import dev.weir.southbound.SwitchException;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import p4.v1.P4RuntimeOuterClass.TableEntry;

/**
 * One run of the campaign: a controller or a cluster, two switches, three editors, and the faults
 * that a seed gives. The seed fixes what is done, and not how the threads interleave.
 */
final class FaultRun {
  private static final int SWITCHES = 2;
  private static final int FAULTS = 6;

  /** On average. */
  private static final int STORE_FAULTS = 2;

  private static final int EDITORS = 3;
  private static final int EDITS_EACH = 5;
  private static final int BURST = 100;
  private static final int BRIDGED_PORT = 2;
  private static final Schema SCHEMA = new Schema(Program.bundled());

  /** No other edit gives this weight. */
  private static final int LAST_WEIGHT = 11;

  private final Deployment.Kind kind;
  private final SplittableRandom random;
  private final List<Fault> faults;
  private final Multiset<String> tally;
  private final List<FaultySwitch> switches = new ArrayList<>();

  /** {@code tally} counts what happens, and must be thread-safe. */
  FaultRun(long seed, Deployment.Kind kind, Multiset<String> tally) {
    this.kind = kind;
    this.tally = tally;
    random = new SplittableRandom(seed);
    faults = Stream.generate(() -> Fault.draw(random)).limit(FAULTS).toList();
  }

  List<Fault> faults() {
    return faults;
  }

  /** Throws unless the run passes. */
  void run() throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    try (Closer closer = Closer.create()) {
      closer.register(threads::shutdownNow);
      while (switches.size() < SWITCHES) {
        FaultySwitch device = new FaultySwitch(random.nextLong(), this::count);
        closer.register(device::close);
        switches.add(device);
      }
      try (Deployment deployment =
          new Deployment(kind, new Editors.Model().policy(), topology(FaultySwitch::port))) {
        Editors editors = new Editors(deployment);
        deployment.start();
        // Otherwise the faults meet the first programming.
        if (random.nextInt(4) > 0) {
          deployment.controllers().get(0).awaitApplied(Fixtures.PATIENCE);
        }
        List<Future<Void>> editing = new ArrayList<>();
        for (int i = 0; i < EDITORS; i++) {
          SplittableRandom own = random.split();
          editing.add(threads.submit(() -> edit(editors, own)));
        }
        for (Fault fault : faults) {
          inflict(fault, switches.get(random.nextInt(SWITCHES)));
          editors.edit(random);
          if (random.nextInt(FAULTS) < STORE_FAULTS) {
            Deployment.StoreFault chosen = kind.faults().get(random.nextInt(kind.faults().size()));
            deployment.inflict(chosen, random);
            tally.add(Words.of(chosen));
          }
          Thread.sleep(random.nextInt(200));
        }
        for (Future<Void> editor : editing) {
          editor.get();
        }
        switches.forEach(device -> device.saboteur.disarm());
        judge(deployment, editors);
        tally.add("edits left in doubt", editors.inDoubt().size());
        tally.add("edits acknowledged", editors.revisions().size());
        tally.add("edits refused as stale", editors.conflicts());
      }
    }
  }

  private static Void edit(Editors editors, SplittableRandom random) throws Exception {
    for (int i = 0; i < EDITS_EACH; i++) {
      editors.edit(random);
      Thread.sleep(random.nextBoolean() ? 0 : random.nextInt(400));
    }
    return null;
  }

  private void inflict(Fault fault, FaultySwitch device) throws Exception {
    switch (fault) {
      case CUT_MID_BATCH, PARTIAL_WRITE, LOST_ANSWER, LATE_WRITE, SCHEDULER_REFUSAL, SLOW_SWITCH ->
          device.saboteur.arm(fault);
      case LOST_REPORTS, REPEATED_REPORTS, REORDERED_REPORTS, REPORT_FLOOD -> {
        device.saboteur.arm(fault);
        device.burst(BURST);
      }
      case RESTART -> {
        device.restart(Duration.ofMillis(random.nextInt(300)));
        count(fault);
      }
      case SILENT_CONNECTION -> {
        device.saboteur.relay.silence();
        count(fault);
      }
      case RIVAL_CLIENT -> {
        Entry stray = Entry.in("weir_admission").match("port", 200).run("weir_pql");
        if (device.backDoor().vandalise(random.split(), SCHEMA.encode(stray))) {
          count(fault);
        }
      }
      case RIVAL_WEIR -> {
        Editors.Model other = new Editors.Model();
        other.weights[0] = 50;
        other.admission = "pql";
        try (Controller rival =
            new Controller(other.policy(), topology(FaultySwitch::directPort))) {
          rival.start();
          Thread.sleep(random.nextInt(100, 300));
          device.saboteur.relay.cut();
          Thread.sleep(random.nextInt(100, 400));
          if (rival.switches().stream().anyMatch(status -> status.entryWrites() > 0)) {
            count(fault);
          }
        }
      }
    }
  }

  /** Half of the runs must come right unprompted, and half at the moment that the API says so. */
  private void judge(Deployment deployment, Editors editors) throws Exception {
    if (random.nextBoolean()) {
      eventually()
          .ignoreExceptionsInstanceOf(StatusRuntimeException.class)
          .untilAsserted(() -> requireOnSwitches(served(editors)));
    } else {
      editors.setWeight(0, LAST_WEIGHT, "?wait=60s");
      assertThat(editors.promised()).anySatisfy(this::requireOnSwitches);
    }
    for (Controller member : deployment.controllers()) {
      eventually()
          .untilAsserted(
              () -> {
                Set<Long> made = ContiguousSet.closedOpen(2L, member.intent().revision() + 1);
                assertThat(made).as("the revisions").containsAll(editors.revisions());
                assertThat(Sets.difference(made, editors.revisions()))
                    .isSubsetOf(editors.inDoubt());
                assertThat(member.intent().policy()).isEqualTo(served(editors).policy());
              });
      member.awaitApplied(Fixtures.PATIENCE);
    }
    for (int i = 0; i < SWITCHES; i++) {
      String name = "s" + i;
      requireBridge(
          switches.get(i),
          () ->
              deployment.controllers().stream()
                  .flatMap(member -> member.plane.fleet.session(name).stream())
                  .findFirst()
                  .orElseThrow()
                  .telemetry);
    }
  }

  /** The policy that the API gives, which must be one that the editors were promised. */
  private static Editors.Model served(Editors editors) throws Exception {
    List<Policy> promised = Lists.transform(editors.promised(), Editors.Model::policy);
    Policy served = editors.served();
    assertThat(served).isIn(promised);
    return editors.promised().get(promised.indexOf(served));
  }

  private void requireOnSwitches(Editors.Model promised) {
    Plan plan = Plan.of(promised.policy(), topology(FaultySwitch::port));
    for (int i = 0; i < SWITCHES; i++) {
      BackDoor door = switches.get(i).backDoor();
      SwitchPlan wanted = plan.get("s" + i);
      Set<TableEntry> entries = Set.copyOf(Lists.transform(wanted.entries(), SCHEMA::encode));
      assertThat(Sets.symmetricDifference(door.entries(), entries))
          .as("entries that s%d lacks, or should not have", i)
          .isEmpty();
      assertThat(door.cloneSessions()).isEqualTo(wanted.cloneSessions());
      assertThat(door.ports())
          .as("the ports of s%d", i)
          .containsExactlyElementsOf(
              Lists.transform(wanted.schedules(), schedule -> port(schedule, promised)));
    }
  }

  /** Rates and quanta are the model's own; only the queues' limits are the planner's. */
  private static Port port(PortSchedule schedule, Editors.Model model) {
    Port.Builder port = Port.newBuilder().setNumber(schedule.port()).setRateBps(10_000_000);
    int[] weights = schedule.port() == BRIDGED_PORT ? new int[] {1} : model.weights;
    for (int queue = 0; queue < weights.length; queue++) {
      port.addQueuesBuilder()
          .setQuantumBytes(1514 * weights[queue])
          .setLimitBytes(schedule.lanes().get(queue).limitBytes());
    }
    return port.build();
  }

  /**
   * Uncorrected, the belief would be short by a quarter of the burst. Corrected, it is out by what
   * drifts in the 5 ms between reports, which is 4 frames, and by the frames on the wire.
   */
  private static void requireBridge(FaultySwitch device, Supplier<Telemetry> owner) {
    eventually()
        .ignoreExceptionsMatching(
            e -> e instanceof SwitchException || e instanceof NoSuchElementException)
        .untilAsserted(
            () -> {
              Telemetry telemetry = owner.get();
              device.burst(BURST);
              // This answer follows the reports, so the next question follows their corrections.
              telemetry.reading(BRIDGED_PORT);
              PortReading reading = telemetry.reading(BRIDGED_PORT);
              assertThat(reading.depths().get(0))
                  .isGreaterThan(BURST / 2L * FaultySwitch.FRAME_BYTES);
              assertThat(reading.believed().get(0))
                  .as("the bridge's belief")
                  .isCloseTo(reading.depths().get(0), within(8L * FaultySwitch.FRAME_BYTES));
            });
  }

  private static ConditionFactory eventually() {
    return await()
        .dontCatchUncaughtExceptions()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(200))
        .atMost(Fixtures.PATIENCE);
  }

  /** On both switches, the way to 10.0.0.2 is by the bridged port. */
  private Topology topology(Function<FaultySwitch, Integer> port) {
    String text =
        """
        version: 1
        rate: 10Mbps
        switches:
          - {name: s0, target: embedded, address: "127.0.0.1:%d", device_id: 1, ports: [3]}
          - {name: s1, target: embedded, address: "127.0.0.1:%d", device_id: 1, ports: [3]}
        hosts: [{name: h1, ip: 10.0.0.1/24}, {name: h2, ip: 10.0.0.2/24}]
        links: [{a: h1, b: "s0:1"}, {a: "s0:2", b: "s1:1"}, {a: "s1:2", b: h2}]
        """;
    return Node.parse(
            "topology", text.formatted(port.apply(switches.get(0)), port.apply(switches.get(1))))
        .decode(Topology::read);
  }

  private void count(Fault fault) {
    tally.add(Words.of(fault));
  }
}
