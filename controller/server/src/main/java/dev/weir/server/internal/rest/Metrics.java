package dev.weir.server.internal.rest;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimap;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.PortReading;
import dev.weir.pipeline.internal.share.Standing;
import dev.weir.policy.Endpoint;
import dev.weir.server.Intent;
import dev.weir.server.SwitchStatus;
import dev.weir.server.internal.control.ControlPlane;
import dev.weir.server.internal.control.SwitchPoller;
import dev.weir.server.internal.http.ApiDocument;
import dev.weir.server.internal.telemetry.PortUse;
import dev.weir.southbound.Connection;
import io.javalin.http.Context;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.instrumentation.jvm.JvmMemoryMetrics;
import io.prometheus.metrics.instrumentation.jvm.JvmThreadsMetrics;
import io.prometheus.metrics.instrumentation.jvm.ProcessMetrics;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Prometheus's metrics. Labels come from the intent and the API's document, never from a request.
 */
public final class Metrics {
  /** Keeps a scrape under 100,000 series. */
  private static final int MAX_PORTS = 1000;

  private final ControlPlane controller;
  private final SwitchPoller poller;
  private final PrometheusRegistry registry = new PrometheusRegistry();
  private final Histogram requests =
      Histogram.builder()
          .name("weir_http_request_duration_seconds")
          .help("How long the API took to answer, waits included.")
          .labelNames("operation", "status")
          .classicOnly()
          .withoutExemplars()
          .register(registry);

  private record Port(String switchName, PortUse use) {
    Labels labels() {
      return Labels.of("switch", switchName, "port", Endpoint.portName(use.port().number()));
    }
  }

  public Metrics(ControlPlane controller, SwitchPoller poller) {
    this.controller = controller;
    this.poller = poller;
    JvmMemoryMetrics.builder().register(registry);
    JvmThreadsMetrics.builder().register(registry);
    ProcessMetrics.builder().register(registry);
  }

  public void observe(Context context, float millis) {
    String operation =
        Objects.requireNonNullElse(context.attribute(ApiDocument.OPERATION), "other");
    requests
        .labelValues(operation, Integer.toString(context.statusCode()))
        .observe(millis / 1000.0);
  }

  public void serve(Context context) throws IOException, InterruptedException {
    Scrape scrape = new Scrape();
    Intent intent = controller.intent();
    scrape.gauge("weir_revision", "The newest revision.", Labels.EMPTY, intent.revision());
    scrape.gauge(
        "weir_switches",
        "Switches in the topology.",
        Labels.EMPTY,
        intent.topology().switches().size());
    scrape.flag(
        "weir_store_up",
        "0 while the store is out of reach, full, damaged or stuck.",
        Labels.EMPTY,
        controller.log.trouble().isEmpty());
    scrape.count(
        "weir_store_repairs",
        "How often this member has found that etcd had lost its newest revision.",
        Labels.EMPTY,
        controller.log.store.repairs());
    scrape.gauge(
        "weir_cluster_members",
        "Controllers that share the switches.",
        Labels.EMPTY,
        controller.cluster.map(c -> c.membership().members().size()).orElse(1));
    SwitchPoller.Findings<List<PortUse>> uses = poller.uses(controller.fleet.sessions());
    List<SwitchStatus> statuses = controller.fleet.statuses();
    health(scrape, intent, statuses);
    for (SwitchStatus status : statuses) {
      Labels labels = Labels.of("switch", status.device().name());
      scrape.flag(
          "weir_switch_primary",
          "1 while Weir is connected as primary.",
          labels,
          status.role() == Connection.Role.PRIMARY);
      scrape.flag(
          "weir_switch_readable",
          "1 if this scrape read its counters.",
          labels,
          uses.read().containsKey(status.device().name()));
      scrape.gauge(
          "weir_switch_applied_revision",
          "The revision that it has; 0 if none is known.",
          labels,
          status.appliedRevision());
      scrape.count(
          "weir_switch_pipeline_pushes",
          "Times that it was given the program.",
          labels,
          status.pipelinePushes());
      scrape.count(
          "weir_switch_entry_writes", "Entries written to it.", labels, status.entryWrites());
    }
    List<Port> used = new ArrayList<>();
    uses.read()
        .forEach(
            (name, ports) ->
                ports.stream()
                    .filter(PortUse::hasBeenUsed)
                    .forEach(use -> used.add(new Port(name, use))));
    used.sort(Comparator.comparingDouble(port -> -port.use().busy()));
    List<Port> shown = used.subList(0, Math.min(MAX_PORTS, used.size()));
    scrape.gauge(
        "weir_ports_omitted",
        "Ports left out, past the limit of the busiest " + MAX_PORTS + ".",
        Labels.EMPTY,
        used.size() - shown.size());
    Multimap<String, Integer> numbers = LinkedHashMultimap.create();
    shown.forEach(port -> numbers.put(port.switchName(), port.use().port().number()));
    Map<String, Map<Integer, PortReading>> readings = poller.readings(numbers).read();
    for (Port port : shown) {
      queues(
          scrape,
          port,
          Optional.ofNullable(
              readings.getOrDefault(port.switchName(), Map.of()).get(port.use().port().number())));
    }
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    PrometheusTextFormatWriter.create().write(text, scrape.with(registry.scrape()));
    context.contentType(PrometheusTextFormatWriter.CONTENT_TYPE).result(text.toByteArray());
  }

