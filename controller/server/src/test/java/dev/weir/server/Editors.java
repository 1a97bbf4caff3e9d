package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Stopwatch;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimap;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.server.internal.json.Json;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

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

  private static final Pattern IN_DOUBT =
      Pattern.compile("may or may not have taken revision (\\d+)");

  private final Deployment deployment;

  /**
   * The edits that etcd may have taken, by revision, though their editors were told of a failure.
   */
  private final Multimap<Long, Consumer<Model>> inDoubt =
      Multimaps.synchronizedMultimap(ArrayListMultimap.create());

  private final Map<Long, Consumer<Model>> acknowledged = new ConcurrentSkipListMap<>();
  private final AtomicInteger conflicts = new AtomicInteger();

  Editors(Deployment deployment) {
    this.deployment = deployment;
  }

  /** Makes one edit, of any kind. */
  void edit(SplittableRandom random) throws Exception {
    int vlan = random.nextInt(1, 5);
    switch (random.nextInt(8)) {
      case 0 ->
          change(
              model -> model.tenants.add(vlan),
              200,
              "PUT",
              "/tenants/t" + vlan,
              "{vlan: [" + vlan + "]}");
      case 1 -> change(model -> model.tenants.remove(vlan), 404, "DELETE", "/tenants/t" + vlan, "");
      case 2, 3 -> replace(ADMISSIONS.get(random.nextInt(ADMISSIONS.size())));
      case 4 ->
          assertThat(
                  call(model -> {}, "PATCH", "/profiles/edited/queues/q0", "{weight: 0}")
                      .statusCode())
              .isBetween(400, 422);
      default -> setWeight(random.nextInt(3), random.nextInt(1, 10), "");
    }
  }

  void setWeight(int queue, int weight, String query) throws Exception {
    change(
        model -> model.weights[queue] = weight,
        200,
        "PATCH",
        "/profiles/edited/queues/q" + queue + query,
        "{weight: " + weight + "}");
  }

  /**
   * Each policy that the answers allow: every acknowledged edit, in the order of the revisions that
   * they were given, and any one edit that is in doubt for a revision that no other was given.
   */
  List<Model> promised() {
    List<List<Consumer<Model>>> choices = new ArrayList<>();
    for (long revision : new TreeSet<>(Sets.union(acknowledged.keySet(), inDoubt.keySet()))) {
      choices.add(
          acknowledged.containsKey(revision)
              ? List.of(acknowledged.get(revision))
              : ImmutableList.<Consumer<Model>>builder()
                  .addAll(inDoubt.get(revision))
                  .add(model -> {})
                  .build());
    }
    return Lists.transform(
        Lists.cartesianProduct(choices),
        edits -> {
          Model model = new Model();
          edits.forEach(edit -> edit.accept(model));
          return model;
        });
  }

  Set<Long> revisions() {
    return acknowledged.keySet();
  }

  Set<Long> inDoubt() {
    return inDoubt.keySet();
  }

  /** How many edits were refused because another had come between their read and their write. */
  int conflicts() {
    return conflicts.get();
  }

  Policy served() throws Exception {
    return Node.parse("served", call(model -> {}, "GET", "/policy", "").body())
        .decode(Policy::read);
  }

  /** Writes the whole policy back, which would undo any edit made since it was read. */
  private void replace(String admission) throws Exception {
    HttpResponse<String> read = call(model -> {}, "GET", "/policy", "");
    JsonNode policy = Json.parse(read.body());
    ((ObjectNode) policy.at("/profiles/edited")).put("admission", admission).remove("interval");
    String tag = read.headers().firstValue("ETag").orElseThrow();
    if (!change(
        model -> model.admission = admission,
        412,
        "PUT",
        "/policy",
        policy.toString(),
        "If-Match",
        tag)) {
      conflicts.incrementAndGet();
    }
  }

  /** False if it was refused, with the one status that it may be refused with. */
  private boolean change(
      Consumer<Model> edit, int refusal, String method, String path, String body, String... headers)
      throws Exception {
    HttpResponse<String> answer = call(edit, method, path, body, headers);
    assertThat(answer.statusCode()).as(answer.body()).isIn(200, refusal);
    if (answer.statusCode() == 200) {
      keep(answer, edit);
    }
    return answer.statusCode() == 200;
  }

  private void keep(HttpResponse<String> answer, Consumer<Model> edit) {
    JsonNode json = Json.parse(answer.body());
    if (!json.get("changes").isEmpty()) {
      assertThat(acknowledged.put(json.get("revision").asLong(), edit))
          .as("an earlier edit with the revision of %s", json)
          .isNull();
    }
  }

  /** Tries again for as long as the store is away. */
  private HttpResponse<String> call(
      Consumer<Model> edit, String method, String path, String body, String... headers)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder()
            .timeout(Fixtures.PATIENCE.multipliedBy(2))
            .header("Content-Type", "application/yaml")
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    if (headers.length > 0) {
      request.headers(headers);
    }
    Stopwatch trying = Stopwatch.createStarted();
    while (true) {
      HttpResponse<String> answer = deployment.send(HTTP, path, request);
      if (answer.statusCode() != 503 || trying.elapsed().compareTo(Fixtures.PATIENCE) > 0) {
        return answer;
      }
      Matcher doubt = IN_DOUBT.matcher(answer.body());
      if (doubt.find()) {
        inDoubt.put(Long.valueOf(doubt.group(1)), edit);
      }
      Thread.sleep(200);
    }
  }
}
