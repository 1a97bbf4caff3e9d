package dev.weir.simulator;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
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
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.RegisterEntry;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/**
 * The compiled program on an embedded switch, programmed by the controller, for tests to feed by
 * hand.
 */
final class Bench implements AutoCloseable {
  static final int OUT = 2;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Departure(int port, byte[] frame, long atNanos) {}

  final EventLoop loop = new EventLoop();
  final List<Departure> departures = new ArrayList<>();
  final Controller controller;

  // Without a CPU port, a reading's answer comes out on the wire like any other frame.
  private final SoftSwitch device =
      new SoftSwitch(
          loop,
          new SoftSwitch.Options(1, -1, 511, 1),
          (port, frame, done) ->
              departures.add(new Departure(port, frame.toByteArray(), loop.nowNanos())));
  private final SwitchServer server =
      new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));

  Bench(String rate, String profile) throws Exception {
    String topology =
        """
        version: 1
        rate: %s
        rtt: 100us
        switches: [{name: s1, target: embedded, address: "127.0.0.1:%d", device_id: 1}]
        hosts: [{name: h1, ip: 10.0.0.1}, {name: h2, ip: [10.0.0.2, "fd00::2"]}]
        links: [{a: h1, b: "s1:1"}, {a: h2, b: "s1:2"}]
        """
            .formatted(rate, server.port());
    controller = new Controller(policy(profile), Node.parse("t", topology).decode(Topology::read));
    controller.start();
    controller.awaitApplied(Duration.ofMinutes(1));
  }

  static Policy policy(String profile) {
    return Node.parse("p", "{version: 1, profiles: {p: {" + profile + "}}}").decode(Policy::read);
  }

  /** Queues with these weights. Queue i takes DSCP i. */
  static String queues(int... weights) {
    return IntStream.range(0, weights.length)
        .mapToObj(i -> "{name: q%d, dscp: %d, weight: %d}".formatted(i, i, weights[i]))
        .collect(joining(", ", "queues: [", "]"));
  }

  void apply(String profile) throws Exception {
    controller.update(present -> policy(profile));
    controller.awaitApplied(Duration.ofMinutes(1));
  }

  void send(byte[] frame) {
    loop.run(() -> device.receive(1, Frame.of(frame)));
  }

  void send(int queue, int length) {
    send(Packets.ipv4(queue, Packets.NOT_ECT, length));
  }

  void pass(long nanos) {
    loop.runUntil(loop.nowNanos() + nanos);
  }

  void packetOut(byte[] packet) {
    loop.run(() -> device.receive(Program.CPU_PORT, Frame.of(packet)));
  }

  PortReading reading() {
    packetOut(new Message(Message.Kind.READING, OUT, 1).toPacket());
    return PortReading.parse(departures.remove(departures.size() - 1).frame()).orElseThrow();
  }

  /**
   * Sets one cell of a register, or with a negative index all of them, as the primary controller.
   */
  void setRegister(String alias, int index, long value) {
    Matcher id =
        Pattern.compile("id: (\\d+)\\s+name: \"[\\w.]*" + alias + "\"")
            .matcher(Program.bundled().p4Info());
    assertThat(id.find()).isTrue();
    WriteRequest.Builder request = WriteRequest.newBuilder().setDeviceId(1);
    RegisterEntry.Builder entry =
        request
            .addUpdatesBuilder()
            .setType(Update.Type.MODIFY)
            .getEntityBuilder()
            .getRegisterEntryBuilder();
    entry
        .setRegisterId(Integer.parseInt(id.group(1)))
        .getDataBuilder()
        .setBitstring(ByteString.copyFrom(Longs.toByteArray(value)));
    if (index >= 0) {
      entry.getIndexBuilder().setIndex(index);
    }
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress(
                "127.0.0.1", server.port(), InsecureChannelCredentials.create())
            .build();
    P4RuntimeGrpc.newBlockingStub(channel)
        .write(request.setElectionId(Primary.electionId(channel, 1)).build());
    channel.shutdownNow();
  }

  /** Puts the running totals and the 48-bit clock just short of wrapping. */
  void nearWrapAround(long bytes, long micros) {
    for (String total :
        List.of(
            "weir_admitted",
            "weir_gone",
            "weir_byte_clock",
            "admitted_then",
            "gone_then",
            "last_clock")) {
      setRegister(total, -1, (1L << 32) - bytes);
    }
    loop.runUntil(((1L << 48) - micros) * 1000);
  }

  @Override
  public void close() {
    controller.close();
    server.close();
  }
}
