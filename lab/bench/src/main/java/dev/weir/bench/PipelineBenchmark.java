package dev.weir.bench;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Stopwatch;
import com.google.common.collect.ContiguousSet;
import com.google.common.math.Quantiles;
import com.sun.management.ThreadMXBean;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Profile;
import dev.weir.policy.Topology;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SchedulerDriver;
import dev.weir.southbound.Schema;
import dev.weir.southbound.SwitchException;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Weir's program with DynaQ, MQ-ECN and CEDM on, in the embedded switch and in BMv2. Both get the
 * same JSON, entries and frames, and neither touches an interface.
 */
final class PipelineBenchmark {
  private static final int FRAME_BYTES = 128;
  private static final int IN = 1;
  private static final int OUT = 2;

  /** A frame takes 102.4 ns at the port's rate, so that its queues stay full. */
  private static final long GAP_NANOS = 100;

  private static final int ROUNDS = 9;
  private static final int FRAMES_IN_A_ROUND = 4_000_000;
  private static final int FRAMES_FOR_BMV2 = 200_000;
  private static final int SECONDS_TO_PROGRAM_BMV2 = 4;

  private static final String TOPOLOGY =
      """
      version: 1
      rate: 10Gbps
      rtt: 20us
      switches: [{name: s1, target: embedded, address: "127.0.0.1:%d", device_id: 1}]
      hosts: [{name: h1, ip: 10.0.0.1}, {name: h2, ip: 10.0.0.2}]
      links: [{a: h1, b: "s1:1"}, {a: h2, b: "s1:2"}]
      """;

  private final byte[][] frames = new byte[1024][];
  private final Policy policy = Policies.everyScheme("32KB", "8KB");
  private long forwarded;

  private PipelineBenchmark() {
    SplittableRandom random = new SplittableRandom(1);
    Arrays.setAll(frames, i -> segment(random));
  }

  static void run(Path scratch) throws Exception {
    PipelineBenchmark benchmark = new PipelineBenchmark();
    double own = benchmark.embedded();
    if (Benchmarks.has("simple_switch_grpc")) {
      Benchmarks.report(
          "Weir over BMv2, at its better figure", "%.0f x", own / benchmark.bmv2(scratch));
    }
  }

  /** Gives the packets forwarded in a second of one core, in the median round. */
  private double embedded() throws Exception {
    EventLoop loop = new EventLoop();
    SoftSwitch device =
        new SoftSwitch(
            loop,
            new SoftSwitch.Options(1, Program.CPU_PORT, SoftSwitch.Options.DEFAULT_DROP_PORT, 1),
            (port, frame, done) -> {
              forwarded++;
              frame.release();
            });
    try (SwitchServer server =
        new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
      SwitchPlan plan = plan(server.port());
      try (Connection connection = Benchmarks.connect(plan.device())) {
        P4RuntimeClient client = program(connection, plan);
        SchedulerDriver.of(plan.device(), connection).orElseThrow().reconcile(plan.schedules());
        new Source(loop, device).run();

        ThreadMXBean thread = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
        List<Double> rates = new ArrayList<>();
        long allocated = 0;
        for (int round = 0; round < ROUNDS; round++) {
          forwarded = 0;
          allocated = -thread.getCurrentThreadAllocatedBytes();
          long start = thread.getCurrentThreadCpuTime();
          loop.runUntil(loop.nowNanos() + FRAMES_IN_A_ROUND * GAP_NANOS);
          rates.add(forwarded * 1e9 / (thread.getCurrentThreadCpuTime() - start));
          allocated += thread.getCurrentThreadAllocatedBytes();
        }
        double rate = Quantiles.median().compute(rates);
        Benchmarks.report("Embedded switch, packets forwarded a CPU second", "%,.0f", rate);
        Benchmarks.report("  bytes allocated for each", "%.3f", (double) allocated / forwarded);
        double offered = (double) ROUNDS * FRAMES_IN_A_ROUND;
        Benchmarks.report(
            "  of those offered",
            "%.1f%% dropped, %.1f%% marked",
            100 * total(client, "weir_dropped") / offered,
            100 * total(client, "weir_marked") / offered);
        return rate;
      }
    }
  }

