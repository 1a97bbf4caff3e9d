package dev.weir.server.internal.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimap;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.internal.share.Standing;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.server.Intent;
import dev.weir.server.internal.control.ControlPlane;
import dev.weir.server.internal.control.SwitchPoller;
import dev.weir.server.internal.http.Answers;
import dev.weir.server.internal.http.Requests;
import dev.weir.server.internal.json.Json;
import dev.weir.server.internal.session.SwitchSession;
import dev.weir.server.internal.telemetry.PortUse;
import dev.weir.southbound.SwitchException;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;

/** The queues' readings and shares, over REST. */
public record TrafficRoutes(ControlPlane controller, SwitchPoller poller, Peers peers) {
  private static final Comparator<JsonNode> WORST_FIRST =
      Comparator.comparingDouble(TrafficRoutes::shortfall)
          .thenComparingDouble(port -> port.path("busy").asDouble())
          .reversed();

  public void queues(Context context) throws SwitchException, InterruptedException {
    Intent intent = controller.intent();
    Switch device = intent.device(context.pathParam("id"));
    String number =
        context.pathParam("port")
            + (context.pathParamMap().containsKey("lane") ? "/" + context.pathParam("lane") : "");
    ManagedPort port =
        intent.plan().get(device.name()).managed().stream()
            .filter(candidate -> Endpoint.portName(candidate.number()).equals(number))
            .findFirst()
            .orElseThrow(
                () ->
                    new NoSuchElementException(
                        "no profile is bound to port "
                            + Words.quote(number)
                            + " of "
                            + device.name()));
    Optional<String> member = otherOwner(device.name(), context);
    try {
      if (member.isPresent()) {
        HttpResponse<String> answer = Peers.await(member.get(), peers.ask(member.get(), context));
        answer.headers().firstValue("Content-Type").ifPresent(context::contentType);
        context.status(answer.statusCode()).result(answer.body().getBytes(UTF_8));
      } else {
        SwitchSession session =
            controller
                .fleet
                .session(device.name())
                .orElseThrow(() -> new SwitchException("no member has it yet"));
        PortUse use = session.meter.measure(List.of(port)).get(0);
        ObjectNode json = PortJson.summary(device.name(), use, intent.topology().linksByEnd());
        PortJson.addReadings(json, session, use, session.telemetry.reading(port.number()));
        Answers.json(context, json);
      }
    } catch (SwitchException e) {
      throw new SwitchException(device + ": " + e.getMessage(), e);
    }
  }

  public void ports(Context context) throws InterruptedException {
    Intent intent = controller.intent();
    int limit = Requests.limit(context);
    List<Switch> devices =
        Requests.parameter(context, "switch")
            .map(name -> List.of(intent.device(name)))
            .orElse(intent.topology().switches());
    List<SwitchSession> own = new ArrayList<>();
    Multimap<String, String> elsewhere = LinkedHashMultimap.create();
    ArrayNode unread = Json.MAPPER.createArrayNode();
    BiConsumer<String, String> miss =
        (name, reason) -> unread.addObject().put("switch", name).put("reason", reason);
    for (Switch device : devices) {
      Optional<SwitchSession> session = controller.fleet.session(device.name());
      Optional<String> member = otherOwner(device.name(), context);
      if (session.isPresent()) {
        own.add(session.get());
      } else if (member.isPresent()) {
        elsewhere.put(member.get(), device.name());
      } else if (!Peers.wasPassedOn(context)) {
        miss.accept(device.name(), "no member has it yet");
      }
    }
    Map<String, Future<HttpResponse<String>>> asked =
        Maps.toMap(elsewhere.keySet(), member -> peers.ask(member, context));
    SwitchPoller.Findings<List<PortUse>> findings = poller.uses(own);
    findings.unread().forEach(miss);
    Map<Endpoint, dev.weir.policy.Link> links = intent.topology().linksByEnd();
    List<JsonNode> ports = new ArrayList<>();
    findings
        .read()
        .forEach(
            (name, uses) -> uses.forEach(use -> ports.add(PortJson.summary(name, use, links))));
    for (Map.Entry<String, Future<HttpResponse<String>>> member : asked.entrySet()) {
      try {
        HttpResponse<String> answer = Peers.await(member.getKey(), member.getValue());
        if (answer.statusCode() != HttpStatus.OK.getCode()) {
          throw new SwitchException(
              "its member, " + member.getKey() + ", answers " + answer.statusCode());
        }
        JsonNode part = Json.parse(answer.body());
        part.path("ports").forEach(ports::add);
        part.path("unread").forEach(unread::add);
      } catch (SwitchException e) {
        elsewhere
            .get(member.getKey())
            .forEach(name -> miss.accept(name, String.valueOf(e.getMessage())));
      }
    }
    ObjectNode json =
        Json.object().set("ports", Json.array(ports.stream().sorted(WORST_FIRST).limit(limit)));
    json.set("unread", unread);
    ArrayNode stopped = json.putArray("not_forwarding");
    ArrayNode down = json.putArray("down_ports");
    Set<Switch> wanted = Set.copyOf(devices);
    controller.switches().stream()
        .filter(status -> wanted.contains(status.device()))
        .forEach(status -> SwitchJson.addOutages(status, stopped, down));
    Answers.json(context, json);
  }

  private Optional<String> otherOwner(String name, Context context) {
    return controller
        .cluster
        .filter(any -> !Peers.wasPassedOn(context))
        .flatMap(cluster -> cluster.otherOwner(name));
  }

  /**
   * How much of the link a port's starved queues lack. A queue that is shut out counts as lacking
   * the whole link.
   */
  private static double shortfall(JsonNode port) {
    return port.path("queues")
        .valueStream()
        .filter(queue -> queue.path("standing").asText().equals(Words.of(Standing.STARVED)))
        .mapToDouble(
            queue ->
                queue.hasNonNull("shut_out_by")
                    ? 1
                    : queue.path("due").asDouble() - queue.path("share").asDouble())
        .sum();
  }
}
