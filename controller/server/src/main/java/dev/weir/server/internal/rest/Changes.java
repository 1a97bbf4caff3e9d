package dev.weir.server.internal.rest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import dev.weir.pipeline.Change;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Cautions;
import dev.weir.policy.Heap;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Problem;
import dev.weir.policy.Topology;
import dev.weir.server.Intent;
import dev.weir.server.internal.auth.AuthFilter;
import dev.weir.server.internal.control.ControlPlane;
import dev.weir.server.internal.http.Answers;
import dev.weir.server.internal.http.ConcurrencyLimit;
import dev.weir.server.internal.http.ProblemDocuments;
import dev.weir.server.internal.http.Requests;
import dev.weir.server.internal.intent.IntentLog;
import dev.weir.server.internal.json.Json;
import dev.weir.southbound.Connection;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.PreconditionFailedResponse;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What every request for a change has in common: its condition, its dry run, and its wait. */
public final class Changes {
  private static final int MAX_WAITING = 100;

  /** A line of a dry run is held as a node, then in the answer's text, and then in its bytes. */
  private static final int BYTES_FOR_A_LINE = 1000;

  private final ControlPlane controller;
  private final ConcurrencyLimit waiting = new ConcurrencyLimit(MAX_WAITING, "callers waiting");

  public Changes(ControlPlane controller) {
    this.controller = controller;
  }

  void make(Context context, UnaryOperator<Intent> change) throws InterruptedException {
    Optional<Duration> patience = Requests.patience(context);
    UnaryOperator<Intent> guarded =
        present -> {
          Intent next = change.apply(present);
          requireMatch(context.header("If-Match"), present);
          return next;
        };
    if (Requests.isDryRun(context)) {
      Intent present = controller.intent();
      Answers.json(context, plan(present, controller.log.preview(present, guarded)));
      return;
    }
    // The place among the waiting requests is taken first, so that a caller who is refused has
    // changed nothing.
    try (ConcurrencyLimit.Place place = enter(patience)) {
      IntentLog.Outcome outcome = controller.log.commit(AuthFilter.caller(context).name(), guarded);
      ObjectNode answer =
          describe(Json.object().put("revision", outcome.intent().revision()), outcome);
      if (patience.isPresent()) {
        ArrayNode behind = behind(outcome.intent().revision(), patience.get());
        answer.set("behind", behind);
        context.status(behind.isEmpty() ? HttpStatus.OK : HttpStatus.ACCEPTED);
      }
      Answers.json(Answers.tagged(context, outcome.intent()), answer);
    }
  }

  /** The switches that lack a revision, after any wait that the request asks for. */
  ArrayNode behind(Context context, long revision) throws InterruptedException {
    Optional<Duration> patience = Requests.patience(context);
    try (ConcurrencyLimit.Place place = enter(patience)) {
      return behind(revision, patience.orElse(Duration.ZERO));
    }
  }

  private ArrayNode behind(long revision, Duration patience) throws InterruptedException {
    return Json.array(
        controller.behind(revision, patience, status -> false).stream()
            .map(
                status ->
                    Json.object()
                        .put("switch", status.device().name())
                        .put("applied_revision", status.appliedRevision())
                        .put(
                            "reason",
                            status
                                .lastError()
                                .orElse(
                                    status.role() == Connection.Role.PRIMARY
                                        ? "it is being written"
                                        : "connecting"))));
  }

  private ConcurrencyLimit.Place enter(Optional<Duration> patience) {
    return patience.isPresent() ? waiting.enter() : () -> {};
  }

  private static ObjectNode describe(ObjectNode json, IntentLog.Outcome outcome) {
    outcome.changes().forEach(json.putArray("changes")::add);
    Topology topology = outcome.intent().topology();
    for (Problem caution :
        Iterables.concat(
            Cautions.about(outcome.intent().policy(), Optional.of(topology)),
            Cautions.about(topology))) {
      json.withArrayProperty("warnings").add(ProblemDocuments.remark(caution));
    }
    return json;
  }

  private static JsonNode plan(Intent present, IntentLog.Outcome outcome) {
    ObjectNode json =
        describe(Json.object().put("dry_run", true).put("revision", present.revision()), outcome);
    ArrayNode switches = json.putArray("switches");
    long lines = 0;
    for (SwitchPlan after : outcome.intent().plan().switches().values()) {
      Optional<SwitchPlan> before =
          Optional.ofNullable(present.plan().switches().get(after.device().name()));
      ObjectNode item = SwitchJson.identity(switches.addObject(), after.device());
      ArrayNode entries = item.putArray("entries");
      Iterables.concat(
              Change.between(before.map(SwitchPlan::entries).orElse(List.of()), after.entries()))
          .forEach(change -> entries.add(change.toString()));
      ArrayNode ports = item.putArray("ports");
      Sets.difference(
              ImmutableSet.copyOf(after.schedules()),
              Set.copyOf(before.map(SwitchPlan::schedules).orElse(List.of())))
          .forEach(schedule -> ports.add(schedule.toString()));
      lines += entries.size() + ports.size();
      if (lines * BYTES_FOR_A_LINE > Heap.bytes() / 2) {
        throw new InvalidInputException(
            List.of(Problem.at("", Heap.tooSmallFor("the list of this dry run's writes"))));
      }
    }
    return json;
  }

  private static void requireMatch(@Nullable String condition, Intent present) {
    String tag = Answers.tag(present);
    if (condition != null
        && Splitter.on(',')
            .trimResults()
            .splitToStream(condition)
            .noneMatch(Set.of("*", tag)::contains)) {
      throw new PreconditionFailedResponse(
          "the policy or the topology has changed since you read it; the ETag is now " + tag);
    }
  }
}
