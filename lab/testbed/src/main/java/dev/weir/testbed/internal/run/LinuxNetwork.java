package dev.weir.testbed.internal.run;

import static java.util.Objects.requireNonNull;

import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Link;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.server.Controller;
import dev.weir.server.SwitchStatus;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Network;
import dev.weir.simulator.Results;
import dev.weir.simulator.Traffic;
import dev.weir.southbound.SwitchException;
import dev.weir.testbed.internal.process.CleanupLog;
import dev.weir.testbed.internal.site.Interfaces;
import dev.weir.testbed.internal.site.MininetSite;
import dev.weir.testbed.internal.site.Site;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An experiment's network in real time: Linux hosts, and switch processes. */
public final class LinuxNetwork implements Network {
  private static final Duration POLL = Duration.ofMillis(25);

  private record Running(
      long originNanos, Controller controller, DepthSampler depths, Overload overload) {}

  private final Experiment experiment;
  private final CleanupLog cleanup;
  private final Site site;
  private final Interfaces interfaces;
  private final Optional<MininetSite> prompt;
  private final List<Iperf> traffic = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private @Nullable Running running;

  public LinuxNetwork(
      Experiment experiment, CleanupLog cleanup, Site site, Optional<MininetSite> prompt)
      throws IOException, InterruptedException {
    this.experiment = experiment;
    this.cleanup = cleanup;
    this.site = site;
    this.prompt = prompt;
    interfaces = new Interfaces(site, experiment.topology());
    interfaces.configureHosts();
    interfaces.addDelays().ifPresent(warnings::add);
    if (experiment.portSpeed() != 1) {
      warnings.add("port_speed holds in virtual time only");
    }
    AtomicInteger ports = new AtomicInteger();
    for (Traffic entry : experiment.traffic()) {
      traffic.add(new Iperf(entry, experiment.topology(), site, cleanup, ports));
    }
  }

  @Override
  public Topology topology() {
    return experiment.topology().withSwitches(site.switches());
  }

  @Override
  public void start(Controller controller) throws IOException, SwitchException {
    experiment.controlDelay().ifPresent(controller::delayAnswers);
    Overload overload = new Overload(site, controller);
    running =
        new Running(
            System.nanoTime(), controller, new DepthSampler(experiment, controller), overload);
  }

  @Override
  public void runUntil(Duration time) throws IOException, InterruptedException {
    for (Duration now = now(); now.compareTo(time) < 0; now = now()) {
      steer(now);
      if (!requireNonNull(running).depths().poll(now)) {
        warnings.add("a switch did not answer every reading, so depths and delays may be off");
      }
      requireNonNull(running).controller().switches().forEach(this::noteOutages);
      // Uneven, so that the samples do not fall into step with the traffic.
      long pause = ThreadLocalRandom.current().nextLong(POLL.toNanos() / 2, POLL.toNanos() * 3 / 2);
      TimeUnit.NANOSECONDS.sleep(Math.min(pause, time.minus(now()).toNanos()));
    }
  }

  @Override
  public void setRate(Endpoint end, BitRate rate) throws IOException {
    Link link = requireNonNull(experiment.topology().linksByEnd().get(end));
    for (Endpoint at : List.of(link.a(), link.b())) {
      if (experiment.topology().host(at.node()).isPresent()) {
        interfaces.setRate(at.node(), rate);
      }
    }
  }

  @Override
  public Sample sample() {
    return new Sample(
        now(),
        traffic.stream().map(Iperf::delivery).toList(),
        requireNonNull(running).depths().take());
  }

  @Override
  public void keepRunning() throws IOException, InterruptedException {
    BooleanSupplier wanted = prompt.isPresent() ? prompt.get().prompt()::isAlive : () -> true;
    while (wanted.getAsBoolean()) {
      steer(now());
      Thread.sleep(POLL.toMillis());
    }
  }

  @Override
  public Results review(Results results) throws IOException, SwitchException {
    Running run = requireNonNull(running);
    Optional<Overload.Finding> overload = run.overload().diagnose(results, run.depths());
    return results.withWarnings(
        Stream.concat(warnings.stream(), overload.map(Overload.Finding::warning).stream()).toList(),
        overload.filter(Overload.Finding::certain).isPresent());
  }

  @Override
  public void close() {
    cleanup.close();
  }

  private void noteOutages(SwitchStatus status) {
    String name = status.device().name();
    SwitchStatus.Health health = status.health();
    if (health.forwarding() == SwitchStatus.Forwarding.NO) {
      warnings.add(name + " ceased to forward during the run: " + health.reason().orElse(""));
    }
    health
        .downPorts()
        .forEach(
            (port, why) -> {
              // A port that is on no link has no interface, so it needs no warning.
              if (site.interfaces().containsKey(new Endpoint(name, port))) {
                warnings.add(name + " port " + port + " was down during the run: " + why);
              }
            });
  }

  private void steer(Duration now) throws IOException {
    for (Iperf entry : traffic) {
      entry.setActive(entry.traffic.isActiveAt(now));
      entry
          .failure()
          .ifPresent(
              reason ->
                  warnings.add(
                      "traffic " + Words.quote(entry.traffic.name()) + " ended early: " + reason));
    }
  }

  private Duration now() {
    return Duration.ofNanos(System.nanoTime() - requireNonNull(running).originNanos());
  }
}
