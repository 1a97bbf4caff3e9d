package dev.weir.pipeline;

import com.google.common.collect.ImmutableMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * One row of a Tofino's fixed tables, by the SDE's names. A value is a Long, a Boolean or a String.
 *
 * @param pipe empty for the whole chip
 * @param key empty for a table that has one row in each pipe
 */
public record Setting(
    String table,
    OptionalInt pipe,
    Map<String, Long> key,
    Optional<String> action,
    Map<String, Object> data) {
  public static final String PORTS = "$PORT";
  public static final String MIRRORS = "$mirror.cfg";

  public Setting {
    key = ImmutableMap.copyOf(key);
    data = ImmutableMap.copyOf(data);
  }

  @Override
  public String toString() {
    return table
        + "["
        + Entry.list(key)
        + "]"
        + (pipe.isPresent() ? " in pipe " + pipe.getAsInt() : "")
        + " -> "
        + action.orElse("")
        + "("
        + Entry.list(data)
        + ")";
  }
}
