package dev.weir.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Strings;
import dev.weir.policy.Yaml;
import dev.weir.server.Intent;
import io.javalin.http.Context;

/** Writes response bodies. */
public final class Answers {
  private Answers() {}

  public static String tag(Intent intent) {
    return "\"" + intent.revision() + "\"";
  }

  public static Context tagged(Context context, Intent intent) {
    return context.header("ETag", tag(intent));
  }

  public static void json(Context context, JsonNode body) {
    context.contentType("application/json").result((body.toPrettyString() + "\n").getBytes(UTF_8));
  }

  /** As YAML if the caller asks for that. */
  public static void jsonOrYaml(Context context, JsonNode body) {
    context.header("Vary", "Accept");
    if (Strings.nullToEmpty(context.header("Accept")).contains("yaml")) {
      context.contentType("application/yaml").result(Yaml.of(body).getBytes(UTF_8));
    } else {
      json(context, body);
    }
  }
}
