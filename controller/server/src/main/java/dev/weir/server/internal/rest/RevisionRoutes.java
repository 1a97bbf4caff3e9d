package dev.weir.server.internal.rest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Retention;
import dev.weir.server.internal.auth.AuthFilter;
import dev.weir.server.internal.control.ControlPlane;
import dev.weir.server.internal.http.Answers;
import dev.weir.server.internal.http.Requests;
import dev.weir.server.internal.intent.Pruner;
import dev.weir.server.internal.json.Json;
import dev.weir.server.internal.store.Revision;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.Context;
import java.util.OptionalLong;

/** The history, and going back in it, over REST. */
public record RevisionRoutes(ControlPlane controller, Changes changes) {
  public void list(Context context) {
    long before =
        Requests.parameter(context, "before")
            .map(text -> Requests.whole("before", text, Long.MAX_VALUE))
            .orElse(Long.MAX_VALUE);
    Answers.json(
        context,
        Json.array(
            controller.log.history(before, Requests.limit(context)).stream()
                .map(Revision.Heading::toJson)));
  }

  public void one(Context context) throws InterruptedException {
    Revision revision = named(context);
    ObjectNode json = revision.heading().toJson();
    json.set("behind", changes.behind(context, revision.number()));
    json.set("policy", Json.parse(revision.policy().json()));
    json.set("topology", Json.parse(revision.topology().json()));
    Answers.json(context, json);
  }

  public void restore(Context context) throws InterruptedException {
    Revision revision = named(context);
    Policy policy = revision.readPolicy();
    Topology topology = revision.readTopology();
    changes.make(context, present -> present.next(policy, topology));
  }

  public void prune(Context context) {
    OptionalLong count =
        Requests.parameter(context, "keep").stream()
            .mapToLong(text -> Requests.whole("keep", text, Long.MAX_VALUE))
            .findFirst();
    Retention kept = new Retention(count, Requests.duration(context, "keep_for"));
    if (kept.equals(Retention.ALL)) {
      throw new BadRequestResponse("say what to keep, with keep or keep_for");
    }
    boolean dryRun = Requests.isDryRun(context);
    Pruner.Outcome outcome =
        dryRun
            ? controller.pruner.preview(kept)
            : controller.pruner.prune(AuthFilter.caller(context).name(), kept);
    if (!dryRun) {
      controller.log.store.shrink();
    }
    Answers.json(
        context,
        Json.object()
            .put("dry_run", dryRun)
            .put("removed", outcome.removed())
            .put("oldest", outcome.oldest()));
  }

  private Revision named(Context context) {
    return controller.log.revision(
        Requests.whole("the revision", context.pathParam("n"), Long.MAX_VALUE));
  }
}
