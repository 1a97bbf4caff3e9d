package dev.weir.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.hash.Hashing;
import com.google.common.io.Resources;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.southbound.TofinoBuild;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The planner's Tofino entries against the compiler's own P4Info and BF Runtime schema, and its
 * refusals.
 */
class TofinoPlanTest {
  private static final Path ROOT = Path.of(System.getProperty("weir.root"));
  private static final String EIGHT = Bench.queues(8, 7, 6, 5, 4, 3, 2, 1);

  @TempDir static Path builds;

  @BeforeAll
  static void build() throws IOException {
    TofinoFixtures.builds(builds);
  }

  private static Plan plan(Chip chip, String ports, String profile) {
    String topology =
        "{version: 1, rate: 100Gbps, rtt: 40us, switches: [{name: s1, target: bfrt, chip: %s, ports: %s}], hosts: [{name: h, ip: [10.0.0.1, 'fd00::1']}], links: [{a: h, b: 's1:1/0'}]}";
    return Plan.of(
        Bench.policy(profile),
        Node.parse("t", topology.formatted(Words.of(chip), ports)).decode(Topology::read));
  }

  private static void validate(Plan plan) {
    for (SwitchPlan each : plan.switches().values()) {
      assertThat(each.entries()).map(Entry::key).isNotEmpty().doesNotHaveDuplicates();
      TofinoBuild.read(builds, each.device().chip().orElseThrow()).validate(each.entries());
    }
  }

  static Stream<Path> examples() throws IOException {
    try (Stream<Path> files = Files.walk(ROOT.resolve("topologies"))) {
      return files
          .filter(file -> file.toString().endsWith(".yaml"))
          // These have pias, and 65 ports. A Tofino refuses both, which other tests show.
          .filter(
              file -> !file.endsWith("results/pias.yaml") && !file.endsWith("results/tenants.yaml"))
          .filter(
              file ->
                  Stream.of("policy", "profiles")
                      .anyMatch(key -> Node.read(file).get(key).isPresent()))
          .sorted()
          .toList()
          .stream();
    }
  }

