package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.net.HostAndPort;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.Plan;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Words;
import dev.weir.server.internal.telemetry.PortUse;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the controller sees of, and does to, packets that pass through a switch. */
class TrafficTest {
  private final EventLoop loop = new EventLoop();
  private final AtomicLong delivered = new AtomicLong();
  private final SoftSwitch device =
      new SoftSwitch(
          loop,
          new SoftSwitch.Options(1, 255, 511, 1),
          (port, frame, done) -> delivered.incrementAndGet());
  @AutoClose private SwitchServer server;
  @AutoClose private Controller controller;

  @AutoClose("shutdownNow")
  private ManagedChannel channel;

  @BeforeEach
  void start() throws Exception {
    server = new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    controller = Fixtures.controller("target: embedded", server.port());
    channel =
        Grpc.newChannelBuilderForAddress(
                "127.0.0.1", server.port(), InsecureChannelCredentials.create())
            .build();
    controller.measureBy(() -> loop.call(loop::nowNanos));
    controller.awaitApplied(Fixtures.PATIENCE);
  }

  /** 1,000 bytes for h1, which take 160 µs on its link; and then so long passes. */
  private void send(int dscp, long thenMicros) {
    byte[] frame =
        ByteBuffer.allocate(1000)
            .putShort(12, (short) 0x0800)
            .put(14, (byte) 0x45)
            .put(15, (byte) (dscp << 2))
            .put(22, (byte) 64)
            .putInt(30, 0x0a000101)
            .array();
    loop.run(() -> device.receive(2, Frame.of(frame)));
    loop.runUntil(loop.nowNanos() + 1000 * thenMicros);
  }

  @Test
  void noPacketIsLostWhileThePolicyChanges() throws Exception {
    SplittableRandom random = new SplittableRandom(1);
    long sent = 0;
    for (int change = 0; change < 60; change++) {
      int offset = random.nextInt(8);
      String queues =
          IntStream.range(0, random.nextInt(1, 9))
              .mapToObj(
                  id ->
                      "{name: q%d, dscp: %d, weight: %d, strict: %b}"
                          .formatted(
                              id, (id + offset) % 8, random.nextInt(1, 4), random.nextInt(5) == 0))
              .toList()
              .toString();
      String policy =
          "{version: 1, profiles: {p: {buffer: %dKB, queues: %s, admission: %s, marking: {scheme: %s, threshold: 20KB}}}, bindings: %s}"
              .formatted(
                  random.nextInt(60, 200),
                  queues,
                  List.of("best-effort", "pql", "dynamic-threshold", "dynaq", "afd")
                      .get(random.nextInt(5)),
                  List.of("per-queue", "mq-ecn", "tcn", "per-pool").get(random.nextInt(4)),
                  random.nextInt(6) == 0 ? "[]" : "[{profile: p}]");
      long revision =
          controller.update(present -> Node.parse("p", policy).decode(Policy::read)).revision();
      do {
        send((int) (sent++ % 8), 200);
      } while (controller.status("s1").appliedRevision() < revision);
    }
    assertThat(delivered).hasValue(sent);
  }

  @Test
  void floodThatStarvesItsNeighbourIsNamedInTheApiAndTheMetrics() throws Exception {
    controller.update(
        present ->
            Node.parse("p", Fixtures.POLICY.replace("dynaq", "best-effort")).decode(Policy::read));
    controller.awaitApplied(Fixtures.PATIENCE);
    Thread traffic =
        new Thread(
            () -> {
              SplittableRandom random = new SplittableRandom(1);
              while (!Thread.interrupted()) {
                send(random.nextInt(10) == 0 ? 10 : 0, 16);
              }
            });
    try (RestServer rest = new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0))) {
      traffic.start();
      Api api = new Api(rest.uri());
      JsonNode port =
          await()
              .until(
                  () -> api.get("/ports").at("/ports/0"),
                  worst -> Math.abs(worst.get("busy").asDouble() - 1) < 0.04);
      assertThat(port.get("peer").asText()).isEqualTo("h1");
      assertThat(port.findValuesAsText("standing")).containsExactly("starved", "hogging");
      // A full buffer takes whichever packet comes next, and a tenth of them are search's.
      assertThat(port.at("/queues/0/share").asDouble()).isCloseTo(0.1, within(0.05));
      assertThat(port.at("/queues/0/due").asDouble()).isCloseTo(0.5, within(0.03));
      assertThat(api.call("GET", "/../../metrics", "").body())
          .contains(
              "weir_queue_starved{port=\"1\",queue=\"search\",switch=\"s1\"} 1.0",
              "weir_queue_depth_bytes{",
              "operation=\"listPorts\"")
          .doesNotContain("port=\"2\",queue=", "bytes_per_second{port=\"2\"");
    } finally {
      traffic.interrupt();
      traffic.join();
    }
  }

  @Test
  void hostsWithoutEcnAndASecondBufferAreNamed() throws Exception {
    String policy =
        "{version: 1, profiles: {p: {buffer: 20KB, queues: [{name: q}], marking: {scheme: per-queue, threshold: 5KB}}}}";
    controller.update(present -> Node.parse("p", policy).decode(Policy::read));
    controller.awaitApplied(Fixtures.PATIENCE);
    try (RestServer rest = new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0))) {
      Api api = new Api(rest.uri());
      Callable<String> notes =
          () -> {
            IntStream.range(0, 5000).forEach(i -> send(0, 100));
            return api.get("/switches/s1/ports/1/queues").get("notes").toString();
          };
      assertThat(await().until(notes, found -> found.contains("not negotiated ECN")))
          .doesNotContain("second buffer");

      new BackDoor(channel).limitFirstQueue(3000);
      await().until(notes, found -> found.contains("second buffer"));
    }
  }

  @Test
  void queueThatAsksForLittleIsNotStarvedAndStrictQueuesComeFirst() {
    String queues =
        "[{name: control, dscp: 1, strict: true}, {name: quiet, dscp: 2}, {name: a, dscp: 3, weight: 2}, {name: b}]";
    Policy policy =
        Node.parse("p", "{version: 1, profiles: {p: {buffer: 80KB, queues: " + queues + "}}}")
            .decode(Policy::read);
    ManagedPort port = Plan.of(policy, controller.intent().topology()).get("s1").managed().get(0);
    long percent = 50_000_000 / 8 / 100;
    List<QueueCounters> after =
        List.of(
            new QueueCounters(1, 30 * percent, 0, 0, 0),
            new QueueCounters(1, 10 * percent, 0, 0, 0),
            new QueueCounters(1, 15 * percent, 0, 0, 9),
            new QueueCounters(1, 45 * percent, 9, 9, 0));
    PortUse use =
        PortUse.of(
            port,
            Collections.nCopies(4, QueueCounters.ZERO),
            after,
            Duration.ofSeconds(1),
            id -> new PortUse.Clues(0, false, Double.POSITIVE_INFINITY));
    assertThat(use.queues())
        .extracting(queue -> Math.round(100 * queue.due()))
        .containsExactly(30L, 10L, 40L, 20L);
    assertThat(use.queues())
        .extracting(queue -> Words.of(queue.standing()))
        .containsExactly("fair", "fair", "starved", "hogging");
  }
}
