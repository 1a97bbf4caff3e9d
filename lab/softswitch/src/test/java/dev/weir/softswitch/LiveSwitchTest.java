package dev.weir.softswitch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.io.Resources;
import dev.weir.softswitch.internal.linux.PacketSocket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The switch on veth pairs that the test makes, with features.p4, which sends all to port 1. */
class LiveSwitchTest {
  private static final int NUMBER = 20;

  private final String prefix = "wl" + ProcessHandle.current().pid();
  private final Map<Integer, String> ports = new TreeMap<>();
  private final Map<Integer, PacketSocket> hosts = new TreeMap<>();
  private LiveSwitch live;
  private Thread forwarding;

  @BeforeEach
  void wire() throws Exception {
    assumeTrue(System.getProperty("user.name").equals("root"), "veth pairs need root");
    for (int port = 1; port <= 3; port++) {
      String near = prefix + "s" + port;
      String far = prefix + "h" + port;
      assumeTrue(
          shell("ip link add name " + near + " type veth peer name " + far),
          "no veth pair can be made here");
      ports.put(port, near);
      for (String end : List.of(near, far)) {
        shell("sysctl -q net.ipv6.conf." + end + ".disable_ipv6=1; ip link set dev " + end + " up");
      }
      hosts.put(port, new PacketSocket(far, warning -> {}));
    }
    live = new LiveSwitch(new SoftSwitch.Options(1, 255, 511, 1), ports, warning -> {});
    live.device()
        .load(Resources.toString(Resources.getResource("features.json"), UTF_8).getBytes(UTF_8));
    forwarding = new Thread(live::run);
  }

  @AfterEach
  void unwire() throws Exception {
    if (forwarding != null) {
      forwarding.interrupt();
      forwarding.join();
      live.close();
    }
    hosts.values().forEach(PacketSocket::close);
    for (String near : ports.values()) {
      shell("ip link delete " + near);
    }
  }

  @Test
  void switchThatWakesLateTakesFramesInTheirOrderOfArrival() {
    IntStream.range(0, 200).forEach(number -> send(number % 7 < 4 ? 3 : 2, frame(number, 100)));
    forwarding.start();
    assertThat(numbers(receive(200))).isEqualTo(IntStream.range(0, 200).boxed().toList());
  }

  @Test
  void frameThatTheInterfaceRefusesCostsNoOther() throws Exception {
    assertThat(shell("ip link set dev " + ports.get(1) + " mtu 500")).isTrue();
    IntStream.range(0, 5).forEach(number -> send(2, frame(number, number % 2 == 0 ? 100 : 1000)));
    forwarding.start();
    assertThat(numbers(receive(3))).containsExactly(0, 2, 4);
  }

  @Test
  void vlanTagThatLinuxTookOutIsPutBack() {
    byte[] tagged = ByteBuffer.wrap(frame(0, 100)).putInt(12, 0x8100a00b).array();
    forwarding.start();
    send(2, tagged);
    assertThat(receive(1)).containsExactly(tagged);
  }

  @Test
  void backlogBehindASlowLinkStaysInTheSwitchsQueue() throws Exception {
    String shaper = " root tbf rate 8mbit burst 2k limit 10m";
    assumeTrue(shell("tc qdisc add dev " + ports.get(1) + shaper), "this kernel has no TBF");
    IntStream.range(0, 900).forEach(number -> send(2, frame(number, 1000)));
    forwarding.start();
    assertThat(numbers(receive(900))).isEqualTo(IntStream.range(0, 900).boxed().toList());
    assertThat(live.device().loop().call(() -> live.device().takeOccupancy(1, 0)).peakBytes())
        .isGreaterThan(100_000);
  }

  private static byte[] frame(int number, int length) {
    return ByteBuffer.allocate(length).putShort(12, (short) 0x88b6).putInt(NUMBER, number).array();
  }

  private static List<Integer> numbers(List<byte[]> frames) {
    return frames.stream().map(frame -> ByteBuffer.wrap(frame).getInt(NUMBER)).toList();
  }

  private void send(int port, byte[] frame) {
    hosts.get(port).outgoing.add(Frame.of(frame));
    hosts.get(port).outgoing.flush();
  }

  private List<byte[]> receive(int count) {
    List<byte[]> frames = new ArrayList<>();
    await()
        .atMost(Duration.ofSeconds(30))
        .until(
            () -> {
              while (hosts.get(1).oldestNanos() != PacketSocket.NEVER) {
                frames.add(hosts.get(1).take(new Frame.Pool()).toByteArray());
              }
              return frames.size() >= count;
            });
    return frames;
  }

  private static boolean shell(String command) throws IOException, InterruptedException {
    return new ProcessBuilder("sh", "-c", command).start().waitFor() == 0;
  }
}
