package dev.weir.softswitch.differential;

import com.google.common.primitives.Longs;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass.Entity;

/**
 * Random entries for every table of Weir's program. A parameter that meets the clock is one of two
 * extremes, at once or never, and one that meets a random number leaves it no say.
 */
final class RandomEntries {
  /** Ports 1 to this are managed, and the next is not. */
  static final int MANAGED = 5;

  static final int TENANTS = 8;

  /** Half the range of a shim's time, which the test sets to 0 or to this. */
  static final long SOJOURN_LIMIT = 1L << 31;

  private static final int UNMANAGED = MANAGED + 1;
  private static final int QUEUES = 8;
  private static final int GROUPS = 3;
  private static final long ONE = 1 << 24;
  private static final long NEVER_32 = (1L << 32) - 1;
  private static final long NEVER_48 = 1L << 46;

  /** A rate that empties any buffer in a microsecond. */
  private static final long INSTANT_RATE = 1L << 37;

  private static final int CONTROLLER_SESSION = 87;
  private static final int PORT_SESSIONS = 0x4000;
  private static final int BRIDGE = 1;
  private static final int PIAS = 2;
  private static final int TENANTS_OR_QCN = 4;

  private final SplittableRandom random;
  private final RandomFrames frames;
  private final Entries entries;

  private RandomEntries(P4Info info, SplittableRandom random) {
    this.random = random;
    this.frames = new RandomFrames(random);
    this.entries = new Entries(info);
  }

  /**
   * @param sampled a port that has not been used before, for QCN: the gap after a queue's first
   *     sample is random
   */
  static List<Entity> draw(P4Info info, SplittableRandom random, int sampled) {
    RandomEntries drawn = new RandomEntries(info, random);
    drawn.routes();
    drawn.tenants();
    drawn.factors();
    IntStream.rangeClosed(1, MANAGED).forEach(port -> drawn.port(port, false));
    drawn.port(sampled, true);
    drawn.congestionPoint(sampled);
    if (random.nextBoolean()) {
      drawn.entries.exact("loop", List.of(UNMANAGED), "go_round", 0, drawn.frame());
    }
    return drawn.entries.all();
  }

  static List<Entity> cloneSessions() {
    List<Entity> sessions = new ArrayList<>(List.of(session(CONTROLLER_SESSION, Output.CPU)));
    IntStream.rangeClosed(1, UNMANAGED)
        .forEach(port -> sessions.add(session(PORT_SESSIONS + port, port)));
    return sessions;
  }

  static boolean hasNoEgressState(int port) {
    return port == Output.LOOP || port == UNMANAGED;
  }

  private static Entity session(int id, int port) {
    Entity.Builder entity = Entity.newBuilder();
    entity
        .getPacketReplicationEngineEntryBuilder()
        .getCloneSessionEntryBuilder()
        .setSessionId(id)
        .addReplicasBuilder()
        .setEgressPort(port)
        .setInstance(1);
    return entity.build();
  }

  private void routes() {
    for (int i = 0; i < 20; i++) {
      route("route_ipv4", frames.address(4), i == 0 ? pick(0, 8, 9) : random.nextInt(9, 33));
      route("route_ipv6", frames.address(16), i == 0 ? pick(0, 8, 9) : random.nextInt(9, 129));
    }
    for (int group = 0; group < GROUPS; group++) {
      for (int member = 0; member < 7; member++) {
        entries.exact("route_groups", List.of(group, member), "route_to_port", anyPort());
      }
    }
  }

  private void route(String table, byte[] address, long length) {
    int bits = (int) length;
    switch (random.nextInt(3)) {
      case 0 -> entries.prefix(table, address, bits, "route_to_port", anyPort());
      case 1 -> entries.prefix(table, address, bits, "route_to_host", anyPort(), bits(48));
      default ->
          entries.prefix(
              table,
              address,
              bits,
              "route_to_group",
              random.nextInt(GROUPS),
              random.nextInt(1, 9),
              bits(32) | 1);
    }
  }

  private void tenants() {
    for (int i = 0; i < 4; i++) {
      entries.prefix("tenant_ipv4", frames.address(4), random.nextInt(12, 33), "tenant", tenant());
      entries.prefix(
          "tenant_ipv6", frames.address(16), random.nextInt(12, 129), "tenant", tenant());
      entries.exact("tenant_vlan", List.of(frames.vlan()), "tenant", tenant());
      entries.exact("tenant_dscp", List.of(frames.dscp()), "tenant", tenant());
    }
  }

  private void factors() {
    for (int i = 1; i <= 8; i++) {
      entries.exact("smoothing", List.of(i), "smooth", bits(24), bits(24));
      entries.exact("portions", List.of(i), "divide", ONE / i);
    }
    entries.exact("idle_decay", List.of(255), "decay", random.nextLong(ONE / 2, ONE + 1));
  }

