package dev.weir.pipeline;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.math.LongMath;
import dev.weir.policy.Chip;
import dev.weir.policy.PortMode;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import dev.weir.policy.Switch;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/** What a Tofino needs besides its entries: ports, the mirror session and the traffic manager. */
public final class TofinoSettings {
  /**
   * The weight of a queue that its port's profile does not have. Tofino 2 scales every turn by the
   * largest weight on the port, which is 1023 until it is set. With 0, packets left in a queue that
   * a new profile gives up might never be sent.
   */
  private static final int SPARE_WEIGHT = 1;

  static final long BURST_BYTES = 16_384;

  /** The traffic manager keeps its limits in units of this many cells. */
  private static final int LIMIT_CELLS = 8;

  private TofinoSettings() {}

  /** The ports, for a switch that lacks them. */
  public static List<Setting> ports(TofinoPlan tofino) {
    return tofino.plan().ports().keySet().stream().map(port -> port(tofino, port)).toList();
  }

  /** What opens one port of the topology. */
  public static Setting port(TofinoPlan tofino, int port) {
    PortMode.Resolved mode = tofino.mode(port);
    ImmutableMap.Builder<String, Object> data =
        ImmutableMap.<String, Object>builder()
            .put("$SPEED", "BF_SPEED_" + mode.gigabits() + "G")
            .put("$FEC", "BF_FEC_TYP_" + mode.fec().name());
    if (mode.narrow()) {
      data.put("$N_LANES", (long) mode.lanes());
    }
    return new Setting(
        Setting.PORTS,
        OptionalInt.empty(),
        Map.of("$DEV_PORT", (long) tofino.wiring().of(port).devicePort()),
        Optional.empty(),
        data.put("$PORT_ENABLE", true).buildOrThrow());
  }

  public static Setting mirror(TofinoPlan tofino) {
    return new Setting(
        Setting.MIRRORS,
        OptionalInt.empty(),
        Map.of("$sid", (long) TofinoPlan.NOTE_SESSION),
        Optional.of("$normal"),
        ImmutableMap.of(
            "$direction",
            "BOTH",
            "$session_enable",
            true,
            "$ucast_egress_port",
            (long) tofino.notePort(),
            "$ucast_egress_port_valid",
            true,
            "$max_pkt_len",
            (long) TofinoPlan.NOTE_BYTES));
  }

  /** The mirror session, the ghost thread's reports, and the scheduler unless it is external. */
  public static List<Setting> of(TofinoPlan tofino) {
    List<Setting> settings = new ArrayList<>(List.of(mirror(tofino)));
    for (ManagedPort port : tofino.plan().managed()) {
      if (tofino.plan().device().scheduling() instanceof Switch.Scheduling.Native) {
        addScheduler(tofino, port, settings);
      }
      if (port.depthSource() == Profile.DepthSource.GHOST) {
        Wiring.Place place = tofino.wiring().of(port.number());
        settings.add(
            inPipe(tofino, "pipe.cfg", place, Map.of(), Map.of("queue_depth_report_mode", "ANY")));
        for (int queue = 0; queue < port.profile().queues().size(); queue++) {
          settings.add(
              inPipe(
                  tofino,
                  "queue.cfg",
                  place,
                  key(place, queue),
                  Map.of("depth_report_enable", true)));
        }
      }
    }
    return ImmutableSet.copyOf(settings).asList();
  }

  /** The full name of one of the traffic manager's tables. */
  public static String managerTable(Chip chip, String table) {
    return (chip == Chip.TOFINO1 ? "tf1" : "tf2") + ".tm." + table;
  }

  /** The first strict queue has 7, the next 6, and so on. Those that take turns have 0. */
  static int priority(Profile profile, int queue) {
    List<Queue> queues = profile.queues();
    return queue < queues.size() && queues.get(queue).strict()
        ? Profile.MAX_QUEUES
            - 1
            - (int) queues.subList(0, queue).stream().filter(Queue::strict).count()
        : 0;
  }

  static int weight(Profile profile, int queue) {
    return queue < profile.queues().size() ? profile.queues().get(queue).weight() : SPARE_WEIGHT;
  }

  /**
   * The traffic manager's own limit, which must be high enough never to drop what P4 has admitted.
   */
  static long limitCells(TofinoPlan tofino, ManagedPort port) {
    long cells =
        tofino.cells().of((double) PortPlan.LIMIT_IN_BUFFERS * port.profile().buffer().count());
    return LIMIT_CELLS * LongMath.divide(cells, LIMIT_CELLS, RoundingMode.CEILING);
  }

  private static void addScheduler(TofinoPlan tofino, ManagedPort port, List<Setting> settings) {
    Wiring.Place place = tofino.wiring().of(port.number());
    Map<String, Long> byPort = Map.of("dev_port", (long) place.devicePort());
    settings.add(
        inPipe(
            tofino,
            "port.sched_shaping",
            place,
            byPort,
            ImmutableMap.of(
                "unit",
                "BPS",
                "provisioning",
                "UPPER",
                "max_rate",
                port.rate().bitsPerSecond() / 1000,
                "max_burst_size",
                BURST_BYTES)));
    settings.add(inPipe(tofino, "port.sched_cfg", place, byPort, Map.of("max_rate_enable", true)));
    for (int queue = 0; queue < place.queues().size(); queue++) {
      String priority = Integer.toString(priority(port.profile(), queue));
      settings.add(
          inPipe(
              tofino,
              "queue.sched_cfg",
              place,
              key(place, queue),
              ImmutableMap.of(
                  "dwrr_weight",
                  (long) weight(port.profile(), queue),
                  "min_priority",
                  priority,
                  "max_priority",
                  priority)));
    }
    for (int queue = 0; queue < port.profile().queues().size(); queue++) {
      settings.add(
          new Setting(
              managerTable(tofino.cells().chip(), "queue.buffer"),
              OptionalInt.of(place.pipe()),
              key(place, queue),
              Optional.of("shared_pool"),
              ImmutableMap.of(
                  "pool_id",
                  "EG_APP_POOL_0",
                  "pool_max_cells",
                  limitCells(tofino, port),
                  "dynamic_baf",
                  "DISABLE")));
    }
  }

  private static Map<String, Long> key(Wiring.Place place, int queue) {
    return ImmutableMap.of(
        "pg_id", (long) place.group(), "pg_queue", (long) place.queues().get(queue));
  }

  private static Setting inPipe(
      TofinoPlan tofino,
      String table,
      Wiring.Place place,
      Map<String, Long> key,
      Map<String, Object> data) {
    return new Setting(
        managerTable(tofino.cells().chip(), table),
        OptionalInt.of(place.pipe()),
        key,
        Optional.empty(),
        data);
  }
}
