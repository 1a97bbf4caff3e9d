package dev.weir.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import dev.weir.pipeline.Message;
import dev.weir.policy.Chip;
import dev.weir.policy.Node;
import dev.weir.policy.Paths;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What only a switch or the controller may say is not believed from a host's port. */
class ForgedFrameTest {
  private static final String QUEUE = "buffer: 150KB, queues: [{name: q}], notification: ";
  private static final String HOST_2_IPV4 = "0a000002";
  private static final String HOST_2_IPV6 = "fd000000000000000000000000000002";
  private static final long MILLISECOND = 1_000_000;

  @TempDir Path folder;

  /** IEEE 802.1Qau's message with the largest Fb, about a frame of h2's, under each set of tags. */
  private static List<byte[]> notifications() {
    String message = "22e7" + "003f" + "00".repeat(20) + "0040";
    List<String> samples =
        List.of(
            "0800" + "450005dc000000004011" + "0000" + HOST_2_IPV4 + "0a000001",
            "86dd" + "6000000005c81140" + HOST_2_IPV6 + "00".repeat(16));
    return Stream.of("", "81000007", "22e9beef", "8100000722e9beef")
        .flatMap(tags -> samples.stream().map(sample -> tags + message + sample))
        .map(rest -> HexFormat.of().parseHex("02".repeat(12) + rest + "00".repeat(24)))
        .toList();
  }

  /** An ordinary frame goes last, to show that the switch does forward. */
  private static byte[] ordinary() {
    return Packets.ipv4(0, Packets.NOT_ECT, 1000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "qcn"})
  void notificationFromAHostGoesNowhere(String scheme) throws Exception {
    try (Bench bench = new Bench("10Gbps", QUEUE + scheme)) {
      notifications().forEach(bench::send);
      bench.send(ordinary());
      bench.pass(MILLISECOND);
      assertThat(bench.departures).map(out -> out.frame().length).containsExactly(1000);
    }
  }

  @ParameterizedTest
  @CsvSource({"TOFINO1, none", "TOFINO1, qcn", "TOFINO2, qcn"})
  void notificationFromAHostGoesNowhereOnATofino(Chip chip, String scheme) throws Exception {
    try (TofinoBench bench = new TofinoBench(chip, TofinoFixtures.builds(folder), QUEUE + scheme)) {
      notifications().forEach(frame -> bench.send(TofinoBench.IN, frame));
      // Nor does it help to put in front what a switch's own has on its way round.
      notifications()
          .forEach(frame -> bench.send(TofinoBench.IN, Bytes.concat(new byte[] {5}, frame)));
      bench.send(TofinoBench.IN, ordinary());
      bench.pass(MILLISECOND);
      assertThat(bench.departures).map(out -> out.frame().length).containsExactly(1000);
    }
  }

  @Test
  void shimAndMessageFromAHostGoNowhere() throws Exception {
    byte[] shim =
        ByteBuffer.allocate(18).putShort(12, (short) 0x88b5).putShort(14, (short) 2).array();
    byte[] question = new Message(Message.Kind.READING, Bench.OUT, 1).toPacket();
    try (Bench bench = new Bench("10Gbps", QUEUE + "none")) {
      bench.send(Bytes.concat(shim, notifications().get(0)));
      bench.send(Arrays.copyOf(question, 200));
      bench.send(ordinary());
      bench.pass(MILLISECOND);
      assertThat(bench.departures).map(out -> out.frame().length).containsExactly(1000);
    }
  }

  @Test
  void switchsNotificationCrossesTwoOthers() throws Exception {
    Experiment experiment =
        Node.parse(
                "e",
                """
                version: 1
                duration: 20ms
                topology:
                  rate: 1Gbps
                  switches: [{name: s1}, {name: s2}, {name: s3}]
                  hosts: [{name: h1, ip: 10.0.0.1}, {name: h2, ip: 10.0.0.2}]
                  links:
                    - {a: h1, b: "s1:1"}
                    - {a: "s1:2", b: "s2:1"}
                    - {a: "s2:2", b: "s3:1"}
                    - {a: "s3:2", b: h2, rate: 100Mbps}
                policy:
                  profiles: {p: {%sqcn}}
                  bindings: [{profile: p, switches: s3, ports: 2}]
                traffic: {from: h1, to: h2, transport: qcn}
                """
                    .formatted(QUEUE))
            .decode(node -> Experiment.read(node, VirtualNetwork.TARGET));
    Path capture = folder.resolve("to-h1.pcap");
    try (VirtualNetwork network = new VirtualNetwork(experiment);
        Run run = new Run(experiment, network)) {
      network.capture(new Paths(experiment.topology()).parseLinkEnd("s1:1"), capture);
      run.measure(time -> {});
    }
    assertThat(HexFormat.of().formatHex(Files.readAllBytes(capture))).contains("22e700");
  }
}
