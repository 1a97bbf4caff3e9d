package dev.weir.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.weir.pipeline.Message;
import dev.weir.pipeline.PortReading;
import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever frames go through Weir's program, the depths that it keeps return to nothing. */
class PacketFuzzTest {
  private static final String POLICY =
      """
      version: 1
      profiles:
        a:
          buffer: 8KB
          queues: &queues [{name: a, dscp: 46, strict: true}, {name: b, pcp: 3}, {name: c}]
          admission: dynaq
          marking: {scheme: mq-ecn, threshold: 100B, cedm: true}
          pias: true
        b: {buffer: 2KB, queues: *queues, notification: af-qcn, depth_source: bridge}
      bindings: [{profile: a}, {profile: b, ports: 1}]
      """;

  private static final String TOPOLOGY =
      """
      version: 1
      rate: 1Gbps
      rtt: 100us
      switches: [{name: s1, target: embedded, address: "127.0.0.1:%d", device_id: 1}]
      hosts: [{name: h1, ip: 10.0.0.1}, {name: h2, ip: [10.0.0.2, "fd00::2"]}]
      links: [{a: h1, b: "s1:1"}, {a: h2, b: "s1:2"}]
      """;

  private static final String MACS = "020000000002020000000001";
  private static final String TCP = "04000401000000010000000050100fff00000000";
  private static final int COPIES = 4;

  private static final EventLoop loop = new EventLoop();
  private static byte[] last = {};

  // Without a CPU port, a reading's answer comes out on the wire like any other frame.
  private static final SoftSwitch device =
      new SoftSwitch(
          loop,
          new SoftSwitch.Options(1, -1, 511, 1),
          (port, frame, done) -> last = frame.toByteArray());

  @BeforeAll
  static void program() throws Exception {
    try (SwitchServer server =
            new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        Controller controller =
            new Controller(
                Node.parse("policy", POLICY).decode(Policy::read),
                Node.parse("topology", TOPOLOGY.formatted(server.port())).decode(Topology::read))) {
      controller.start();
      controller.awaitApplied(Duration.ofMinutes(1));
    }
  }

  static Stream<byte[]> seeds() {
    return Stream.of(
            "080045ba002800004000400600000a0000010a000002" + TCP,
            "8100600108004602002c00004000400600000a0000020a00000101010100" + TCP,
            "86dd6020000000140640fd" + "00".repeat(14) + "01fd" + "00".repeat(14) + "02" + TCP,
            "080600010800060400010200000000010a0000010000000000000a000002",
            "88b50000000000000000")
        .map(hex -> HexFormat.of().parseHex(MACS + hex));
  }

  @MethodSource("seeds")
  @FuzzTest
  void queuesDrainToNothing(byte[] frame) {
    for (int i = 0; i < COPIES; i++) {
      int port = 1 + i % 2;
      loop.run(() -> device.receive(port, Frame.of(frame.clone())));
    }
    loop.runUntil(loop.nowNanos() + Duration.ofMillis(10).toNanos());
    for (int port = 1; port <= 2; port++) {
      byte[] question = new Message(Message.Kind.READING, port, 1).toPacket();
      loop.run(() -> device.receive(Program.CPU_PORT, Frame.of(question)));
      assertThat(Message.parse(last)).contains(new Message(Message.Kind.READING, port, 1));
      assertThat(PortReading.parse(last).orElseThrow().depths()).containsOnly(0L);
    }
  }
}
