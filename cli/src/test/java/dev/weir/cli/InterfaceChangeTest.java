package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Interfaces are changed under a running {@code weir switch}. */
class InterfaceChangeTest {
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final int JUMBO_PING_BYTES = 9000 - 28;

  @TempDir Path folder;
  @AutoClose private CabledSwitch rig;

  @BeforeEach
  void start() throws Exception {
    rig = new CabledSwitch(folder, CabledSwitch.Kind.EMBEDDED);
    await().atMost(Daemon.PATIENCE).until(() -> rig.pings(1, 2, 56));
  }

  private void raiseMtu(int port) throws Exception {
    rig.atSwitch("ip link set " + rig.port(port) + " mtu 9000");
    rig.atHost(port, "ip link set eth0 mtu 9000");
  }

  /** Slows port 2 to a twenty-fifth of its rate, and sends it five times what it can carry. */
  private void floodASlowLink(String limit) throws Exception {
    rig.atSwitch(
        "tc qdisc add dev " + rig.port(2) + " root tbf rate 2mbit burst 3k limit " + limit);
    rig.startAtHost(2, "iperf3 --server --forceflush").awaitLine("(listening)");
    rig.startAtHost(1, "iperf3 --client 10.0.0.2 --udp --bitrate 10M --time 90");
    await()
        .atMost(PATIENCE)
        .until(
            () ->
                rig.controller.telemetry("s1").counters(List.of(2)).get(2).get(1).transmitPackets()
                    > 300);
  }

  private double medianUrgentPingMillis() throws Exception {
    List<Double> times =
        Pattern.compile("time=([\\d.]+)")
            .matcher(rig.atHost(3, "ping -c 15 -i 0.1 -W 3 -Q 184 10.0.0.2"))
            .results()
            .map(match -> Double.valueOf(match.group(1)))
            .sorted()
            .toList();
    System.out.println("A strict queue's pings behind the shaper, in ms: " + times);
    assertThat(times).hasSize(15);
    return times.get(times.size() / 2);
  }

  @Test
  void interfaceThatIsDeletedAndMadeAgainForwards() throws Exception {
    rig.atSwitch("ip link delete " + rig.port(2));
    rig.plug(2);
    await().atMost(PATIENCE).until(() -> rig.pings(1, 2, 56));
  }

  @Test
  void largeFramesPassOnceTheMtuIsRaised() throws Exception {
    raiseMtu(1);
    raiseMtu(2);
    await().atMost(PATIENCE).until(() -> rig.pings(1, 2, JUMBO_PING_BYTES));
    assertThat(rig.process.log()).doesNotContain("offloads");
  }

  @Test
  void interfaceThatIsTooSmallForAFrameIsNamed() throws Exception {
    raiseMtu(1);
    assertThat(rig.pings(1, 2, JUMBO_PING_BYTES)).isFalse();
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(rig.process.log())
                    .contains(rig.port(2) + ": frames are too large for its MTU of 1500")
                    .doesNotContain("offloads"));
  }

  @Test
  void strictQueueStaysFastBehindAShaper() throws Exception {
    floodASlowLink("1m");
    // A full frame takes 6 ms at 2 Mbit/s, and the switch's buffer 400 ms.
    assertThat(medianUrgentPingMillis()).isLessThan(10 * 6);
  }

  @Test
  void topNamesALinkThatIsSlowerThanItsPort() throws Exception {
    // The shaper's own queue is short, so it would drop before a socket of the usual size is full.
    floodASlowLink("30k");
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(rig.weir("top").out())
                    .contains("the link is slower than its rate in the topology")
                    .doesNotContain("no queue lasts", "No port is full"));
    assertThat(rig.status().path("warnings").toString()).contains("port 2", "slower");

    rig.atSwitch("tc qdisc delete dev " + rig.port(2) + " root");
    await().atMost(PATIENCE).until(() -> rig.status().path("warnings").isEmpty());
  }
}
