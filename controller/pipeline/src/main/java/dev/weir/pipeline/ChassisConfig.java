package dev.weir.pipeline;

import com.google.errorprone.annotations.FormatMethod;
import dev.weir.policy.Endpoint;
import java.util.Locale;

/**
 * Stratum's chassis config for one switch, in protobuf's text format. It is the only way to give
 * Stratum the queues' weights, priorities and limits.
 */
public final class ChassisConfig {
  private final TofinoPlan tofino;
  private final long node;
  private final StringBuilder text = new StringBuilder();

  private ChassisConfig(TofinoPlan tofino) {
    this.tofino = tofino;
    this.node = tofino.plan().device().deviceId();
  }

  public static String of(SwitchPlan plan) {
    return new ChassisConfig(TofinoPlan.assumed(plan)).write();
  }

  private String write() {
    line("description: \"Weir's queues for %s\"", tofino.plan().device().name());
    line(
        "chassis { platform: PLT_GENERIC_BAREFOOT_TOFINO name: \"%s\" }",
        tofino.plan().device().name());
    line("nodes { id: %d slot: 1 index: 1 }", node);
    tofino.plan().ports().values().forEach(this::singleton);
    line("vendor_config { tofino_config {");
    line("  node_id_to_port_shaping_config { key: %d value {", node);
    tofino.plan().managed().forEach(this::shaping);
    line("  } }");
    line("  node_id_to_qos_config { key: %d value {", node);
    tofino.plan().managed().forEach(this::queues);
    line("  } }");
    line("} }");
    return text.toString();
  }

  private void singleton(PortPlan port) {
    if (!Endpoint.isFrontPanel(port.number())) {
      line("# Add the singleton port that is device port %d, at %s.", port.number(), port.rate());
      return;
    }
    int cage = Endpoint.cage(port.number());
    boolean split =
        tofino.plan().ports().keySet().stream()
            .anyMatch(other -> Endpoint.cage(other) == cage && Endpoint.lane(other) > 0);
    int speed = TofinoSettings.gigabits(port.rate());
    // Stratum counts channels from 1, and 0 is a whole cage, which only 40 and 100 Gbit/s fill.
    int channel = split || (speed != 40 && speed != 100) ? Endpoint.lane(port.number()) + 1 : 0;
    line(
        "singleton_ports { id: %d name: \"%s\" slot: 1 port: %d channel: %d speed_bps: %d node: %d config_params { admin_state: ADMIN_STATE_ENABLED } }",
        port.number(),
        Endpoint.portName(port.number()),
        cage,
        channel,
        speed * 1_000_000_000L,
        node);
  }

  private void shaping(ManagedPort port) {
    if (Endpoint.isFrontPanel(port.number())
        && TofinoSettings.gigabits(port.rate()) * 1e9 > port.rate().bitsPerSecond()) {
      line(
          "    per_port_shaping_configs { key: %d value { byte_shaping { rate_bps: %d burst_bytes: %d } } }",
          port.number(), port.rate().bitsPerSecond(), TofinoSettings.BURST_BYTES);
    }
  }

  private void queues(ManagedPort port) {
    line("    queue_configs {");
    line("      %s: %d", Endpoint.isFrontPanel(port.number()) ? "port" : "sdk_port", port.number());
    for (int queue = 0; queue < port.profile().queues().size(); queue++) {
      line("      queue_mapping {");
      line(
          "        queue_id: %d priority: PRIO_%d weight: %d",
          queue,
          TofinoSettings.priority(port.profile(), queue),
          port.profile().queues().get(queue).weight());
      line(
          "        pool: EGRESS_APP_POOL_0 base_use_limit: %d baf: DISABLE_BAF",
          TofinoSettings.limitCells(tofino, port));
      line(
          "        color_drop_limit_yellow: LIMIT_100_PERCENT color_drop_limit_red: LIMIT_100_PERCENT");
      line("      }");
    }
    line("    }");
  }

  @FormatMethod
  private void line(String format, Object... values) {
    text.append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
