package dev.weir.server.internal.rest;

import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.server.Intent;
import dev.weir.server.internal.control.ControlPlane;
import dev.weir.server.internal.http.Answers;
import dev.weir.server.internal.http.Requests;
import io.javalin.http.Context;
import java.util.function.UnaryOperator;

/** Reading and changing the policy over REST. */
public record PolicyRoutes(ControlPlane controller, Changes changes) {
  public void get(Context context) {
    Intent intent = controller.intent();
    Answers.jsonOrYaml(Answers.tagged(context, intent), intent.policy().toJson());
  }

  public void put(Context context) throws InterruptedException {
    Node body = Requests.body(context);
    Policy policy = body.decode(Policy::read);
    try {
      change(context, present -> policy);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(e.problems().stream().map(body::locate).toList());
    }
  }

  public void patchQueue(Context context) throws InterruptedException {
    Node body = Requests.body(context);
    change(
        context,
        present ->
            present.patchQueue(context.pathParam("profile"), context.pathParam("queue"), body));
  }

  public void tenants(Context context) {
    Intent intent = controller.intent();
    Answers.json(
        Answers.tagged(context, intent), intent.policy().toJson().withArrayProperty("tenants"));
  }

  public void putTenant(Context context) throws InterruptedException {
    Node body = Requests.body(context);
    change(context, present -> present.putTenant(context.pathParam("name"), body));
  }

  public void patchTenant(Context context) throws InterruptedException {
    Node body = Requests.body(context);
    change(context, present -> present.patchTenant(context.pathParam("name"), body));
  }

  public void deleteTenant(Context context) throws InterruptedException {
    change(context, present -> present.withoutTenant(context.pathParam("name")));
  }

  private void change(Context context, UnaryOperator<Policy> edit) throws InterruptedException {
    changes.make(
        context, present -> present.next(edit.apply(present.policy()), present.topology()));
  }
}
