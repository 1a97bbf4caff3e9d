package dev.weir.policy.internal.scheme;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.policy.Durations;
import dev.weir.policy.Words;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** A scheme with its parameters, as a profile names it. */
public interface Scheme {
  /**
   * Each key that the scheme takes, with its value, which is an {@link Optional} if it may be left
   * out. The reader refuses any other key and the writer writes all of these, so no parameter can
   * be accepted and then lost.
   */
  default Map<String, Object> parameters() {
    return Map.of();
  }

  default void writeParameters(ObjectNode json) {
    parameters().forEach((key, value) -> write(key, value, json));
  }

  private static void write(String key, Object value, ObjectNode json) {
    if (value instanceof Optional<?> optional) {
      optional.ifPresent(present -> write(key, present, json));
    } else if (value instanceof Double number) {
      json.put(key, number);
    } else if (value instanceof Boolean flag) {
      json.put(key, flag);
    } else if (value instanceof Enum<?> choice) {
      json.put(key, Words.of(choice));
    } else if (value instanceof Duration time) {
      json.put(key, Durations.format(time));
    } else {
      json.put(key, value.toString());
    }
  }
}