  private static void health(Scrape scrape, Intent intent, List<SwitchStatus> statuses) {
    List<Labels> down = new ArrayList<>();
    List<Labels> up = new ArrayList<>();
    for (SwitchStatus status : statuses) {
      SwitchStatus.Health health = status.health();
      Labels labels = Labels.of("switch", status.device().name());
      if (health.forwarding() != SwitchStatus.Forwarding.UNKNOWN) {
        scrape.flag(
            "weir_switch_forwarding",
            "0 if it has ceased to forward, or to answer. Absent while that is unknown.",
            labels,
            health.forwarding() == SwitchStatus.Forwarding.YES);
      }
      scrape.gauge(
          "weir_switch_ports_down", "Its ports that are down.", labels, health.downPorts().size());
      scrape.gauge(
          "weir_switch_ports_unknown",
          "Its ports whose state cannot be read.",
          labels,
          SwitchJson.unknownPorts(intent, status).size());
      health.downPorts().keySet().forEach(n -> down.add(labels.add("port", Endpoint.portName(n))));
      health.upPorts().forEach(n -> up.add(labels.add("port", Endpoint.portName(n))));
    }
    List<Labels> ports = Stream.concat(down.stream(), up.stream()).limit(MAX_PORTS).toList();
    for (int i = 0; i < ports.size(); i++) {
      scrape.flag(
          "weir_port_up",
          "0 while its link is down. Absent while that is unknown, and past "
              + MAX_PORTS
              + " ports, of which those that are down come first.",
          ports.get(i),
          i >= down.size());
    }
  }

  private static void queues(Scrape scrape, Port port, Optional<PortReading> reading) {
    ManagedPort managed = port.use().port();
    scrape.gauge(
        "weir_port_rate_bytes_per_second",
        "The port's rate.",
        port.labels(),
        managed.rate().bitsPerSecond() / 8.0);
    for (int id = 0; id < port.use().queues().size(); id++) {
      PortUse.QueueUse queue = port.use().queues().get(id);
      Labels labels = port.labels().add("queue", managed.profile().queues().get(id).name());
      scrape.count(
          "weir_queue_transmit_bytes", "Bytes sent.", labels, queue.total().transmitBytes());
      scrape.count(
          "weir_queue_transmit_packets", "Packets sent.", labels, queue.total().transmitPackets());
      scrape.count(
          "weir_queue_dropped_bytes",
          "Bytes that admission dropped.",
          labels,
          queue.total().droppedBytes());
      scrape.count(
          "weir_queue_dropped_packets",
          "Packets that admission dropped.",
          labels,
          queue.total().droppedPackets());
      scrape.count(
          "weir_queue_marked_packets",
          "Packets marked with ECN.",
          labels,
          queue.total().markedPackets());
      scrape.gauge(
          "weir_queue_share_ratio",
          "Its throughput over the port's rate, at the scrape.",
          labels,
          queue.share());
      scrape.gauge(
          "weir_queue_due_ratio",
          "Its weighted max-min share, at the scrape.",
          labels,
          queue.due());
      scrape.flag(
          "weir_queue_starved",
          "1 if it has under 80% of its due, or is shut out by a strict queue.",
          labels,
          queue.standing() == Standing.STARVED);
      scrape.flag(
          "weir_queue_shut_out",
          "1 if it is starved because a strict queue takes the link.",
          labels,
          queue.shutOutBy().isPresent());
      if (reading.isPresent()) {
        scrape.gauge(
            "weir_queue_depth_bytes", "What it holds.", labels, reading.get().depths().get(id));
        scrape.gauge(
            "weir_queue_drop_threshold_bytes",
            "Past this it drops, or must borrow.",
            labels,
            managed.dropThreshold(id, reading.get()));
        managed
            .markThreshold(id, reading.get())
            .ifPresent(
                bytes ->
                    scrape.gauge(
                        "weir_queue_mark_threshold_bytes", "Past this it marks.", labels, bytes));
      }
    }
  }

  /** The values that are read for one scrape. The switches keep them between scrapes. */
  private static final class Scrape {
    private final Map<String, GaugeSnapshot.Builder> gauges = new HashMap<>();
    private final Map<String, CounterSnapshot.Builder> counters = new HashMap<>();

    void flag(String name, String help, Labels labels, boolean value) {
      gauge(name, help, labels, value ? 1 : 0);
    }

    void gauge(String name, String help, Labels labels, Number value) {
      gauges
          .computeIfAbsent(name, key -> GaugeSnapshot.builder().name(name).help(help))
          .dataPoint(
              GaugeSnapshot.GaugeDataPointSnapshot.builder()
                  .labels(labels)
                  .value(value.doubleValue())
                  .build());
    }

    void count(String name, String help, Labels labels, long value) {
      counters
          .computeIfAbsent(name, key -> CounterSnapshot.builder().name(name).help(help))
          .dataPoint(
              CounterSnapshot.CounterDataPointSnapshot.builder()
                  .labels(labels)
                  .value((double) Math.max(0, value))
                  .build());
    }

    MetricSnapshots with(MetricSnapshots others) {
      List<MetricSnapshot> all = Lists.newArrayList(others);
      gauges.values().forEach(gauge -> all.add(gauge.build()));
      counters.values().forEach(counter -> all.add(counter.build()));
      return new MetricSnapshots(all);
    }
  }
}
