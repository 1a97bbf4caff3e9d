package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.net.HostAndPort;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OffloadTest {
  /**
   * A SYN from 10.0.2.1 to 10.0.1.1, with 20 bytes of options. Linux leaves in it the sum of RFC
   * 9293's pseudo-header: 0a00 + 0201 + 0a00 + 0101 + 0006 + 0028.
   */
  private static final String IPV4 =
      "0800 4500003c 00004000 40060000 0a000201 0a000101" + tcp("%04x");

  private static final int IPV4_SUM = 0x1730;

  /** From fd00::2 to fd00::1: fd00 + 0002 + fd00 + 0001 + 0006 + 0028, with its carry added. */
  private static final String IPV6 =
      "86dd 60000000 00280640 fd00%s02 fd00%<s01".formatted("00".repeat(13)) + tcp("%04x");

  private static final int IPV6_SUM = 0xfa32;

  private final EventLoop loop = new EventLoop();
  private final List<Integer> forwarded = new ArrayList<>();
  private final SoftSwitch device =
      new SoftSwitch(
          loop, new SoftSwitch.Options(1, 255, 511, 1), (port, frame, done) -> forwarded.add(port));

  @AutoClose private SwitchServer server;

  private static String tcp(String checksum) {
    return "c0001451 00000001 00000000 a002faf0" + checksum + "0000" + "01".repeat(20);
  }

  @BeforeEach
  void program() throws Exception {
    server = new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    try (Controller first = Fixtures.controller("target: embedded", server.port())) {
      first.awaitApplied(Fixtures.PATIENCE);
    }
  }

  private void send(int port, String form, int checksum) {
    String hex = "02".repeat(12) + form.formatted(checksum).replace(" ", "");
    loop.run(() -> device.receive(port, Frame.of(HexFormat.of().parseHex(hex))));
    loop.runUntil(loop.nowNanos() + 1_000_000);
  }

  @Test
  void hostThatSendsFramesAboveTheMtuIsNamed() throws Exception {
    byte[] frame =
        HexFormat.of().parseHex("02".repeat(12) + IPV4.formatted(IPV4_SUM + 1).replace(" ", ""));
    Map.of(1, 9014, 2, 1522)
        .forEach(
            (port, length) ->
                loop.run(() -> device.receive(port, Frame.of(Arrays.copyOf(frame, length)))));
    try (Controller controller = Fixtures.controller("target: embedded", server.port())) {
      assertThat(await().until(() -> controller.status("s1").warnings(), found -> !found.isEmpty()))
          .singleElement()
          .asString()
          .startsWith("frames above the topology's MTU of 1500 come in by port 1 (h1);");
    }
  }

  @Test
  void hostsThatLeaveChecksumsUnfinishedAreNamedUntilTheyAreMended() throws Exception {
    send(1, IPV4, IPV4_SUM);
    send(2, IPV6, IPV6_SUM);
    send(3, IPV4, IPV4_SUM + 1);
    // This host has been mended already, and opens no connection afterwards.
    send(6, IPV4, IPV4_SUM);
    send(6, IPV4, IPV4_SUM + 1);
    send(4, IPV4.replace("a002", "a010"), IPV4_SUM);
    send(5, IPV4, IPV4_SUM);
    IntStream.range(0, 200).forEach(i -> send(5, IPV4, i));
    assertThat(forwarded).hasSize(207).containsOnly(1);

    try (Controller controller = Fixtures.controller("target: embedded", server.port());
        RestServer rest = new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0))) {
      Api api = new Api(rest.uri());
      Callable<String> warnings = () -> api.get("/switches/s1").get("warnings").toString();
      assertThat(await().until(warnings, text -> !text.equals("[]")))
          .contains("by port 1 (h1), port 2, port 6; turn offloads off");

      send(1, IPV4, IPV4_SUM + 1);

      await().atMost(Fixtures.PATIENCE).until(warnings, text -> text.contains("by port 2;"));
    }
  }
}
