package dev.weir.policy.internal.scheme;

import com.google.common.collect.ImmutableMap;

/** An action of the P4 program, by its {@code @name}, with its arguments. */
public record Action(String name, ImmutableMap<String, Long> arguments) {
  public static Action named(String name) {
    return new Action(name, ImmutableMap.of());
  }

  public Action with(String parameter, long value) {
    return new Action(
        name,
        ImmutableMap.<String, Long>builder()
            .putAll(arguments)
            .put(parameter, value)
            .buildOrThrow());
  }
}
