package dev.weir.server.internal.rest;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.net.HostAndPort;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.server.Intent;
import dev.weir.server.SwitchStatus;
import dev.weir.server.internal.control.ControlPlane;
import dev.weir.server.internal.json.Json;
import dev.weir.southbound.Connection;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A switch as the API shows it. */
public final class SwitchJson {
  /** The most down ports that are listed for a whole fabric. */
  private static final int MAX_DOWN_PORTS = 1000;

  private SwitchJson() {}

  /** Names a switch, and says so if its scheduler is not Weir's to set. */
  static ObjectNode identity(ObjectNode json, Switch device) {
    json.put("name", device.name());
    if (device.scheduling() instanceof Switch.Scheduling.External) {
      json.put(
          "note",
          "scheduler: external, so port rates, quanta and priorities are the operator's to set");
    }
    return json;
  }

  public static ObjectNode status(ControlPlane controller, SwitchStatus status) {
    Switch device = status.device();
    ObjectNode json =
        identity(Json.object(), device)
            .put("target", Words.of(device.target()))
            .put("address", device.address().map(HostAndPort::toString).orElse(null))
            .put("device_id", device.deviceId())
            .put(
                "connected",
                Set.of(Connection.Role.PRIMARY, Connection.Role.STANDBY).contains(status.role()))
            .put("role", Words.of(status.role()))
            .put("revision", controller.intent().revision())
            .put("applied_revision", status.appliedRevision())
            .put("last_error", status.lastError().orElse(null))
            .put(
                "member",
                controller
                    .cluster
                    .flatMap(cluster -> cluster.membership().owner(device.name()))
                    .orElse(null))
            .put("pipeline_pushes", status.pipelinePushes())
            .put("entry_writes", status.entryWrites())
            .put("scheduler_writes", status.schedulerWrites());
    status.warnings().forEach(json.putArray("warnings")::add);
    SwitchStatus.Health health = status.health();
    json.put("forwarding", Words.of(health.forwarding()))
        .put("forwarding_reason", health.reason().orElse(null));
    ArrayNode down = json.putArray("down_ports");
    health.downPorts().forEach((port, why) -> port(down.addObject(), port).put("reason", why));
    ArrayNode unknown = json.putArray("unknown_ports");
    unknownPorts(controller.intent(), status).forEach(port -> unknown.add(Endpoint.portName(port)));
    return json;
  }

  /** The ports of the topology that are known neither to be up nor to be down. */
  static List<Integer> unknownPorts(Intent intent, SwitchStatus status) {
    SwitchStatus.Health health = status.health();
    // The switch may have left the topology since its status was taken.
    return Stream.ofNullable(intent.plan().switches().get(status.device().name()))
        .flatMap(plan -> plan.ports().keySet().stream())
        .filter(port -> !health.upPorts().contains(port) && !health.downPorts().containsKey(port))
        .toList();
  }

  /** Adds a switch to {@code stopped} if it does not forward, and its ports that are down. */
  static void addOutages(SwitchStatus status, ArrayNode stopped, ArrayNode down) {
    String name = status.device().name();
    SwitchStatus.Health health = status.health();
    if (health.forwarding() == SwitchStatus.Forwarding.NO) {
      stopped.addObject().put("switch", name).put("reason", health.reason().orElse(""));
    }
    health.downPorts().entrySet().stream()
        .limit(Math.max(0, MAX_DOWN_PORTS - down.size()))
        .forEach(
            port ->
                port(down.addObject().put("switch", name), port.getKey())
                    .put("reason", port.getValue()));
  }

  private static ObjectNode port(ObjectNode json, int port) {
    return json.put("port", port).put("port_name", Endpoint.portName(port));
  }
}
