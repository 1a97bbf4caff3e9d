package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.Closer;
import com.google.common.net.HostAndPort;
import dev.weir.policy.Heap;
import dev.weir.softswitch.SwitchServer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RestServerTest {
  private static final String SEARCH = "/profiles/tenants/queues/search";

  @AutoClose private SwitchServer device;
  @AutoClose private Controller controller;
  @AutoClose private RestServer rest;

  @BeforeEach
  void start() throws Exception {
    device = Fixtures.embedded(0);
    controller = Fixtures.controller("target: embedded", device.port());
    rest = new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0));
    controller.awaitApplied(Fixtures.PATIENCE);
  }

  private HttpResponse<String> call(String method, String path, String body, String... headers)
      throws Exception {
    return new Api(rest.uri()).call(method, path, body, headers);
  }

  private static JsonNode json(HttpResponse<String> response) throws IOException {
    return new ObjectMapper().readTree(response.body());
  }

  @Test
  void listenerPastTheLimitIsTurnedAwayAndOthersAreStillAnswered() throws Exception {
    try (Closer listeners = Closer.create()) {
      for (int i = 0; i < 100; i++) {
        listeners.register(URI.create(rest.uri() + "/events").toURL().openStream());
      }
      assertThat(call("GET", "/events?limit=1", "").statusCode()).isEqualTo(429);
      assertThat(call("GET", "/policy", "").statusCode()).isEqualTo(200);
    }
  }

  @Test
  void largeBodyGivesBackItsTurnWhetherItIsTakenOrRefused() throws Exception {
    String padding = " ".repeat(70_000);
    // There is a turn for each 256 MiB of heap.
    for (long i = 0; i <= Heap.bytes() >> 28; i++) {
      assertThat(call("PATCH", SEARCH, "{\"weight\": 3" + padding + "}").statusCode())
          .isEqualTo(200);
      assertThat(call("PATCH", SEARCH, "{\"weight\": 0" + padding + "}").statusCode())
          .isEqualTo(400);
    }
  }

  @Test
  void patchedWeightReachesTheSwitchWithoutAPush() throws Exception {
    assertThat(json(call("PATCH", SEARCH, "{\"weight\": 3}")).get("revision").asInt()).isEqualTo(2);
    controller.awaitApplied(Fixtures.PATIENCE);
    // 80 KB less 5 KB of headroom, divided 3 to 1.
    JsonNode queues = json(call("GET", "/switches/s1/ports/1/queues", "")).get("queues");
    assertThat(queues.findValuesAsText("drop_threshold_bytes")).containsExactly("56250", "18750");
    assertThat(queues.findValuesAsText("mark_threshold_bytes")).containsExactly("30000", "30000");
    JsonNode status = json(call("GET", "/switches", "")).get(0);
    assertThat(status.get("pipeline_pushes").asInt()).isOne();
    assertThat(status.get("applied_revision").asInt()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"application/json", "application/yaml"})
  void puttingBackWhatWasReadChangesNothing(String type) throws Exception {
    HttpResponse<String> read = call("GET", "/policy", "", "Accept", type);
    assertThat(read.headers().firstValue("Content-Type").orElseThrow()).startsWith(type);
    HttpResponse<String> put =
        call(
            "PUT",
            "/policy",
            read.body(),
            "If-Match",
            read.headers().firstValue("ETag").orElseThrow());
    assertThat(json(put).get("revision").asInt()).isOne();
  }

  @Test
  void badPolicyNamesTheFieldAndChangesNothing() throws Exception {
    Map<String, String> bad =
        Map.of(
            Fixtures.POLICY.replace("pcp: 2", "weight: -1"),
            "#/profiles/tenants/queues/0/weight",
            Fixtures.POLICY + "bindings: [{profile: tenants, switches: [s9]}]",
            "#/bindings/0/switches");
    for (Map.Entry<String, String> attempt : bad.entrySet()) {
      HttpResponse<String> response = call("PUT", "/policy", attempt.getKey());
      assertThat(response.statusCode()).isEqualTo(400);
      assertThat(response.headers().firstValue("Content-Type").orElseThrow())
          .startsWith("application/problem+json");
      assertThat(json(response).at("/errors/0/pointer").asText()).isEqualTo(attempt.getValue());
      assertThat(json(response).at("/errors/0/line").asInt()).isPositive();
    }
    assertThat(controller.intent().revision()).isOne();
  }

  @ParameterizedTest
  @CsvSource({
    "PATCH, /profiles/tenants/queues/search, '{weight: 2}', If-Match, '\"7\"', 412",
    "PATCH, /profiles/tenants/queues/search, '{weight: 2}', Origin, http://example.org, 403",
    "PATCH, /profiles/tenants/queues/search?dryrun=true, '{weight: 2}', Accept, */*, 400",
    "PATCH, /profiles/tenants/queues/search, '{wieght: 2}', Accept, */*, 400",
    "PATCH, /profiles/tenants/queues/search, '[2]', Accept, */*, 400",
    "PATCH, /profiles/tenants/queues/backup, '{dscp: 10}', Accept, */*, 400",
    "PATCH, /profiles/tenants/queues/nobody, '{weight: 2}', Accept, */*, 404",
    "PUT, /policy, '', Accept, */*, 400",
    "DELETE, /policy, '', Accept, */*, 405",
    "GET, /switches/s1/ports/99/queues, '', Accept, */*, 404",
    "GET, /nothing, '', Accept, */*, 404",
  })
  void refusedRequestIsAProblemDocument(
      String method, String path, String body, String header, String value, int status)
      throws Exception {
    HttpResponse<String> response = call(method, path, body, header, value);
    assertThat(response.statusCode()).isEqualTo(status);
    assertThat(json(response).get("status").asInt()).isEqualTo(status);
    assertThat(controller.intent().revision()).isOne();
  }

  @Test
  void tenantsAreAddedChangedAndRemoved() throws Exception {
    call("PUT", "/tenants/red", "{source: 10.1.0.0/16, weight: 3, cap: 1G}");
    assertThat(
            json(call("PUT", "/tenants/blue", "{source: 10.1.0.0/16}"))
                .at("/errors/0/pointer")
                .asText())
        .isEqualTo("#/source");
    assertThat(call("PUT", "/tenants/%3D1+1", "{vlan: 4}").statusCode()).isEqualTo(400);
    assertThat(
            json(call("PATCH", "/tenants/red", "{\"cap\": null, \"vlan\": 9}"))
                .at("/warnings/0/detail")
                .asText())
        .contains("no effect");
    assertThat(json(call("GET", "/tenants", "")).toString())
        .isEqualTo("[{\"name\":\"red\",\"source\":[\"10.1.0.0/16\"],\"vlan\":[9],\"weight\":3}]");
    assertThat(call("DELETE", "/tenants/red", "").statusCode()).isEqualTo(200);
    assertThat(call("PATCH", "/tenants/red", "{weight: 2}").statusCode()).isEqualTo(404);
  }

  @Test
  void thousandTenantsFitOnEveryPort() throws Exception {
    IntFunction<String> policy =
        count ->
            Fixtures.POLICY.replace("dynaq", "afd")
                + "tenants: "
                + IntStream.rangeClosed(1, count)
                    .mapToObj(i -> "{name: t%d, vlan: %d}".formatted(i, i))
                    .toList();
    assertThat(call("PUT", "/policy", policy.apply(1024)).statusCode()).isEqualTo(200);
    controller.awaitApplied(Fixtures.PATIENCE);
    assertThat(call("PUT", "/policy", policy.apply(1025)).body()).contains("has room for 65600");
  }

  @Test
  void dryRunGivesThePlanAndChangesNothing() throws Exception {
    JsonNode plan = json(call("PATCH", SEARCH + "?dry_run=true", "weight: 2")).at("/switches/0");
    assertThat(plan.get("ports").get(0).asText()).isEqualTo("port 1 at 50Mbps, dwrr: 3028B, 1514B");
    assertThat(plan.get("entries").toString()).contains("modify weir_ports[port=1]");
    assertThat(controller.intent().revision()).isOne();
  }
}
