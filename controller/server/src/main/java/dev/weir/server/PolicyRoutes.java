package dev.weir.server;

import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import io.javalin.http.Context;
import java.util.function.UnaryOperator;

/** Reading and changing the policy over REST. */
record PolicyRoutes(Controller controller, Changes changes) {
  void get(Context context) {
    Intent intent = controller.intent();
    Answers.jsonOrYaml(Answers.tagged(context, intent), intent.policy().toJson());
  }

  void put(Context context) throws InterruptedException {
    Node body = Requests.body(context);
    Policy policy = body.decode(Policy::read);
    try {
      change(context, present -> policy);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(e.problems().stream().map(body::locate).toList());
    }
  }

  void patchQueue(Context context) throws InterruptedException {
    Node body = Requests.body(context);
    change(
        context,
        present ->
            present.patchQueue(context.pathParam("profile"), context.pathParam("queue"), body));
  }

  void tenants(Context context) {
    Intent intent = controller.intent();
    Answers.json(
        Answers.tagged(context, intent), intent.policy().toJson().withArrayProperty("tenants"));
  }

  void putTenant(Context context) throws InterruptedException {
    Node body = Requests.body(context);
    change(context, present -> present.putTenant(context.pathParam("name"), body));
  }

  void patchTenant(Context context) throws InterruptedException {
    Node body = Requests.body(context);
    change(context, present -> present.patchTenant(context.pathParam("name"), body));
  }

  void deleteTenant(Context context) throws InterruptedException {
    change(context, present -> present.withoutTenant(context.pathParam("name")));
  }

  private void change(Context context, UnaryOperator<Policy> edit) throws InterruptedException {
    changes.make(
        context, present -> present.next(edit.apply(present.policy()), present.topology()));
  }
}
