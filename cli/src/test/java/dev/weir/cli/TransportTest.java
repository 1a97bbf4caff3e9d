package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The simulated transports against ns-3.37's TcpLinuxReno and TcpDctcp, on the same dumbbell: 1
 * Gbit/s edges, 100 Mbit/s between, 1.2 ms round trip, 60 packets of buffer, K = 20, an ACK for
 * each segment of 1,460 bytes, and seconds 1 to 5 measured. The expected values are ns-3's, with
 * its RED made a step (QW 1, no Gentle) and its clock granularity 5 ms, which is the floor on the
 * timeout's margin here.
 */
class TransportTest {
  @ParameterizedTest
  @CsvSource({
    "reno, 2, 97.20, 47.5",
    "reno, 8, 92.84, 48.2",
    "dctcp, 2, 97.20, 18.0",
    "dctcp, 8, 97.20, 20.4"
  })
  void goodputAndQueueAreThoseOfNs3(
      String transport, int senders, double megabits, double packets, @TempDir Path folder)
      throws IOException {
    String text =
        """
        version: 1
        topology: {dumbbell: {hosts: %d, left: %d, bottleneck: 100Mbps}, rate: 1Gbps, rtt: 1.2ms}
        policy: {profiles: {p: {buffer: 90840B, queues: [{name: q}], marking: {scheme: per-queue, threshold: 30280B}}}}
        duration: 5s
        warmup: 1s
        traffic: [{from: h1-h%d, to: h%d, transport: %s}]
        """
            .formatted(senders + 1, senders, senders, senders + 1, transport);
    JsonNode json =
        Invocation.of("sim", Files.writeString(folder.resolve("e.yaml"), text), "--json").json();
    double goodput = json.at("/traffic/0/goodput_bps").asDouble() / 1e6;
    double queue = json.at("/queues/" + senders + "/avg_queue_bytes").asDouble() / 1514;
    System.out.printf(
        "%s, %d flows: %.2f Mbit/s, %.1f packets%n", transport, senders, goodput, queue);
    assertThat(goodput).isCloseTo(megabits, withinPercentage(5));
    assertThat(queue).isCloseTo(packets, withinPercentage(20));
  }
}
