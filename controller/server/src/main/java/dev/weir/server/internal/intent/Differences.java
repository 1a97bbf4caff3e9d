package dev.weir.server.internal.intent;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Ascii;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import dev.weir.policy.Yaml;
import dev.weir.server.Intent;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Says what has changed between two documents, a line for each value. */
final class Differences {
  private static final int MAX_LINES = 100;
  private static final int MAX_VALUE = 200;

  private final List<String> lines = new ArrayList<>();

  private Differences() {}

  static List<String> between(Intent before, Intent after) {
    Differences found = new Differences();
    if (!before.policy().equals(after.policy())) {
      found.compare("", before.policy().toJson(), after.policy().toJson());
    }
    if (!before.topology().equals(after.topology())) {
      found.compare("topology", before.topology().toJson(), after.topology().toJson());
    }
    List<String> shown =
        new ArrayList<>(found.lines.subList(0, Math.min(MAX_LINES, found.lines.size())));
    if (found.lines.size() > MAX_LINES) {
      shown.add("and " + (found.lines.size() - MAX_LINES) + " more");
    }
    return shown;
  }

  private void compare(String path, JsonNode before, JsonNode after) {
    if (before.equals(after)) {
      return;
    }
    Optional<Map<String, JsonNode>> old = members(before);
    Optional<Map<String, JsonNode>> fresh = members(after);
    if (old.isEmpty() || fresh.isEmpty() || before.isArray() != after.isArray()) {
      lines.add(path + ": " + show(before) + " -> " + show(after));
      return;
    }
    for (String key : Sets.union(old.get().keySet(), fresh.get().keySet())) {
      String place = path.isEmpty() ? key : path + "." + key;
      JsonNode was = old.get().get(key);
      JsonNode is = fresh.get().get(key);
      if (was != null && is != null) {
        compare(place, was, is);
      } else {
        lines.add(place + (is == null ? ": removed" : ": added " + show(is)));
      }
    }
    List<String> oldOrder =
        List.copyOf(Sets.intersection(old.get().keySet(), fresh.get().keySet()));
    List<String> newOrder =
        List.copyOf(Sets.intersection(fresh.get().keySet(), old.get().keySet()));
    if (before.isArray() && !oldOrder.equals(newOrder)) {
      lines.add(
          path
              + ": now in the order "
              + Ascii.truncate(fresh.get().keySet().toString(), MAX_VALUE, "..."));
    }
  }

  /** A map's fields, or a list's items by their names. Empty for what is compared whole. */
  private static Optional<Map<String, JsonNode>> members(JsonNode node) {
    Map<String, JsonNode> members = new LinkedHashMap<>();
    node.properties().forEach(field -> members.put(field.getKey(), field.getValue()));
    if (node.isArray()) {
      // A switch's ports are names and ranges, and maps where they have a speed or a FEC.
      boolean ports = Streams.stream(node).anyMatch(item -> item.has("port"));
      for (JsonNode item : node) {
        if (item.has("name")) {
          members.put(item.get("name").asText(), item);
        } else if (item.has("a")) {
          members.put(item.get("a").asText() + "-" + item.path("b").asText(), item);
        } else if (ports) {
          members.put((item.isObject() ? item.path("port") : item).asText(), item);
        } else {
          return Optional.empty();
        }
      }
    }
    return node.isContainerNode() ? Optional.of(members) : Optional.empty();
  }

  private static String show(JsonNode value) {
    return Ascii.truncate(Yaml.flow(value), MAX_VALUE, "...");
  }
}
