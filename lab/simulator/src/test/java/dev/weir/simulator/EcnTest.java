package dev.weir.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.policy.BitRate;
import dev.weir.policy.Node;
import dev.weir.simulator.internal.net.Headers;
import dev.weir.simulator.internal.net.SimulatedHost;
import dev.weir.simulator.internal.net.Wire;
import dev.weir.simulator.internal.transport.Framer;
import dev.weir.simulator.internal.transport.TcpReceiver;
import dev.weir.simulator.internal.transport.TcpSender;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** The simulated hosts, held to RFC 3168 and RFC 8257 segment by segment. */
class EcnTest {
  private static final int PAYLOAD = 1460;

  private final EventLoop loop = new EventLoop();
  private final List<Headers> sent = new ArrayList<>();
  private Traffic traffic;
  private Framer own;
  private Framer peer;

  private void open(String keys) {
    Experiment experiment =
        Node.parse(
                "e",
                "{version: 1, topology: {star: {hosts: 2}, rate: 10Gbps}, policy: {profiles: {p: {buffer: 90KB, queues: [{name: q}]}}}, duration: 1s, traffic: [{from: h1, to: h2, "
                    + keys
                    + "}]}")
            .decode(node -> Experiment.read(node, VirtualNetwork.TARGET));
    traffic = experiment.traffic().get(0);
    List<SimulatedHost> hosts =
        experiment.topology().hosts().stream()
            .map(host -> new SimulatedHost(host, loop, new Frame.Pool(), new SplittableRandom(1)))
            .toList();
    hosts
        .get(0)
        .nic
        .plug(new Wire(loop, 0, frame -> sent.add(headers(frame))), new BitRate(10_000_000_000L));
    own = new Framer(traffic, 0, hosts.get(0), 2000, hosts.get(1), 2001, Headers.TCP);
    peer = new Framer(traffic, 0, hosts.get(1), 2001, hosts.get(0), 2000, Headers.TCP);
  }

  private static Headers headers(Frame frame) {
    Headers headers = new Headers();
    headers.wrap(frame, 0);
    return headers;
  }

  /** What has been sent since the last call, well before any delayed ACK or timeout. */
  private List<Headers> drain() {
    loop.runUntil(loop.nowNanos() + 50_000);
    List<Headers> found = List.copyOf(sent);
    sent.clear();
    return found;
  }

  private List<String> deliver(TcpReceiver receiver, int segment, int ecn, int flags) {
    receiver.receive(headers(peer.tcp((long) segment * PAYLOAD, 0, flags, ecn, PAYLOAD, 0)));
    return drain().stream()
        .map(ack -> ack.acknowledged() / PAYLOAD + (ack.has(Headers.ECE) ? " ECE" : ""))
        .toList();
  }

  @Test
  void dctcpAcknowledgesEachChangeOfMarkAtOnce() {
    open("transport: dctcp, delayed_ack: true");
    TcpReceiver receiver = new TcpReceiver(traffic, own, bytes -> {});
    for (int segment = 0; segment < 16; segment++) {
      assertThat(deliver(receiver, segment, Headers.ECT, 0))
          .as("a new connection's")
          .containsExactly("" + (segment + 1));
    }
    assertThat(deliver(receiver, 16, Headers.ECT, 0)).isEmpty();
    assertThat(deliver(receiver, 17, Headers.CE, 0)).containsExactly("17", "18 ECE");
    assertThat(deliver(receiver, 18, Headers.CE, 0)).isEmpty();
    assertThat(deliver(receiver, 19, Headers.CE, 0)).containsExactly("20 ECE");
    assertThat(deliver(receiver, 20, Headers.ECT, 0)).containsExactly("21");
  }

  @Test
  void classicEchoGoesOnUntilTheSenderSaysThatItHasCut() {
    open("transport: ecn-star");
    TcpReceiver receiver = new TcpReceiver(traffic, own, bytes -> {});
    assertThat(deliver(receiver, 0, Headers.CE, 0)).containsExactly("1 ECE");
    assertThat(deliver(receiver, 1, Headers.ECT, 0)).containsExactly("2 ECE");
    assertThat(deliver(receiver, 2, Headers.CE, Headers.CWR)).containsExactly("3 ECE");
    assertThat(deliver(receiver, 3, Headers.ECT, Headers.CWR)).containsExactly("4");
  }

  @Test
  void echoHalvesTheWindowOnceAndNeverGrowsIt() {
    open("transport: ecn-star, initial_window: 8");
    TcpSender sender =
        new TcpSender(
            traffic,
            own,
            Long.MAX_VALUE,
            Long.MAX_VALUE,
            1000,
            new TcpSender.Listener() {
              @Override
              public void onRoundTrip(long nanos) {}

              @Override
              public void onTimeout() {}

              @Override
              public void onComplete() {}
            });
    own.from.nic.wake(sender);
    assertThat(drain()).hasSize(8);
    for (int acknowledged : new int[] {1, 2, 8}) {
      sender.receive(
          headers(peer.tcp(0, (long) acknowledged * PAYLOAD, Headers.ECE, Headers.NOT_ECT, 0, 0)));
    }
    assertThat(drain())
        .extracting(segment -> segment.has(Headers.CWR))
        .containsExactly(true, false, false, false);
  }
}
