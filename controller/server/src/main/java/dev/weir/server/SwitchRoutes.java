package dev.weir.server;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.net.HostAndPort;
import dev.weir.pipeline.FairShareLoop;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.PortReading;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.southbound.Connection;
import dev.weir.southbound.SwitchException;
import io.javalin.http.Context;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;

/** The switches' status and their queues' readings, over REST. */
record SwitchRoutes(Controller controller) {
  void list(Context context) {
    ArrayNode all = JsonNodeFactory.instance.arrayNode();
    controller.switches().forEach(status -> all.add(describe(status)));
    Answers.json(context, all);
  }

  void one(Context context) {
    Answers.json(context, describe(controller.status(context.pathParam("id"))));
  }

  void queues(Context context) throws SwitchException {
    String name = context.pathParam("id");
    Switch device = controller.status(name).device();
    String number =
        context.pathParam("port")
            + (context.pathParamMap().containsKey("lane") ? "/" + context.pathParam("lane") : "");
    ManagedPort port =
        controller.intent().plan().get(name).managed().stream()
            .filter(candidate -> Endpoint.portName(candidate.number()).equals(number))
            .findFirst()
            .orElseThrow(
                () ->
                    new NoSuchElementException(
                        "no profile is bound to port " + Words.quote(number) + " of " + name));
    try {
      Answers.json(context, describe(name, port));
    } catch (SwitchException e) {
      throw new SwitchException(device + ": " + e.getMessage(), e);
    }
  }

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

  private ObjectNode describe(SwitchStatus status) {
    Switch device = status.device();
    return identity(Answers.object(), device)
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
        .put("pipeline_pushes", status.pipelinePushes())
        .put("entry_writes", status.entryWrites())
        .put("scheduler_writes", status.schedulerWrites());
  }

  private ObjectNode describe(String name, ManagedPort port) throws SwitchException {
    Telemetry telemetry = controller.telemetry(name);
    PortReading reading = telemetry.reading(port.number());
    List<QueueCounters> counters =
        requireNonNull(telemetry.counters(List.of(port.number())).get(port.number()));
    ObjectNode json =
        Answers.object()
            .put("switch", name)
            .put("port", port.number())
            .put("port_name", Endpoint.portName(port.number()))
            .put("profile", port.profileName())
            .put("rate_bps", port.rate().bitsPerSecond())
            .put("buffer_bytes", port.profile().buffer().count())
            .put("depth_source", Words.of(port.depthSource()))
            .put("t_round_ns", Math.round(port.rate().nanosFor(reading.roundBytes())));
    json.put("lost_bytes", reading.lostBytes());
    if (port.depthSource() == Profile.DepthSource.BRIDGE
        && !controller.status(name).device().target().isTofino()) {
      json.putObject("bridge")
          .put("lag_us", reading.bridgeLag().toNanos() / 1000)
          .put("error_bytes", reading.errorBytes());
    }
    for (FairShareLoop.Usage usage : controller.usages(name, port.number())) {
      json.withArrayProperty("tenants")
          .addObject()
          .put("tenant", usage.tenant().isEmpty() ? null : usage.tenant())
          .put("queue_id", usage.queue())
          .put("arrival_bps", Math.round(usage.arrivalBps()))
          .put(
              "fair_bps",
              Double.isFinite(usage.fairBps()) ? Long.valueOf(Math.round(usage.fairBps())) : null)
          .put("excess", usage.excess());
    }
    for (int id = 0; id < port.profile().queues().size(); id++) {
      Queue queue = port.profile().queues().get(id);
      QueueCounters counted = counters.get(id);
      json.withArrayProperty("queues")
          .addObject()
          .put("id", id)
          .put("queue", queue.name())
          .put("weight", queue.weight())
          .put("strict", queue.strict())
          .put("quantum_bytes", port.profile().quantumOf(id))
          .put("depth_bytes", reading.depths().get(id))
          .put("believed_bytes", reading.believed().get(id))
          .put("drop_threshold_bytes", port.dropThreshold(id, reading))
          .put("mark_threshold_bytes", port.markThreshold(id, reading).orElse(null))
          .put("transmit_pkts", counted.transmitPackets())
          .put("transmit_bytes", counted.transmitBytes())
          .put("dropped_pkts", counted.droppedPackets())
          .put("dropped_bytes", counted.droppedBytes())
          .put("ecn_marked_pkts", counted.markedPackets());
    }
    return json;
  }
}
