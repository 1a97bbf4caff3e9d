package dev.weir.server;

import static java.util.stream.Collectors.joining;

import dev.weir.pipeline.Change;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.Setting;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Policy;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.policy.internal.capability.TargetTraits;
import dev.weir.server.internal.tofino.TofinoDriver;
import dev.weir.southbound.Access;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.Tls;
import dev.weir.southbound.TofinoBuild;
import dev.weir.southbound.TofinoClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Checks a real Tofino against the plan, and writes nothing to it. */
public final class SelfTest {
  private static final Duration CONNECT_TIME = Duration.ofSeconds(10);
  private static final String REMEDY = "; weir serve puts that right";

  /** One check, and what it found. */
  public record Finding(String check, boolean passed, String detail) {}

  private final Intent intent;
  private final Switch device;
  private final TofinoBuild build;
  private final List<Finding> findings = new ArrayList<>();

  private SelfTest(Intent intent, Switch device, TofinoBuild build) {
    this.intent = intent;
    this.device = device;
    this.build = build;
  }

  /** Stops at the first check without which the next cannot be made. */
  public static List<Finding> of(Policy policy, Topology topology, Switch device, TofinoBuild build)
      throws InterruptedException {
    return of(policy, topology, device, build, Optional.empty());
  }

  /** Likewise, over TLS if that is given. */
  public static List<Finding> of(
      Policy policy, Topology topology, Switch device, TofinoBuild build, Optional<Tls> tls)
      throws InterruptedException {
    Intent intent = new Intent(1, policy, topology, Program.bundled(), Plan.of(policy, topology));
    SelfTest test = new SelfTest(intent, device, build);
    CountDownLatch answered = new CountDownLatch(1);
    try (TofinoClient client =
        TofinoClient.inspect(device, Access.lone(tls), build, answered::countDown)) {
      boolean connected =
          answered.await(CONNECT_TIME.toMillis(), TimeUnit.MILLISECONDS)
              && client.failure().isEmpty();
      String trouble = client.failure().map(Throwable::getMessage).orElse("does not answer");
      if (test.record(
          "connection",
          connected,
          "it speaks " + TargetTraits.of(device.target()).protocol(),
          trouble)) {
        test.inspect(client);
      }
    }
    return test.findings;
  }

  private void inspect(TofinoClient client) {
    String check = "pipeline";
    try {
      TofinoClient.Holding holding = client.holding();
      if (!record(
          check,
          holding == TofinoClient.Holding.THIS_BUILD,
          "it runs this build",
          holding == TofinoClient.Holding.NOTHING
              ? "it has no program" + REMEDY
              : "it runs another program; weir serve --replace-pipeline pushes this build")) {
        return;
      }
      check = "ports";
      TofinoPlan plan = TofinoDriver.plan(intent, device, build, client);
      List<Setting> closed = client.closedPorts(plan);
      Map<Integer, TofinoClient.PortState> states = client.portStates(plan.wiring());
      List<String> wrongSpeeds = TofinoDriver.wrongSpeeds(plan, states);
      String down =
          TofinoDriver.down(states).stream().map(Endpoint::portName).collect(joining(", "));
      record(
          check,
          closed.isEmpty() && wrongSpeeds.isEmpty(),
          plan.wiring().places().size()
              + " ports, in pipes "
              + plan.wiring().pipes()
              + (down.isEmpty() ? "" : "; down: " + down),
          closed.isEmpty() ? String.join(". ", wrongSpeeds) : differ(closed));
      if (!closed.isEmpty()) {
        return;
      }
      check = "tables";
      List<Change> changes =
          Change.between(client.entries(), plan.plan().entries()).stream()
              .flatMap(List::stream)
              .toList();
      record(
          check,
          changes.isEmpty(),
          plan.plan().entries().size() + " entries are as planned",
          differ(changes));
      check = "queues";
      List<Setting> unmet = client.unmet(plan);
      record(
          check,
          unmet.isEmpty(),
          device.scheduling() instanceof Switch.Scheduling.External
              ? "the mirror session is as planned; the scheduler is external, and was not checked"
              : "the mirror session, weights, priorities and limits are as planned",
          differ(unmet));
    } catch (SwitchException | IllegalArgumentException e) {
      record(check, false, "", String.valueOf(e.getMessage()));
    }
  }

  private static String differ(List<?> writes) {
    return writes.isEmpty()
        ? ""
        : writes.size() + " writes are missing, such as " + writes.get(0) + REMEDY;
  }

  private boolean record(String check, boolean passed, String good, String bad) {
    findings.add(new Finding(check, passed, passed ? good : bad));
    return passed;
  }
}
