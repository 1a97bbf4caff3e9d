package dev.weir.softswitch.internal.program;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds the metadata that only one method uses, as is true of most of p4c's temporaries. It can
 * live in the method's local variables, and need not be cleared, stored or carried through a queue.
 */
public final class Uses {
  static final String STANDARD = "standard_metadata";

  private static final Object EVERYWHERE = new Object();

  /** The sections that only declare, and those that are gone through part by part. */
  private static final ImmutableSet<String> ELSEWHERE =
      ImmutableSet.of("headers", "header_types", "field_aliases", "actions", "pipelines");

  private final Map<List<String>, Object> users = new HashMap<>();
  private final Set<String> takenWhole = new HashSet<>();

  public Uses(JsonNode program, List<ControlFlow> flows) {
    program
        .propertyStream()
        .filter(section -> !ELSEWHERE.contains(section.getKey()))
        .forEach(section -> note(section.getValue(), EVERYWHERE));
    for (JsonNode alias : program.path("field_aliases")) {
      if (!alias.path(1).path(0).asText().equals(STANDARD)) {
        note(alias, EVERYWHERE);
      }
    }
    for (ControlFlow flow : flows) {
      note(ControlFlow.pipeline(program, flow.name).path("action_profiles"), EVERYWHERE);
      for (ControlFlow.Span part : flow.parts) {
        Object user = List.of(flow, part);
        for (JsonNode node : flow.nodes.subList(part.start(), part.end())) {
          flow.inlined(node).forEach(code -> note(code, user));
          flow.bodies(node).forEach(code -> note(code, flow.callsOut(node) ? EVERYWHERE : user));
        }
      }
    }
  }

  boolean isLocal(String header, String field) {
    return !header.equals(STANDARD)
        && !takenWhole.contains(header)
        && !EVERYWHERE.equals(users.get(List.of(header, field)));
  }

  boolean isUsed(String header, String field) {
    return takenWhole.contains(header) || users.containsKey(List.of(header, field));
  }

  private void note(JsonNode json, Object user) {
    if (json.path("op").asText().equals("mark_to_drop")) {
      // mark_to_drop names the standard metadata, but reads none of it.
      return;
    } else if (json.isArray()
        && json.size() == 2
        && json.get(0).isTextual()
        && json.get(1).isTextual()) {
      users.merge(
          List.of(json.get(0).asText(), json.get(1).asText()),
          user,
          (first, second) -> first.equals(second) ? first : EVERYWHERE);
    } else if (json.path("value").isTextual()
        && Set.of("header", "regular").contains(json.path("type").asText())) {
      takenWhole.add(json.get("value").asText());
    }
    json.forEach(child -> note(child, user));
  }
}
