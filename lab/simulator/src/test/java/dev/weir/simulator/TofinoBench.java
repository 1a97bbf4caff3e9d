package dev.weir.simulator;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.net.HostAndPort;
import dev.weir.pipeline.Program;
import dev.weir.policy.Chip;
import dev.weir.policy.Node;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.server.Controller;
import dev.weir.server.QueueCounters;
import dev.weir.server.TofinoOptions;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import dev.weir.southbound.SwitchException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The mapped Tofino program, programmed by the controller over BF Runtime, for tests to feed by
 * hand. Host h1 is on port 10, h3 on port 138 of the second pipe, and h2, which receives, on port
 * 9.
 */
final class TofinoBench implements AutoCloseable {
  static final int IN = 10;
  static final int FAR_IN = 138;
  static final int OUT = 9;
  static final int MOVE = 2;
  static final int REPORT = 3;

  private static final long HOP_NANOS = 1000;

  final EventLoop loop = new EventLoop();
  final List<Bench.Departure> departures = new ArrayList<>();

  /** The notes that have come to the first recirculation port, by kind. */
  final Multiset<Integer> notes = HashMultiset.create();

  final MappedChip chip;
  final Controller controller;

  /** How long a note of each kind takes to come round; a negative time loses it. */
  IntToLongFunction delay = kind -> HOP_NANOS;

  private final SoftSwitch device;
  private final SwitchServer server;
  private final List<Integer> loops;

  TofinoBench(Chip kind, Path builds, String profile) throws Exception {
    loops = MappedChip.loops(kind);
    device = new SoftSwitch(loop, new SoftSwitch.Options(1, -1, 511, 1), this::transmit);
    server = new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    chip =
        new MappedChip(
            kind,
            new Switch(
                "s1",
                Switch.Target.EMBEDDED,
                Optional.of(HostAndPort.fromParts("127.0.0.1", server.port())),
                1,
                new Switch.Scheduling.Native(),
                Set.of()));
    String topology =
        """
        version: 1
        rate: 10Gbps
        rtt: 84us
        switches: [{name: s1, target: bfrt, chip: %s, address: "%s"}]
        hosts: [{name: h1, ip: 10.0.0.1}, {name: h2, ip: [10.0.0.2, "fd00::2"]}, {name: h3, ip: 10.0.0.3}]
        links: [{a: h1, b: "s1:10"}, {a: h2, b: "s1:9"}, {a: h3, b: "s1:138"}]
        """
            .formatted(Words.of(kind), chip.address());
    controller =
        new Controller(
            Bench.policy(profile),
            Node.parse("t", topology).decode(Topology::read),
            Program.bundled(),
            new TofinoOptions(builds, false));
    controller.pollOnlyOnRequest();
    controller.start();
    controller.awaitApplied(Duration.ofMinutes(1));
  }

  void send(int port, byte[] frame) {
    loop.run(() -> device.receive(port, Frame.of(frame)));
  }

  void pass(long nanos) {
    loop.runUntil(loop.nowNanos() + nanos);
  }

  /** Each queue's T - S in one pipe, in steps. */
  List<Integer> steps(int pipe) {
    return Stream.of("low_ledgers_steps", "high_ledgers_steps")
        .map(register -> chip.register(register, OUT).get(pipe))
        .flatMap(
            word ->
                IntStream.range(0, 4).mapToObj(place -> (int) ((word >> (8 * place)) & 0xff) - 128))
        .toList();
  }

  QueueCounters counters(int queue) throws SwitchException {
    return controller.telemetry("s1").counters(List.of(OUT)).get(OUT).get(queue);
  }

  @Override
  public void close() {
    controller.close();
    chip.close();
    server.close();
  }

  private void transmit(int port, Frame frame, long doneNanos) {
    if (!loops.contains(port)) {
      departures.add(new Bench.Departure(port, frame.toByteArray(), loop.nowNanos()));
      return;
    }
    int kind = port % 128 == MappedChip.GHOST_PORT ? 0 : frame.bytes()[0];
    notes.add(kind, port == loops.get(0) ? 1 : 0);
    long nanos = delay.applyAsLong(kind);
    if (nanos >= 0) {
      loop.timer(() -> device.receive(port, frame)).fireAt(doneNanos + nanos);
    }
  }
}