  private void port(int port, boolean sampled) {
    List<Integer> key = List.of(port);
    int queues = random.nextInt(1, QUEUES + 1);
    long buffer = random.nextLong(2_000, 30_000);
    int extras = (rarely() ? BRIDGE : 0) | (rarely() ? PIAS : 0);
    boolean metered = sampled || rarely();
    long[] settings = {
      buffer,
      pick(0, INSTANT_RATE),
      queues - 1,
      random.nextInt(queues),
      bits(QUEUES) & bits(Byte.SIZE),
      random.nextInt(10) == 0 ? 0 : NEVER_48,
      random.nextInt(3),
      extras | (metered ? TENANTS_OR_QCN : 0)
    };
    long frame = frame();
    long[] shares =
        IntStream.range(0, QUEUES)
            .mapToLong(queue -> queue < queues ? random.nextLong(2 * buffer / queues) : 0)
            .toArray();
    entries.exact(
        "ports",
        key,
        "manage",
        Longs.concat(settings, shares, new long[] {frame, (1L << 32) / frame + 1}));
    entries.exact("bridge", key, "believe", random.longs(QUEUES, 0, 3).toArray());
    // An excess lapses by the clock unless the interval is endless, and QCN reads it.
    // AFD draws a number against it, so its ports have cells that no message sets.
    boolean afd = !sampled && random.nextInt(7) == 0;
    entries.exact(
        "tenancy",
        key,
        "meter",
        (afd ? 2 * TENANTS : 0) + random.nextInt(TENANTS),
        sampled ? NEVER_32 : 0);
    if (random.nextInt(8) == 0) {
      entries.exact("reports", key, "report", 0, NEVER_48);
    }
    if (!rarely()) {
      entries.exact("loop", key, "go_round", pick(0, 1514, buffer), frame);
    }
    switch (afd ? 2 : random.nextInt(7)) {
      case 0 -> entries.exact("admission", key, "pql");
      case 1 -> entries.exact("admission", key, "dynamic_threshold", bits(18));
      case 2 -> entries.exact("admission", key, afd ? "afd" : "best_effort");
      default -> entries.exact("admission", key, "dynaq", bits(1), random.nextLong(buffer / 6));
    }
    for (int queue = 0; queue < QUEUES; queue++) {
      entries.exact("dscp", List.of(port, frames.dscp()), "use_queue", random.nextInt(QUEUES));
      entries.exact("pcp", List.of(port, random.nextInt(8)), "use_queue", random.nextInt(QUEUES));
      queue(List.of(port, queue), buffer);
    }
  }

  private void queue(List<Integer> key, long buffer) {
    long low = random.nextLong(buffer / 3);
    long high = low + random.nextLong(buffer / 3);
    long part = random.nextLong(1, 100_000);
    long basis = random.nextInt(3);
    long quantum = random.nextLong(200, 5_000);
    entries.exact("pias", key, "promote", bits(3), bits(12), pick(0, NEVER_32, NEVER_32));
    switch (random.nextInt(8)) {
      case 0 -> entries.exact("marking", key, "mark_by_queue", low);
      case 1 -> entries.exact("marking", key, "mark_by_port", high);
      case 2 -> entries.exact("marking", key, "mark_by_both", high, low);
      case 3 -> entries.exact("marking", key, "mark_by_pool", high, bits(1));
      case 4 -> entries.exact("marking", key, "mark_by_share", low, low, part, basis, bits(24));
      case 5 -> entries.exact("marking", key, "mark_by_share", low, high, part, basis, 0);
      case 6 -> entries.exact("marking", key, "mark_by_slope", low, high, part, basis);
      default -> {}
    }
    switch (random.nextInt(5)) {
      case 0 -> entries.exact("remarking", key, "mark_by_sojourn", SOJOURN_LIMIT);
      case 1 -> entries.exact("remarking", key, "withdraw", low, high, part, basis, frame());
      case 2 -> entries.exact("remarking", key, "leave_pool");
      default -> {}
    }
    switch (random.nextInt(4)) {
      case 0, 1 -> entries.exact("turns", key, "dwrr", quantum, (1L << 32) / quantum + 1);
      case 2 -> entries.exact("turns", key, "wrr", quantum);
      default -> {}
    }
  }

  /** A first sample finds its queue empty, so mostly only a target below zero gives feedback. */
  private void congestionPoint(int port) {
    long target = rarely() ? 1 + bits(12) : NEVER_32 - bits(random.nextInt(8, 24));
    entries.prefix("route_ipv4", RandomFrames.sampledAddress(), 32, "route_to_port", port);
    entries.exact("notification", List.of(port), "sample", target, bits(18), bits(1));
    // Notifications that come in by the other ports are dropped.
    entries.exact("trunks", List.of(1), "trust");
    entries.exact("trunks", List.of(2), "trust");
    entries.exact("identity", List.of(port), "identify", bits(48));
  }

  private long anyPort() {
    return random.nextInt(40) == 0 ? Output.CPU : random.nextInt(1, UNMANAGED + 1);
  }

  /** Its number, and a cap that is none or is paid off at once, with no burst to draw from. */
  private long[] tenant() {
    return new long[] {random.nextInt(TENANTS), pick(0, INSTANT_RATE), 0};
  }

  /** Some of the test's frames are above the smaller. */
  private long frame() {
    return pick(590, 1514, 9014);
  }

  private long bits(int count) {
    return random.nextLong(1L << count);
  }

  private long pick(long... values) {
    return values[random.nextInt(values.length)];
  }

  private boolean rarely() {
    return random.nextInt(5) == 0;
  }
}