  @ParameterizedTest
  @MethodSource("examples")
  void everyExamplePolicyFitsBothChips(Path file) {
    Set<Policy> policies = new LinkedHashSet<>();
    Topology topology;
    if (Node.read(file).get("profiles").isPresent()) {
      policies.add(Node.read(file).decode(Policy::read));
      topology = Node.read(ROOT.resolve("topologies/tofino/bfrt.yaml")).decode(Topology::read);
    } else {
      List<Sweep.Point> points =
          Node.read(file).decode(node -> Sweep.read(node, Target.ANY, true)).points();
      for (Sweep.Point point : points) {
        policies.add(point.experiment().policy());
        point.experiment().steps().forEach(step -> step.policy().ifPresent(policies::add));
      }
      // Two things that the papers use are refused on a Tofino, which another test shows.
      policies.removeIf(policy -> policy.toJson().toString().matches(".*\"(wrr|paper)\".*"));
      topology = points.get(0).experiment().topology();
    }
    for (Chip chip : Chip.values()) {
      Topology tofinos =
          topology.withSwitches(
              Lists.transform(
                  topology.switches(),
                  s ->
                      new Switch(
                          s.name(),
                          Switch.Target.BFRT,
                          Optional.empty(),
                          0,
                          new Switch.Scheduling.Native(),
                          s.ports(),
                          Optional.of(chip))));
      for (Policy policy : policies) {
        // The examples number their ports from 1, and Tofino 2 keeps number 6.
        for (Switch device : tofinos.switches()) {
          Set<Integer> ports =
              Sets.union(
                  device.ports(),
                  tofinos.linksByEnd().keySet().stream()
                      .filter(end -> end.node().equals(device.name()))
                      .map(Endpoint::port)
                      .collect(toSet()));
          List<Integer> order = List.copyOf(ports);
          Wiring wiring =
              new Wiring(
                  Maps.toMap(ports, port -> Wiring.Place.usual(chip, 8 + order.indexOf(port))));
          validate(
              new Plan(
                  Map.of(device.name(), TofinoPlan.of(policy, tofinos, device, wiring).plan())));
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "admission: dynaq, marking: {scheme: mq-ecn, lambda: 0.17, cedm: true}, notification: qcn",
        "admission: dynaq, depth_source: feedback, marking: {scheme: pmsb, threshold: 200KB}",
        "admission: pql, marking: {scheme: per-queue-min, threshold: 200KB, cedm: true}",
        "admission: {scheme: dynamic-threshold, alpha: 0.0625}, marking: {scheme: tcn, threshold: 200KB}",
        "marking: {scheme: per-pool, threshold: 200KB}, depth_source: bridge",
        "marking: {scheme: per-port, threshold: 200KB}, quantum: 300B"
      })
  void everySchemeFitsSixtyFourPortsOfEightQueues(String schemes) {
    for (Chip chip : Chip.values()) {
      validate(
          plan(
              chip,
              "[1/0-64/0]",
              // Tofino 1 has a third of the memory.
              (chip == Chip.TOFINO1 ? "buffer: 330KB, " : "buffer: 990KB, ")
                  + Bench.queues(1, 1, 1, 1, 1, 1, 1, 1)
                  + ", "
                  + schemes));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"admission: afd", "notification: af-qcn"})
  void tenantsFit(String scheme) {
    validate(plan(Chip.TOFINO1, "[1/0-64/0]", "buffer: 330KB, " + Bench.queues(1) + ", " + scheme));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1/0-65/0 | buffer: 1MB | manages 64 ports, and s1 would have 65",
        "1/0-64/0 | buffer: 1MB, admission: pql | so each needs",
        "68 | buffer: 1MB | keeps device port 68 for recirculation",
        "130 | buffer: 1MB, depth_source: bridge | only while all ports are in one pipe",
        "130 | buffer: 1MB, marking: {scheme: per-pool, threshold: 9KB} | has one pool",
        "2/0 | buffer: 9MB | takes a buffer of at most",
        "2/0 | buffer: 2MB, notification: qcn | on a port with a notification",
        "2/0 | buffer: 1MB, depth_source: ghost | has feedback and bridge, and not ghost",
        "2/0 | buffer: 1MB, depth_source: shared | has feedback and bridge, and not shared",
        "2/0 | buffer: 1MB, scheduler: wrr | has dwrr and no wrr",
        "2/0 | buffer: 1MB, admission: afd | only on a port with one queue",
        "2/0 | buffer: 1MB, admission: {scheme: dynaq, variant: paper} | has only the guarded variant",
        "2/0 | buffer: 1MB, admission: {scheme: dynamic-threshold, alpha: 3} | takes a power of two",
        "2/0 | buffer: 1MB, admission: dynamic-threshold, depth_source: bridge | which dynamic-threshold needs",
        "2/0 | buffer: 1MB, admission: dynaq, depth_source: bridge | different weights",
        "2/0 | buffer: 1MB, marking: {scheme: mq-ecn, threshold: 9KB, form: weights} | by rounds, and not by weights"
      })
  void whatTheChipCannotDoIsRefusedByName(String ports, String profile, String limit) {
    String queues = profile.contains("pql") ? Bench.queues(100, 1) : EIGHT;
    assertThatThrownBy(() -> plan(Chip.TOFINO1, "[" + ports + "]", profile + ", " + queues))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("the target bfrt on tofino1", limit);
  }

  @Test
  void fixturesAreThoseOfTheSources() throws IOException {
    List<String> listed = Resources.readLines(Resources.getResource("tofino.sha256"), UTF_8);
    assertThat(listed).hasSizeGreaterThan(20);
    for (String line : listed) {
      Path file = ROOT.resolve(line.substring(line.indexOf("  ") + 2));
      assertThat(line)
          .as("%s has changed; run `make tofino-fixtures`", file)
          .startsWith(Hashing.sha256().hashBytes(Files.readAllBytes(file)).toString());
    }
  }
}
