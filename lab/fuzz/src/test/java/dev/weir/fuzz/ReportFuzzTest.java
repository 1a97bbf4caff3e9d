package dev.weir.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.weir.pipeline.DepthBridge;
import dev.weir.pipeline.FairShareLoop;
import dev.weir.pipeline.Message;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.PortReading;
import dev.weir.pipeline.Tenancy;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever a switch sends, the controller ignores it or answers it for the same port. */
class ReportFuzzTest {
  private static final int LENGTH_BYTES = 1;

  private static final Tenancy TENANCY =
      Plan.of(
              Node.parse(
                      "policy",
                      """
                      version: 1
                      profiles:
                        a: {buffer: 85KB, queues: [{name: a}], admission: afd}
                        b: {buffer: 85KB, queues: [{name: a}], notification: af-qcn}
                      bindings: [{profile: a}, {profile: b, ports: 2}]
                      tenants: [{name: t, vlan: 1, cap: 1M}, {name: u, vlan: 2, weight: 9}]""")
                  .decode(Policy::read),
              Node.parse("topology", "{version: 1, star: {hosts: 2}, rate: 1G}")
                  .decode(Topology::read))
          .get("s1")
          .tenancy();

  /** An input is some packets, each after its length. */
  static Stream<byte[]> seeds() {
    return Stream.of(Message.Kind.values())
        .map(
            kind -> {
              int length = kind == Message.Kind.USAGE ? 27 : 126;
              ByteBuffer input = ByteBuffer.allocate(4 * (LENGTH_BYTES + length));
              for (int i = 1; i <= 4; i++) {
                ByteBuffer packet =
                    ByteBuffer.allocate(length).put(new Message(kind, 1, 1000L * i).toPacket());
                input.put((byte) length).put(packet.putInt(1).putInt(900_000 * i).array());
              }
              return input.array();
            });
  }

  @MethodSource("seeds")
  @FuzzTest
  void reportIsIgnoredOrAnswered(byte[] input) {
    List<FairShareLoop> loops =
        TENANCY.ports().values().stream()
            .map(port -> new FairShareLoop(port, TENANCY.tenants()))
            .toList();
    for (ByteBuffer in = ByteBuffer.wrap(input); in.hasRemaining(); ) {
      byte[] packet = new byte[Math.min(Byte.toUnsignedInt(in.get()), in.remaining())];
      in.get(packet);
      PortReading.parse(packet)
          .ifPresent(reading -> assertThat(reading.errorBytes()).isNotNegative());
      Message.parse(packet)
          .ifPresent(
              header -> {
                check(header, DepthBridge.correct(header, packet), Message.Kind.CORRECTION);
                loops.forEach(
                    loop -> check(header, loop.onUsage(header, packet), Message.Kind.EXCESS));
              });
    }
    for (FairShareLoop loop : loops) {
      for (FairShareLoop.Usage usage : loop.usages()) {
        assertThat(usage.excess()).isBetween(0.0, 1.0);
        assertThat(usage.arrivalBps()).isFinite().isNotNegative();
        assertThat(usage.fairBps()).isNotNaN().isNotNegative();
      }
    }
  }

  private static void check(Message report, Optional<byte[]> answer, Message.Kind kind) {
    answer
        .map(packet -> Message.parse(packet).orElseThrow())
        .ifPresent(
            header ->
                assertThat(List.of(header.kind(), header.port()))
                    .isEqualTo(List.of(kind, report.port())));
  }
}
