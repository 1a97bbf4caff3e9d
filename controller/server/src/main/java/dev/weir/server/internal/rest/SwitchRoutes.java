package dev.weir.server.internal.rest;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.server.Intent;
import dev.weir.server.internal.auth.AuthFilter;
import dev.weir.server.internal.control.ControlPlane;
import dev.weir.server.internal.http.Answers;
import dev.weir.server.internal.http.Requests;
import dev.weir.server.internal.json.Json;
import io.javalin.http.ConflictResponse;
import io.javalin.http.Context;
import java.util.function.Function;

/** The topology, and where the controller stands with its switches, over REST. */
public record SwitchRoutes(ControlPlane controller, Changes changes) {
  public void topology(Context context) {
    Intent intent = controller.intent();
    Answers.jsonOrYaml(Answers.tagged(context, intent), intent.topology().toJson());
  }

  public void putTopology(Context context) throws InterruptedException {
    Topology topology = Requests.body(context).decode(Topology::readRunning);
    change(context, present -> topology);
  }

  public void list(Context context) {
    Answers.json(
        Answers.tagged(context, controller.intent()),
        Json.array(
            controller.switches().stream().map(status -> SwitchJson.status(controller, status))));
  }

  public void one(Context context) {
    Answers.json(
        Answers.tagged(context, controller.intent()),
        SwitchJson.status(controller, controller.status(context.pathParam("id"))));
  }

  public void put(Context context) throws InterruptedException {
    Node body = Requests.body(context);
    change(context, present -> present.topology().putSwitch(context.pathParam("id"), body));
  }

  public void delete(Context context) throws InterruptedException {
    change(
        context,
        present ->
            present.topology().withoutSwitch(present.device(context.pathParam("id")).name()));
  }

  public void status(Context context) {
    AuthFilter.Caller caller = AuthFilter.caller(context);
    ObjectNode json = Json.object().put("revision", controller.intent().revision());
    json.putObject("store")
        .put("kind", controller.log.store.kind())
        .put("error", controller.log.trouble().orElse(null));
    ArrayNode members = json.putArray("members");
    controller.cluster.ifPresent(
        cluster -> cluster.membership().members().values().forEach(members::add));
    json.putObject("caller")
        .put("name", caller.name())
        .put("role", Words.of(caller.role()))
        .put("token", caller.hasToken());
    Answers.json(context, json);
  }

  private void change(Context context, Function<Intent, Topology> edit)
      throws InterruptedException {
    changes.make(
        context,
        present -> {
          Topology topology = edit.apply(present);
          try {
            return present.next(present.policy(), topology);
          } catch (InvalidInputException e) {
            throw new ConflictResponse(
                "the policy would not suit this topology: " + e.getMessage());
          }
        });
  }
}
