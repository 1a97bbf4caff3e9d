package dev.weir.softswitch.differential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Splitter;
import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import com.google.protobuf.ByteString;
import com.google.protobuf.TextFormat;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import p4.config.v1.P4InfoOuterClass.Counter;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.Update;

/**
 * Weir's program on the embedded switch and on BMv2, with random entries and packets. The test
 * plays the loop's qdisc, so it decides how deep the queues get. {@code -Dweir.packets} and {@code
 * -Dweir.seed} make other runs.
 */
class DifferentialTest {
  private static final int PACKETS = Integer.getInteger("weir.packets", 6_000);
  private static final long SEED = Long.getLong("weir.seed", 1);

  /** Each round has new entries, and the registers that the last one left. */
  private static final int PACKETS_A_ROUND = 500;

  /** Each round uses up a port, and no switch may run for as long as the sojourn limit. */
  private static final int ROUNDS_A_SWITCH = 100;

  private static final int FIRST_SAMPLED_PORT = 100;

  /** So many frames are less than the least gap between two of QCN's samples. */
  private static final int SAMPLED_FRAMES = 10;

  private static final int SHIM_BYTES = 18;
  private static final int SHIM_QUEUE = 14;
  private static final int SHIM_FLAGS = 17;

  private final SplittableRandom random = new SplittableRandom(SEED);
  private final RandomFrames frames = new RandomFrames(random);
  private final Multiset<String> seen = TreeMultiset.create();
  private final List<Output> inTheLoop = new ArrayList<>();
  private int sent;

  @Test
  void embeddedSwitchSendsAndCountsWhatBmv2Does(@TempDir Path folder) throws Exception {
    assumeTrue(
        Splitter.on(File.pathSeparator)
            .splitToStream(System.getenv().getOrDefault("PATH", ""))
            .anyMatch(place -> Files.isExecutable(Path.of(place, Bmv2.PROGRAM))),
        Bmv2.PROGRAM + " is not on PATH");
    ForwardingPipelineConfig program = program();
    while (sent < PACKETS) {
      inTheLoop.clear();
      try (Twins twins = new Twins(program, folder.resolve("bmv2.log"), this::agreed)) {
        twins.write(Update.Type.INSERT, RandomEntries.cloneSessions());
        for (int round = 0; round < ROUNDS_A_SWITCH && sent < PACKETS; round++) {
          List<Entity> entries =
              RandomEntries.draw(program.getP4Info(), random, FIRST_SAMPLED_PORT + round);
          twins.write(Update.Type.INSERT, entries);
          play(twins, Math.min(PACKETS, sent + PACKETS_A_ROUND));
          twins.write(Update.Type.DELETE, entries);
        }
        for (Counter counter : program.getP4Info().getCountersList()) {
          twins
              .counter(counter.getPreamble().getId())
              .values()
              .forEach(
                  cell -> seen.add(counter.getPreamble().getName(), (int) cell.getPacketCount()));
        }
      } catch (AssertionError e) {
        throw new AssertionError("they differ by packet " + sent + " of seed " + SEED, e);
      }
    }
    System.out.println(sent + " packets of seed " + SEED + " gave the same on both: " + seen);
    assertThat(seen.elementSet())
        .contains(
            "IPv4",
            "IPv6",
            "VLAN",
            "shim",
            "notification",
            "weir_dropped",
            "weir_marked",
            "weir_oversize")
        .contains("reading", "echo", "report", "usage");
  }

  private static ForwardingPipelineConfig program() throws IOException {
    Path compiled = Path.of(System.getProperty("weir.root"), "p4src", "compiled");
    P4Info.Builder info = P4Info.newBuilder();
    TextFormat.Parser.newBuilder()
        .setAllowUnknownFields(true)
        .build()
        .merge(Files.readString(compiled.resolve("weir.p4info.txtpb")), info);
    return ForwardingPipelineConfig.newBuilder()
        .setP4Info(info)
        .setP4DeviceConfig(ByteString.copyFrom(Files.readAllBytes(compiled.resolve("weir.json"))))
        .build();
  }

  private void agreed(Output output) {
    seen.add(output.kind());
    if (output.kind().equals("shim")) {
      inTheLoop.add(output);
    }
  }

  /** Bursts in and bursts out, so that the queues both fill and empty. */
  private void play(Twins twins, int until) throws InterruptedException {
    int sampled = 0;
    while (sent < until) {
      boolean departures = random.nextInt(120) < inTheLoop.size();
      for (int left = random.nextInt(1, 40); left > 0 && sent < until; left--, sent++) {
        int port = random.nextInt(1, RandomEntries.MANAGED + 2);
        int chance = random.nextInt(200);
        if (chance < 5) {
          twins.packetOut(chance == 0 ? frames.frame() : frames.message());
        } else if (departures && !inTheLoop.isEmpty()) {
          twins.depart(leaveLoop());
        } else if (chance < 11 && sampled++ < SAMPLED_FRAMES) {
          twins.arrive(port, frames.sampledFrame());
        } else {
          twins.arrive(chance == 11 ? Output.LOOP : port, frames.frame());
        }
      }
    }
  }

  /** Mostly the head of some queue; at times one is lost, out of turn, or damaged. */
  private byte[] leaveLoop() {
    if (inTheLoop.size() > 1 && random.nextInt(100) == 0) {
      inTheLoop.remove(random.nextInt(inTheLoop.size()));
    }
    Output any = inTheLoop.get(random.nextInt(inTheLoop.size()));
    Output head =
        random.nextInt(100) == 0
            ? any
            : inTheLoop.stream().filter(other -> queue(other).equals(queue(any))).findFirst().get();
    inTheLoop.remove(head);
    byte[] frame = head.bytes();
    ByteBuffer.wrap(frame)
        .putInt(Output.ARRIVED_AT, random.nextBoolean() ? 0 : (int) RandomEntries.SOJOURN_LIMIT);
    return random.nextInt(50) == 0 ? frames.damage(frame, SHIM_BYTES) : frame;
  }

  private static String queue(Output shimmed) {
    return shimmed.hex().substring(2 * SHIM_QUEUE, 2 * SHIM_FLAGS);
  }
}
