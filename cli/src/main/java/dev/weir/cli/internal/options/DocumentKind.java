package dev.weir.cli.internal.options;

import dev.weir.policy.Node;
import dev.weir.policy.Topology;
import java.util.Optional;
import java.util.stream.Stream;

/** What a YAML or JSON file is meant as, going by its keys. */
public enum DocumentKind {
  POLICY,
  TOPOLOGY,
  EXPERIMENT;

  public static Optional<DocumentKind> of(Node root) {
    if (Topology.isMeant(root)
        && !hasAny(root, "profiles", "bindings", "policy", "traffic", "duration")) {
      return Optional.of(TOPOLOGY);
    } else if (hasAny(root, "topology", "policy", "traffic", "duration")) {
      return Optional.of(EXPERIMENT);
    }
    // If the key that identifies the kind is misspelt, that kind's reader will say so.
    return hasAny(root, "profiles", "bindings", "tenants") || root.resembles("profiles")
        ? Optional.of(POLICY)
        : Topology.KEYS.stream().anyMatch(root::resembles)
            ? Optional.of(TOPOLOGY)
            : Optional.empty();
  }

  private static boolean hasAny(Node root, String... keys) {
    return Stream.of(keys).anyMatch(key -> root.get(key).isPresent());
  }
}
