package dev.weir.pipeline;

import com.google.errorprone.annotations.FormatMethod;
import dev.weir.policy.Endpoint;
import dev.weir.policy.PortMode;
import dev.weir.policy.Profile;
import java.util.Locale;

/**
 * Stratum's chassis config for one switch, in protobuf's text format. It is the only way to give
 * Stratum the queues' weights, priorities and limits.
 */
public final class ChassisConfig {
  private static final int CAGE_LANES = 4;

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
    PortMode.Resolved mode = tofino.mode(port.number());
    String fec = mode.fec() == PortMode.Fec.NONE ? "FEC_MODE_OFF" : "FEC_MODE_ON";
    if (!Endpoint.isFrontPanel(port.number())) {
      line(
          "# Add the singleton port that is device port %d, at %s with %s%s.",
          port.number(),
          mode.speed(),
          fec,
          port.managed()
              .filter(this::isShaped)
              .map(any -> ", shaped to " + port.rate())
              .orElse(""));
      return;
    }
    int cage = Endpoint.cage(port.number());
    // Stratum counts channels from 1, and 0 is a whole cage, which 40 and 100 Gbit/s fill.
    int channel = mode.lanes() == CAGE_LANES ? 0 : Endpoint.lane(port.number()) + 1;
    line(
        "singleton_ports { id: %d name: \"%s\" slot: 1 port: %d channel: %d speed_bps: %d node: %d config_params { admin_state: ADMIN_STATE_ENABLED fec_mode: %s } }",
        port.number(),
        Endpoint.portName(port.number()),
        cage,
        channel,
        mode.speed().bitsPerSecond(),
        node,
        fec);
  }

  private boolean isShaped(ManagedPort port) {
    return !tofino.mode(port.number()).speed().equals(port.rate());
  }

  private void shaping(ManagedPort port) {
    if (Endpoint.isFrontPanel(port.number()) && isShaped(port)) {
      line(
          "    per_port_shaping_configs { key: %d value { byte_shaping { rate_bps: %d burst_bytes: %d } } }",
          port.number(), port.rate().bitsPerSecond(), TofinoSettings.BURST_BYTES);
    }
  }

  private void queues(ManagedPort port) {
    line("    queue_configs {");
    line("      %s: %d", Endpoint.isFrontPanel(port.number()) ? "port" : "sdk_port", port.number());
    // Stratum sets the queues, and then carves the port to as many as are listed. Fewer than eight
    // would move the queues of the cage's later lanes away from their settings.
    for (int queue = 0; queue < Profile.MAX_QUEUES; queue++) {
      line("      queue_mapping {");
      line(
          "        queue_id: %d priority: PRIO_%d weight: %d",
          queue,
          TofinoSettings.priority(port.profile(), queue),
          TofinoSettings.weight(port.profile(), queue));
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
