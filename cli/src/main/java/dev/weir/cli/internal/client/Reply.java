package dev.weir.cli.internal.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import dev.weir.cli.internal.render.Printable;
import java.util.List;

/** A part of the controller's answer. Every text that it returns is safe to print. */
record Reply(JsonNode json) {
  Reply get(String key) {
    return new Reply(json.path(key));
  }

  boolean has(String key) {
    return json.hasNonNull(key);
  }

  /** Empty for a null. */
  String text() {
    return Printable.line(json.asText(""));
  }

  String text(String key) {
    return get(key).text();
  }

  long whole(String key) {
    return json.path(key).asLong();
  }

  double number(String key) {
    return json.path(key).asDouble();
  }

  List<Reply> items() {
    return Streams.stream(json).map(Reply::new).toList();
  }

  List<Reply> items(String key) {
    return get(key).items();
  }

  List<String> texts(String key) {
    return items(key).stream().map(Reply::text).toList();
  }

  String toJson() {
    return Printable.document(json.toPrettyString()) + "\n";
  }
}
