package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.net.HostAndPort;
import dev.weir.server.internal.json.Json;
import dev.weir.softswitch.SwitchServer;
import java.net.InetAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Revisions, the topology, waits and events, over REST. */
class HistoryTest {
  private static final String SEARCH = "/profiles/tenants/queues/search";

  @AutoClose private SwitchServer device;
  @AutoClose private Controller controller;
  @AutoClose private RestServer rest;
  private Api api;

  @BeforeEach
  void start() throws Exception {
    device = Fixtures.embedded(0);
    controller = Fixtures.controller("target: embedded", device.port());
    rest = new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0));
    api = new Api(rest.uri());
    controller.awaitApplied(Fixtures.PATIENCE);
  }

  @Test
  void eachRevisionSaysWhoChangedWhatAndCanBeRestored() throws Exception {
    JsonNode first = api.get("/policy");
    api.call("PATCH", SEARCH, "weight: 3");
    api.call("PUT", "/tenants/red", "vlan: 7");
    JsonNode history = api.get("/revisions");
    assertThat(history.findValuesAsText("revision")).containsExactly("3", "2", "1");
    assertThat(history.at("/1/author").asText()).isEqualTo("127.0.0.1");
    assertThat(history.at("/1/changes").toString())
        .isEqualTo("[\"profiles.tenants.queues.search.weight: 1 -> 3\"]");
    assertThat(api.get("/revisions?before=3&limit=1").findValuesAsText("revision"))
        .containsExactly("2");
    assertThat(api.call("POST", "/revisions/1/restore?wait=60s", "").body())
        .contains("\"revision\" : 4", "tenants: removed");
    assertThat(api.get("/policy"))
        .isEqualTo(first)
        .isEqualTo(api.get("/revisions/4").get("policy"));
    assertThat(controller.status("s1").appliedRevision()).isEqualTo(4);
  }

  @Test
  void deadOrSilentSwitchIsNamedAndHoldsUpNoOther() throws Exception {
    try (java.net.ServerSocket silent =
        new java.net.ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      api.call(
          "PUT",
          "/switches/silent",
          "{target: embedded, address: '127.0.0.1:%d'}".formatted(silent.getLocalPort()));
      api.call(
          "PUT",
          "/switches/dead",
          "{target: embedded, address: '127.0.0.1:%d'}".formatted(Fixtures.freePort()));
      assertThat(api.call("PATCH", SEARCH + "?wait=1ms", "weight: 3").statusCode()).isEqualTo(202);
      await()
          .until(
              () ->
                  controller.status("s1").appliedRevision() == 4
                      && controller.status("dead").lastError().isPresent());
      JsonNode behind = api.get("/revisions/4?wait=1ms").get("behind");
      assertThat(behind.findValuesAsText("switch")).containsExactly("silent", "dead");
      assertThat(behind.at("/1/reason").asText()).contains("is the switch running?");
      JsonNode ports = api.get("/ports?limit=3");
      assertThat(ports.get("ports").findValuesAsText("switch")).containsExactly("s1", "s1", "s1");
      assertThat(ports.get("unread").findValuesAsText("switch")).containsExactly("silent", "dead");
      assertThat(api.call("GET", "/switches/dead/ports/1/queues", "").statusCode()).isEqualTo(503);
    }
  }

  @Test
  void switchIsAddedAndRemovedWhileTheOthersStayConnected() throws Exception {
    try (SwitchServer second = Fixtures.embedded(0)) {
      String body =
          "{target: embedded, device_id: 1, address: '127.0.0.1:%d'}".formatted(second.port());
      assertThat(api.call("PUT", "/switches/s2?dry_run=true", body).body())
          .contains("topology.switches.s2: added", "insert weir_ports");
      assertThat(api.call("PUT", "/switches/s2?wait=60s", body).statusCode()).isEqualTo(200);
      assertThat(api.get("/switches").findValuesAsText("pipeline_pushes"))
          .containsExactly("1", "1");
      assertThat(api.call("PUT", "/switches/s3", body).body())
          .contains("already belongs to", "#/address");
      api.call("PUT", "/policy", Fixtures.POLICY + "bindings: [{profile: tenants, switches: s2}]");
      assertThat(api.call("DELETE", "/switches/s2", "").statusCode()).isEqualTo(409);
      assertThat(api.call("DELETE", "/switches/s1", "").body())
          .contains("topology.hosts.h1: removed");
      assertThat(api.get("/topology").get("switches").findValuesAsText("name"))
          .containsExactly("s2");
    }
  }

  @Test
  void puttingBackTheTopologyThatWasReadChangesNothing() throws Exception {
    String yaml = api.call("GET", "/topology", "", "Accept", "application/yaml").body();
    assertThat(
            Json.parse(api.call("PUT", "/topology", yaml, "If-Match", "\"1\"").body())
                .get("revision")
                .asInt())
        .isOne();
  }

  @Test
  void ofConcurrentEditsOfOneRevisionOnlyOneWins() {
    List<CompletableFuture<Integer>> edits =
        IntStream.range(2, 10)
            .mapToObj(
                weight ->
                    CompletableFuture.supplyAsync(
                        () ->
                            org.junit.jupiter.api.Assertions.assertDoesNotThrow(
                                () ->
                                    api.call(
                                            "PATCH",
                                            SEARCH,
                                            "weight: " + weight,
                                            "If-Match",
                                            "\"1\"")
                                        .statusCode()),
                        task -> new Thread(task).start()))
            .toList();
    assertThat(edits.stream().map(CompletableFuture::join))
        .containsOnly(200, 412)
        .containsOnlyOnce(200);
  }

  @Test
  void eventsGoOnFromTheLastThatWasHeard() throws Exception {
    api.call("PATCH", SEARCH, "weight: 3");
    api.call("PATCH", SEARCH + "?wait=60s", "weight: 4");
    HttpResponse<Stream<String>> stream =
        HttpClient.newHttpClient()
            .send(
                HttpRequest.newBuilder(URI.create(rest.uri() + "/events?limit=4"))
                    .header("Last-Event-ID", "1")
                    .build(),
                HttpResponse.BodyHandlers.ofLines());
    api.call("PATCH", SEARCH, "weight: 5");
    List<String> lines = stream.body().toList();
    assertThat(lines).containsSubsequence("id: 2", "id: 3", "event: switch");
    assertThat(
            lines.stream()
                .filter(line -> line.startsWith("data: "))
                .skip(3)
                .findFirst()
                .orElseThrow())
        .containsAnyOf("weight: 4 -> 5", "\"applied_revision\":4");
  }

  @ParameterizedTest
  @CsvSource({
    "GET, /revisions/9, 404",
    "GET, /revisions/x, 400",
    "GET, /revisions?limit=0, 400",
    "GET, /revisions/1?wait=2h, 400",
    "GET, /revisions/1?wait=5, 400",
    "GET, /ports?switch=s9, 404",
    "POST, /revisions/1/restore?dry_run=true&dry_run=false, 400",
    "DELETE, /switches/s9, 404",
    "PUT, /switches/%3Cimg%3E, 400",
    "GET, /../../assets/nothing.js, 404",
  })
  void wrongRequestChangesNothing(String method, String path, int status) throws Exception {
    assertThat(
            api.call(method, path, method.equals("PUT") ? "address: '127.0.0.1:1'" : "")
                .statusCode())
        .isEqualTo(status);
    assertThat(controller.intent().revision()).isOne();
  }

  @ParameterizedTest
  @ValueSource(strings = {"<img src=x onerror=alert(1)>", "=1+1", "@SUM(1)", "-1", "a\\\"} 1\\n"})
  void nameThatAPageOrASpreadsheetWouldRunIsRefused(String name) throws Exception {
    assertThat(api.call("PATCH", SEARCH, "{\"name\": \"" + name + "\"}").body())
        .contains("#/name", "will not do");
  }

  /** The reader lists the keys that it knows when it meets one that is like none of them. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Policy | policy | {?}
          Profile | policy | {profiles: {p: {?}}}
          Queue | policy | {profiles: {p: {queues: {?}}}}
          Admission | policy | {profiles: {p: {admission: {?}}}}
          Marking | policy | {profiles: {p: {marking: {scheme: tcn, ?}}}}
          Notification | policy | {profiles: {p: {notification: {scheme: qcn, ?}}}}
          Pias | policy | {profiles: {p: {pias: {?}}}}
          Binding | policy | {bindings: {?}}
          Tenant | policy | {tenants: {?}}
          Switch | topology | {switches: [{?}]}
          Scheduler | topology | {switches: [{scheduler: {?}}]}
          Host | topology | {hosts: [{?}]}
          Link | topology | {links: [{?}]}
          PortMode | topology | {switches: [{ports: [{?}]}]}
          """)
  void documentHasTheKeysThatTheReaderKnows(String schema, String route, String body)
      throws Exception {
    String refusal = api.call("PUT", "/" + route, body.replace("?", "zzzzzzzzzz: 1")).body();
    Matcher known =
        Pattern.compile("zzzzzzzzzz\\\\\"; the choices are ([\\w, ]+)").matcher(refusal);
    assertThat(known.find()).as(refusal).isTrue();
    assertThat(Api.DOCUMENT.at("/components/schemas/" + schema + "/properties").fieldNames())
        .toIterable()
        .containsExactlyInAnyOrder(known.group(1).split(", "));
  }
}
