package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Users who change the policy over REST at the same time, and what they have been promised. */
final class Editors {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final ImmutableList<String> ADMISSIONS =
      ImmutableList.of("best-effort", "pql", "dynaq", "afd");

  /**
   * The policy, as the test keeps it. Port 2 has the bridge, and the others have the profile that
   * is edited.
   */
  static final class Model {
    final int[] weights = {1, 1, 1};
    final Set<Integer> tenants = new LinkedHashSet<>();
    String admission = "dynaq";

    Policy policy() {
      String text =
          """
          version: 1
          profiles:
            edited:
              buffer: 90KB
              queues: [{name: q0, weight: %d, dscp: 10}, {name: q1, weight: %d, dscp: 20}, {name: q2, weight: %d}]
              admission: %s
              marking: {scheme: mq-ecn, threshold: 30KB}
            bridged: {buffer: 400KB, queues: [{name: only}], admission: dynaq, depth_source: bridge}
          bindings: [{profile: edited}, {profile: bridged, ports: [2]}]
          tenants: %s
          """
              .formatted(
                  weights[0],
                  weights[1],
                  weights[2],
                  admission,
                  tenants.stream()
                      .map(vlan -> "{name: t%d, vlan: [%d]}".formatted(vlan, vlan))
                      .toList());
      return Node.parse("model", text).decode(Policy::read);
    }
  }

  private final URI api;
  private final Map<Long, Consumer<Model>> acknowledged = new ConcurrentSkipListMap<>();
  private final AtomicInteger conflicts = new AtomicInteger();

  Editors(URI api) {
    this.api = api;
  }

  /** Makes one edit, of any kind. */
  void edit(SplittableRandom random) throws Exception {
    int vlan = random.nextInt(1, 5);
    switch (random.nextInt(8)) {
      case 0 ->
          keep(
              call("PUT", "/tenants/t" + vlan, "{vlan: [" + vlan + "]}"),
              model -> model.tenants.add(vlan));
      case 1 -> {
        HttpResponse<String> answer = call("DELETE", "/tenants/t" + vlan, "");
        if (answer.statusCode() != 404) {
          keep(answer, model -> model.tenants.remove(vlan));
        }
      }
      case 2, 3 -> replace(ADMISSIONS.get(random.nextInt(ADMISSIONS.size())));
      case 4 ->
          assertThat(call("PATCH", "/profiles/edited/queues/q0", "{weight: 0}").statusCode())
              .isBetween(400, 422);
      default -> setWeight(random.nextInt(3), random.nextInt(1, 10), "");
    }
  }

  void setWeight(int queue, int weight, String query) throws Exception {
    keep(
        call("PATCH", "/profiles/edited/queues/q" + queue + query, "{weight: " + weight + "}"),
        model -> model.weights[queue] = weight);
  }

  /** Every acknowledged edit, in the order of the revisions that they were given. */
  Model promised() {
    Model model = new Model();
    acknowledged.values().forEach(edit -> edit.accept(model));
    return model;
  }

  Set<Long> revisions() {
    return acknowledged.keySet();
  }

  /** How many edits were refused because another had come between their read and their write. */
  int conflicts() {
    return conflicts.get();
  }

  Policy served() throws Exception {
    return Node.parse("served", call("GET", "/policy", "").body()).decode(Policy::read);
  }

  /** Writes the whole policy back, which would undo any edit made since it was read. */
  private void replace(String admission) throws Exception {
    HttpResponse<String> read = call("GET", "/policy", "");
    JsonNode policy = Json.parse(read.body());
    ((ObjectNode) policy.at("/profiles/edited")).put("admission", admission).remove("interval");
    HttpResponse<String> answer =
        call(
            "PUT",
            "/policy",
            policy.toString(),
            "If-Match",
            read.headers().firstValue("ETag").orElseThrow());
    if (answer.statusCode() == 412) {
      conflicts.incrementAndGet();
    } else {
      keep(answer, model -> model.admission = admission);
    }
  }

  private void keep(HttpResponse<String> answer, Consumer<Model> edit) {
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    JsonNode json = Json.parse(answer.body());
    if (!json.get("changes").isEmpty()) {
      assertThat(acknowledged.put(json.get("revision").asLong(), edit))
          .as("an earlier edit with the revision of %s", json)
          .isNull();
    }
  }

  private HttpResponse<String> call(String method, String path, String body, String... headers)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(api + path))
            .timeout(Fixtures.PATIENCE.multipliedBy(2))
            .header("Content-Type", "application/yaml")
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    return HTTP.send(
        (headers.length == 0 ? request : request.headers(headers)).build(),
        HttpResponse.BodyHandlers.ofString());
  }
}
