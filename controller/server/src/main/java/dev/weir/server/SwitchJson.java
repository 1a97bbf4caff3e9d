package dev.weir.server;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.net.HostAndPort;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.southbound.Connection;
import java.util.Set;

/** A switch as the API shows it. */
final class SwitchJson {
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

  static ObjectNode status(Controller controller, SwitchStatus status) {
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
                    .flatMap(cluster -> cluster.roster().owner(device.name()))
                    .orElse(null))
            .put("pipeline_pushes", status.pipelinePushes())
            .put("entry_writes", status.entryWrites())
            .put("scheduler_writes", status.schedulerWrites());
    status.warnings().forEach(json.putArray("warnings")::add);
    return json;
  }
}
