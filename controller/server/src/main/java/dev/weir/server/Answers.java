package dev.weir.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Strings;
import dev.weir.policy.Yaml;
import io.javalin.http.Context;

/** Writes response bodies. */
final class Answers {
  private Answers() {}

  static String tag(Intent intent) {
    return "\"" + intent.revision() + "\"";
  }

  static Context tagged(Context context, Intent intent) {
    return context.header("ETag", tag(intent));
  }

  static void json(Context context, JsonNode body) {
    context.contentType("application/json").result((body.toPrettyString() + "\n").getBytes(UTF_8));
  }

  /** As YAML if the caller asks for that. */
  static void jsonOrYaml(Context context, JsonNode body) {
    context.header("Vary", "Accept");
    if (Strings.nullToEmpty(context.header("Accept")).contains("yaml")) {
      context.contentType("application/yaml").result(Yaml.of(body).getBytes(UTF_8));
    } else {
      json(context, body);
    }
  }
}