  /** Counts every packet that BMv2 takes in, even one that it then loses before egress. */
  private double bmv2(Path scratch) throws Exception {
    writeCapture(scratch.resolve("in_in.pcap"));
    int port = Benchmarks.freePort();
    try (Child bmv2 =
        new Child(
            scratch,
            Map.of(),
            (Object[])
                "simple_switch_grpc --no-p4 --device-id 1 -L off -i %d@in --use-files %d -- --grpc-server-addr 127.0.0.1:%d"
                    .formatted(IN, SECONDS_TO_PROGRAM_BMV2, port)
                    .split(" "))) {
      bmv2.awaitPort(port);
      SwitchPlan plan = plan(port);
      try (Connection connection = Benchmarks.connect(plan.device())) {
        P4RuntimeClient client = program(connection, plan);
        long first = received(client, FRAMES_FOR_BMV2 / 10);
        Stopwatch wall = Stopwatch.createStarted();
        double before = bmv2.cpuSeconds();
        long count = received(client, FRAMES_FOR_BMV2 * 9 / 10) - first;
        double byWall = count * 1e9 / wall.elapsed().toNanos();
        double byCore = count / (bmv2.cpuSeconds() - before);
        checkState(total(client, "weir_transmitted") > 0, "BMv2 forwarded nothing");
        Benchmarks.report(
            "BMv2, packets taken in",
            "%,.0f a CPU second, %,.0f a second on all cores",
            byCore,
            byWall);
        return Math.max(byWall, byCore);
      }
    }
  }

  private static long received(P4RuntimeClient client, long atLeast) throws Exception {
    for (int poll = 0; poll < 2000; poll++) {
      long count = requireNonNull(client.counts("weir_received", List.of(IN)).get(IN)).packets();
      if (count >= atLeast) {
        return count;
      }
      Thread.sleep(100);
    }
    throw new IOException("BMv2 has not taken in " + atLeast + " packets");
  }

  private static long total(P4RuntimeClient client, String counter) throws SwitchException {
    int first = Program.queueIndex(OUT, 0);
    return client
        .counts(counter, ContiguousSet.closedOpen(first, first + Profile.MAX_QUEUES))
        .values()
        .stream()
        .mapToLong(P4RuntimeClient.Count::packets)
        .sum();
  }

  private SwitchPlan plan(int port) {
    return Plan.of(policy, Node.parse("topology", TOPOLOGY.formatted(port)).decode(Topology::read))
        .get("s1");
  }

  private static P4RuntimeClient program(Connection connection, SwitchPlan plan)
      throws SwitchException {
    P4RuntimeClient client = new P4RuntimeClient(connection, new Schema(Program.bundled()));
    client.ensureProgram();
    client.reconcile(plan.entries());
    return client;
  }

  /** An ECN-capable TCP segment. The lower queues get more of them than is their due. */
  private static byte[] segment(SplittableRandom random) {
    int queue = Math.min(random.nextInt(Profile.MAX_QUEUES), random.nextInt(Profile.MAX_QUEUES));
    ByteBuffer frame = ByteBuffer.allocate(FRAME_BYTES).position(12).putShort((short) 0x0800);
    frame.put((byte) 0x45).put((byte) (Policies.dscp(queue) << 2 | 2));
    frame.putShort((short) (FRAME_BYTES - 14)).putInt(0).put((byte) 64).put((byte) 6);
    frame.putShort((short) 0).putInt(0x0a000001).putInt(0x0a000002);
    return frame.putInt(random.nextInt()).putLong(0).put((byte) 0x50).array();
  }

  private void writeCapture(Path file) throws IOException {
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      for (int word : new int[] {0xa1b2c3d4, 2 << 16 | 4, 0, 0, FRAME_BYTES, 1}) {
        out.writeInt(word);
      }
      for (int i = 0; i < FRAMES_FOR_BMV2; i++) {
        for (int word : new int[] {0, 0, FRAME_BYTES, FRAME_BYTES}) {
          out.writeInt(word);
        }
        out.write(frames[i % frames.length]);
      }
    }
  }

  private final class Source implements Runnable {
    private final Frame.Pool pool = new Frame.Pool();
    private final EventLoop loop;
    private final SoftSwitch device;
    private final EventLoop.Timer timer;
    private int sent;

    Source(EventLoop loop, SoftSwitch device) {
      this.loop = loop;
      this.device = device;
      this.timer = loop.timer(this);
    }

    @Override
    public void run() {
      Frame frame = pool.take(FRAME_BYTES, FRAME_BYTES);
      System.arraycopy(frames[sent++ & (frames.length - 1)], 0, frame.bytes(), 0, FRAME_BYTES);
      timer.fireAt(loop.nowNanos() + GAP_NANOS);
      device.receive(IN, frame);
    }
  }
}
