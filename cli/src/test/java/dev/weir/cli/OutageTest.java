package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.southbound.Shell;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Real switches lose links and stop. Each test prints how long Weir took to say so. */
@Execution(ExecutionMode.CONCURRENT)
class OutageTest {
  /** What the docs promise. */
  private static final Duration MAX_DETECTION_TIME = Duration.ofSeconds(10);

  private static final String FORWARDING = "weir_switch_forwarding{switch=\"s1\"} ";
  private static final String PORT_UP = "weir_port_up{port=\"3\",switch=\"s1\"} ";

  @TempDir Path folder;
  @AutoClose private CabledSwitch rig;
  private CabledSwitch.Kind kind;

  private static Predicate<JsonNode> forwarding(String word) {
    return status -> status.path("forwarding").asText().equals(word);
  }

  private static Predicate<JsonNode> portIsDown(String reason) {
    return status ->
        status.path("down_ports").size() == 1
            && status.at("/down_ports/0/port").asInt() == 3
            && status.at("/down_ports/0/reason").asText().contains(reason);
  }

  private static boolean isWell(JsonNode status) {
    return forwarding("yes").test(status)
        && status.path("down_ports").isEmpty()
        && status.path("unknown_ports").isEmpty();
  }

  private void start(CabledSwitch.Kind wanted) throws Exception {
    kind = wanted;
    rig = new CabledSwitch(folder, kind);
    await().atMost(Daemon.PATIENCE).until(() -> rig.pings(1, 2, 56));
  }

  private void expect(String event, Predicate<JsonNode> said) {
    long began = System.nanoTime();
    await(event).atMost(MAX_DETECTION_TIME).until(rig::status, said);
    System.out.printf(
        Locale.ROOT, "%s, %s: %.1f s%n", kind, event, (System.nanoTime() - began) / 1e9);
  }

  private void awaitWell() {
    await().atMost(Daemon.PATIENCE).until(rig::status, OutageTest::isWell);
  }

  @ParameterizedTest
  @EnumSource
  void portThatLosesItsPeerIsDownUntilThePeerIsBack(CabledSwitch.Kind wanted) throws Exception {
    start(wanted);
    rig.atHost(3, "ip link set eth0 down");
    expect("peer's end down", portIsDown("no carrier").and(forwarding("yes")));
    assertThat(rig.pings(1, 2, 56)).isTrue();
    assertThat(rig.metrics()).contains(PORT_UP + "0.0", FORWARDING + "1.0");
    assertThat(rig.weir("status").out()).contains("1 port down", "s1 port 3 is down", rig.port(3));
    assertThat(rig.weir("top").out()).contains("s1 port 3 is down");
    assertThat(rig.weir("status", "--check").code()).isOne();

    rig.atHost(3, "ip link set eth0 up");
    expect("peer's end up", OutageTest::isWell);
    assertThat(rig.metrics()).contains(PORT_UP + "1.0");
    assertThat(rig.weir("status", "--check").code()).isZero();
  }

  @ParameterizedTest
  @EnumSource(names = {"EMBEDDED", "BMV2", "BMV2_WITHOUT_LOOP"})
  void statusAgreesWithPingWhileAnInterfaceIsDown(CabledSwitch.Kind wanted) throws Exception {
    start(wanted);
    rig.atSwitch("ip link set " + rig.port(3) + " down");
    // Whether BMv2 stalls depends on its libpcap, so ping is the judge.
    rig.startAtHost(1, "ping -i 0.2 -w 120 10.0.0.2");
    boolean forwards = rig.pings(1, 2, 56);
    expect(
        "own end down, forwards " + forwards,
        portIsDown("is set down").and(forwarding(forwards ? "yes" : "no")));
    assertThat(rig.metrics()).contains(PORT_UP + "0.0", FORWARDING + (forwards ? "1.0" : "0.0"));
    if (!forwards) {
      assertThat(rig.weir("status").out()).contains("s1 is not forwarding", rig.port(3));
      assertThat(rig.weir("top").out()).contains("s1 is not forwarding");
    }

    rig.atSwitch("ip link set " + rig.port(3) + " up");
    rig.introduce(3);
    await().atMost(Daemon.PATIENCE).until(() -> rig.pings(3, 1, 56));
    expect("own end up", OutageTest::isWell);
  }

