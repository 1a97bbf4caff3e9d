package dev.weir.softswitch.internal.program;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A program's actions, by id. */
public final class Actions {
  /** An action's name, where its parameters lie in an entry's data, and what it does. */
  public record Action(String name, List<Field> parameters, JsonNode primitives) {}

  private final Map<Integer, Action> declared = new HashMap<>();

  public Actions(JsonNode program) {
    program
        .required("actions")
        .forEach(action -> declared.put(action.required("id").asInt(), read(action)));
  }

  public Action get(int id) {
    return Refusal.named(declared, "action", id);
  }

  private static Action read(JsonNode json) {
    List<Field> parameters = new ArrayList<>();
    int slot = 0;
    for (JsonNode parameter : json.required("runtime_data")) {
      parameters.add(
          new Field(slot, Layout.checkWidth(parameter.required("bitwidth").asInt()), false));
      slot += parameters.get(parameters.size() - 1).words();
    }
    return new Action(json.required("name").asText(), parameters, json.required("primitives"));
  }
}
