package dev.weir.server.internal.rest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Strings;
import dev.weir.pipeline.FairShareLoop;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.PortReading;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import dev.weir.policy.Words;
import dev.weir.server.QueueCounters;
import dev.weir.server.internal.json.Json;
import dev.weir.server.internal.session.SwitchSession;
import dev.weir.server.internal.telemetry.PortNotes;
import dev.weir.server.internal.telemetry.PortUse;
import java.util.Map;
import java.util.Optional;

/** A port as the API shows it. */
final class PortJson {
  private PortJson() {}

  /** A port's figures that come from the counters. */
  static ObjectNode summary(
      String switchName, PortUse use, Map<Endpoint, dev.weir.policy.Link> links) {
    ManagedPort port = use.port();
    Endpoint end = new Endpoint(switchName, port.number());
    ObjectNode json =
        Json.object()
            .put("switch", switchName)
            .put("port", port.number())
            .put("port_name", Endpoint.portName(port.number()))
            .put(
                "peer",
                Optional.ofNullable(links.get(end))
                    .map(link -> link.opposite(end).node())
                    .orElse(null))
            .put("profile", port.profileName())
            .put("rate_bps", port.rate().bitsPerSecond())
            .put("busy", rounded(use.busy()))
            .put("slow_link", use.slowLink());
    PortNotes.of(use).forEach(json.putArray("notes")::add);
    for (int id = 0; id < use.queues().size(); id++) {
      Queue queue = port.profile().queues().get(id);
      PortUse.QueueUse got = use.queues().get(id);
      json.withArrayProperty("queues")
          .addObject()
          .put("id", id)
          .put("queue", queue.name())
          .put("weight", queue.weight())
          .put("strict", queue.strict())
          .put("throughput_bps", Math.round(got.share() * port.rate().bitsPerSecond()))
          .put("share", rounded(got.share()))
          .put("due", rounded(got.due()))
          .put("dropped_pps", rounded(got.droppedPps()))
          .put("marked_pps", rounded(got.markedPps()))
          .put("standing", Words.of(got.standing()))
          .put("shut_out_by", got.shutOutBy().orElse(null));
    }
    return json;
  }

  /** Adds to a summary the figures that come from the registers and the control loops. */
  static void addReadings(
      ObjectNode json, SwitchSession session, PortUse use, PortReading reading) {
    ManagedPort port = use.port();
    json.put("buffer_bytes", port.profile().buffer().count())
        .put("depth_source", Words.of(port.depthSource()))
        .put("t_round_ns", Math.round(port.rate().nanosFor(reading.roundBytes())))
        .put("lost_bytes", reading.lostBytes());
    PortNotes.of(reading).forEach(json.withArrayProperty("notes")::add);
    if (port.depthSource() == Profile.DepthSource.BRIDGE && session.readsBridgeError()) {
      json.putObject("bridge")
          .put("lag_us", reading.bridgeLag().toNanos() / 1000)
          .put("error_bytes", reading.errorBytes());
    }
    for (FairShareLoop.Usage usage : session.loops.usages(port.number())) {
      json.withArrayProperty("tenants")
          .addObject()
          .put("tenant", Strings.emptyToNull(usage.tenant()))
          .put("queue_id", usage.queue())
          .put("arrival_bps", Math.round(usage.arrivalBps()))
          .put(
              "fair_bps",
              Double.isFinite(usage.fairBps()) ? Long.valueOf(Math.round(usage.fairBps())) : null)
          .put("excess", usage.excess());
    }
    for (int id = 0; id < use.queues().size(); id++) {
      QueueCounters counted = use.queues().get(id).total();
      ((ObjectNode) json.path("queues").path(id))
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
  }

  private static double rounded(double value) {
    return Math.round(value * 1e4) / 1e4;
  }
}
