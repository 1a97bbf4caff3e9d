package dev.weir.policy.internal.scheme;

import java.util.List;

/**
 * Something that a target lacks.
 *
 * @param key the parameter that asks for it; empty if the scheme as a whole does
 * @param text what follows the target's name in the refusal, as in "has only the guarded variant"
 */
public record TargetLimit(String key, String text) {
  /** A list with this limit if the policy exceeds it, or else an empty list. */
  public static List<TargetLimit> unless(boolean within, String key, String text) {
    return within ? List.of() : List.of(new TargetLimit(key, text));
  }

  /** The pointer to the parameter, given the pointer to its scheme. */
  public String pointer(String scheme) {
    return key.isEmpty() ? scheme : scheme + "/" + key;
  }
}
