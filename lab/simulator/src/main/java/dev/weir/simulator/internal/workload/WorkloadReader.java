package dev.weir.simulator.internal.workload;

import dev.weir.policy.Node;
import dev.weir.policy.Text;
import dev.weir.policy.Words;
import dev.weir.simulator.Workload;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Reads a traffic entry's {@code workload}: a built-in name, a file, or a map that says how to read
 * one.
 */
public final class WorkloadReader {
  private WorkloadReader() {}

  public static Optional<Workload> read(Node node) {
    if (node.isMap()) {
      node.hasKeys("file", "unit", "interpolation");
    }
    Node named = node.isMap() ? node.get("file").required() : node;
    Optional<Workload> builtIn =
        node.isMap() ? Optional.empty() : node.text().flatMap(Workload::builtIn);
    Optional<Long> unit = node.get("unit").as(Workload::parseUnit);
    Optional<Workload.Interpolation> interpolation =
        node.get("interpolation").choice(Workload.Interpolation.class);
    return builtIn.or(
        () ->
            named
                .path()
                .filter(file -> exists(named, file))
                .flatMap(
                    file ->
                        named.check(
                            () -> Workload.read(file, Text.read(file), unit, interpolation))));
  }

  private static boolean exists(Node node, Path file) {
    String text = node.text().orElse("");
    if (!Files.exists(file)) {
      node.refuse(
          "there is no file "
              + Words.quote(text)
              + " relative to this one, and no such workload is built in; "
              + Words.advice(text, Workload.BUILT_IN.keySet()));
    }
    return Files.exists(file);
  }
}
