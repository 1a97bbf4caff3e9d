package dev.weir.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Suppliers;
import com.google.common.collect.MapMaker;
import com.google.common.hash.Hashing;
import com.google.common.io.Resources;
import dev.weir.pipeline.internal.entries.ProgramContents;
import dev.weir.policy.Mtu;
import dev.weir.policy.Profile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.function.Supplier;

/** A compiled P4 program: its P4Info in protobuf's text format, and p4c's JSON for the switch. */
public record Program(String p4Info, String json) {
  /** The switch port that leads to the controller. */
  public static final int CPU_PORT = 255;

  /** The switch port by which packets leave for a qdisc, and come back. */
  public static final int LOOP_PORT = 254;

  /** What a packet carries in front while it is in the loop. */
  public static final int SHIM_BYTES = 18;

  private static final int LOOP_SPARE_BYTES = 100;

  private static final Supplier<Program> BUNDLED =
      Suppliers.memoize(() -> new Program(resource("weir.p4info.txtpb"), resource("weir.json")));

  /** Cached by the JSON's identity, since parsing it takes milliseconds. */
  private static final Map<String, ProgramContents> CONTENTS = new MapMaker().weakKeys().makeMap();

  /** Weir's own v1model program. */
  public static Program bundled() {
    return BUNDLED.get();
  }

  /** The MTU for the loop's interfaces, with room for a full frame's tags and its shim. */
  public static int loopMtu(Mtu mtu) {
    return mtu.bytes() + LOOP_SPARE_BYTES;
  }

  /** A queue's index in the program's counters. */
  public static int queueIndex(int port, int queue) {
    return port * Profile.MAX_QUEUES + queue;
  }

  /** Whether the controller owns a table, and so may delete what it did not plan. */
  public static boolean owns(String table) {
    return table.startsWith("weir_");
  }

  /**
   * Whether the program has one of Weir's tables. A user's own pipeline has no router and no QCN.
   */
  public boolean has(String table) {
    return contents().tables().contains(table);
  }

  /** Whether the program has a counter of exactly this name. */
  public boolean hasCounter(String counter) {
    return contents().counters().contains(counter);
  }

  /** Tells this program from any other on a switch. */
  public long cookie() {
    return Hashing.sha256()
        .newHasher()
        .putString(p4Info, UTF_8)
        .putString(json, UTF_8)
        .hash()
        .asLong();
  }

  @Override
  public String toString() {
    return "program " + Long.toHexString(cookie());
  }

  private ProgramContents contents() {
    return CONTENTS.computeIfAbsent(json, ProgramContents::of);
  }

  private static String resource(String name) {
    try {
      return Resources.toString(Resources.getResource(Program.class, name), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
