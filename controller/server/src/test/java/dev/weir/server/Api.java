package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import dev.weir.server.internal.http.ApiDocument;
import dev.weir.server.internal.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Locale;
import java.util.Map;

/** A client that fails the test if an answer is not as the OpenAPI document says. */
record Api(URI root) {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  static final JsonNode DOCUMENT = document();

  HttpResponse<String> call(String method, String path, String body, String... headers)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(root + path).normalize())
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .header("Content-Type", "application/x-www-form-urlencoded");
    HttpResponse<String> response =
        HTTP.send(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofString());
    for (Map.Entry<String, JsonNode> route : DOCUMENT.get("paths").properties()) {
      JsonNode operation = route.getValue().path(method.toLowerCase(Locale.ROOT));
      if (path.replaceFirst("\\?.*", "").matches(route.getKey().replaceAll("\\{\\w+}", "[^/]+"))
          && operation.isObject()) {
        check(operation, response);
      }
    }
    return response;
  }

  JsonNode get(String path, String... headers) throws Exception {
    HttpResponse<String> response = call("GET", path, "", headers);
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return Json.parse(response.body());
  }

  private static void check(JsonNode operation, HttpResponse<String> response) {
    String type = response.headers().firstValue("Content-Type").orElse("").replaceFirst(";.*", "");
    JsonNode content =
        operation.path("responses").path("" + response.statusCode()).path("content").path(type);
    assertThat(content.isObject())
        .as("the document has %s as %s: %s", response, type, response.body())
        .isTrue();
    if (type.endsWith("json")) {
      ObjectNode schema = content.get("schema").deepCopy();
      schema.set("components", DOCUMENT.get("components"));
      assertThat(
              JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012)
                  .getSchema(schema)
                  .validate(Json.parse(response.body())))
          .as(response.body())
          .isEmpty();
    }
  }

  private static JsonNode document() {
    try {
      return new ApiDocument().json;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