  @ParameterizedTest
  @EnumSource(names = {"EMBEDDED", "BMV2"})
  void interfaceThatIsMadeAgainIsUpOnlyIfItWorks(CabledSwitch.Kind wanted) throws Exception {
    start(wanted);
    rig.atSwitch("ip link delete " + rig.port(3));
    expect("interface deleted", portIsDown("there is no interface"));
    rig.plug(3);
    if (kind == CabledSwitch.Kind.EMBEDDED) {
      expect("interface made again", OutageTest::isWell);
    } else {
      expect("interface made again", portIsDown("start BMv2 again"));
    }
    assertThat(rig.pings(3, 1, 56)).isEqualTo(kind == CabledSwitch.Kind.EMBEDDED);
  }

  @ParameterizedTest
  @EnumSource(names = {"EMBEDDED", "BMV2", "BMV2_WITHOUT_LOOP"})
  void frozenOrKilledSwitchIsNotForwarding(CabledSwitch.Kind wanted) throws Exception {
    start(wanted);
    rig.process.signal("STOP");
    expect("frozen", forwarding("no"));
    assertThat(rig.metrics()).contains(FORWARDING + "0.0").doesNotContain(PORT_UP + "1.0");
    rig.process.signal("CONT");
    awaitWell();
    rig.process.close();
    expect("killed", forwarding("no"));
  }

  @ParameterizedTest
  @EnumSource(names = {"BMV2", "BMV2_WITHOUT_LOOP"})
  void bmv2ThatASlowLinkHoldsUpStillForwards(CabledSwitch.Kind wanted) throws Exception {
    start(wanted);
    awaitWell();
    // BMv2 sends on one thread, so its answers wait for seconds behind this port's frames.
    rig.atSwitch("tc qdisc add dev " + rig.port(2) + " root tbf rate 1mbit burst 3k limit 1m");
    rig.startAtHost(2, "iperf3 --server --forceflush").awaitLine("(listening)");
    rig.startAtHost(1, "iperf3 --client 10.0.0.2 --udp --bitrate 3M --time 60");
    await()
        .during(MAX_DETECTION_TIME)
        .atMost(MAX_DETECTION_TIME.plusSeconds(3))
        .until(rig::status, forwarding("yes"));
  }

  @Test
  void runWarnsOfAPortThatWentDown() throws Exception {
    CabledSwitch.assumePossible(CabledSwitch.Kind.BMV2);
    Path file =
        Files.writeString(
            folder.resolve("e.yaml"),
            """
            version: 1
            topology: {star: {hosts: 3}, rate: 5Mbps}
            policy: {profiles: {p: {buffer: 60KB, queues: [{name: only}]}}}
            duration: 15s
            traffic: [{name: t, from: h1, to: h2, transport: cubic}]
            """);
    CompletableFuture<Invocation> run =
        CompletableFuture.supplyAsync(
            () -> Invocation.of("run", file, "--target", "bmv2", "--json"));
    await().atMost(Daemon.PATIENCE).until(() -> childrensArguments().contains("--client"));
    String port =
        childrensArguments().stream()
            .filter(word -> word.startsWith("3@"))
            .findFirst()
            .orElseThrow();
    Shell.run("ip", "link", "set", port.substring(2), "down");
    assertThat(run.get().err()).contains("s1 port 3 was down during the run");
  }

  private static List<String> childrensArguments() {
    return ProcessHandle.current()
        .descendants()
        .flatMap(child -> child.info().arguments().stream().flatMap(Stream::of))
        .toList();
  }

  @Test
  void deadLoopStopsBmv2() throws Exception {
    start(CabledSwitch.Kind.BMV2);
    rig.atSwitch("ip link set " + rig.shaper() + " down");
    expect("loop down", forwarding("no"));
    assertThat(rig.status().path("forwarding_reason").asText()).contains("loop");
    assertThat(rig.pings(1, 2, 56)).isFalse();
    rig.atSwitch("ip link set " + rig.shaper() + " up");
    expect("loop up", OutageTest::isWell);
    assertThat(rig.pings(1, 2, 56)).isTrue();
  }
}
