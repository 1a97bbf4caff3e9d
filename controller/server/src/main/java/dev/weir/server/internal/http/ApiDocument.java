package dev.weir.server.internal.http;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.Resources;
import dev.weir.policy.Words;
import dev.weir.server.RestServer;
import dev.weir.server.internal.json.Json;
import io.javalin.Javalin;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HandlerType;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The OpenAPI document, from which the routes are made, so that neither can have what the other
 * lacks.
 */
public final class ApiDocument {
  public static final String ROOT = "/api/v1";

  /** The request's attribute that holds its operation's id. */
  public static final String OPERATION = "operation";

  public final JsonNode json;

  public ApiDocument() throws IOException {
    var settings =
        org.snakeyaml.engine.v2.api.LoadSettings.builder()
            .setSchema(new org.snakeyaml.engine.v2.schema.CoreSchema())
            .setMaxAliasesForCollections(Integer.MAX_VALUE)
            .build();
    String yaml =
        Resources.toString(Resources.getResource(RestServer.class, "openapi.yaml"), UTF_8);
    json =
        Json.MAPPER.valueToTree(
            new org.snakeyaml.engine.v2.api.Load(settings).loadFromString(yaml));
  }

  /** Gives each operation the handler that has its id. */
  public void install(Javalin app, Map<String, Handler> handlers) {
    Map<String, Handler> left = new HashMap<>(handlers);
    for (Map.Entry<String, JsonNode> path : json.path("paths").properties()) {
      for (Map.Entry<String, JsonNode> method : path.getValue().properties()) {
        if (method.getValue().has("operationId")) {
          String id = method.getValue().path("operationId").asText();
          Handler handler = requireNonNull(left.remove(id), id);
          HandlerType type = HandlerType.valueOf(method.getKey().toUpperCase(Locale.ROOT));
          List<String> known = queryParameters(method.getValue());
          app.addHttpHandler(
              type,
              ROOT + path.getKey(),
              context -> {
                context.attribute(OPERATION, id);
                if (type != HandlerType.GET) {
                  requireKnown(context, known);
                }
                handler.handle(context);
              });
        }
      }
    }
    checkState(left.isEmpty(), "the document lacks %s", left.keySet());
  }

  private List<String> queryParameters(JsonNode operation) {
    return operation
        .path("parameters")
        .valueStream()
        .map(
            parameter ->
                parameter.has("$ref")
                    ? json.at(parameter.path("$ref").asText().substring(1))
                    : parameter)
        .filter(parameter -> parameter.path("in").asText().equals("query"))
        .map(parameter -> parameter.path("name").asText())
        .toList();
  }

  /** A misspelt dry run must not go through as a real change. */
  private static void requireKnown(Context context, List<String> known) {
    for (String name : context.queryParamMap().keySet()) {
      if (!known.contains(name)) {
        throw new BadRequestResponse(
            "unknown parameter " + Words.quote(name) + "; " + Words.advice(name, known));
      }
    }
  }
}
