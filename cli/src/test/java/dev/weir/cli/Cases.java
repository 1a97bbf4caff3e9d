package dev.weir.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.MoreCollectors;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The small experiments under {@code src/test/resources/cases}. */
final class Cases {
  private Cases() {}

  static Path file(String name) {
    return Invocation.ROOT.resolve("cli/src/test/resources/cases/" + name + ".yaml");
  }

  /** A copy of a case in which some text is replaced. */
  static Path edited(Path folder, String name, String text, String replacement) throws IOException {
    String old = Files.readString(file(name));
    if (!old.contains(text)) {
      throw new AssertionError(name + " has no " + text);
    }
    return Files.writeString(
        Files.createTempFile(folder, "case", ".yaml"), old.replace(text, replacement));
  }

  static JsonNode simulate(String name) throws IOException {
    return simulate(file(name), 1);
  }

  static JsonNode simulate(Path file, int seed) throws IOException {
    return Invocation.of("sim", file, "--json", "--seed", seed).json();
  }

  /** The results of each run of a case that is a sweep. */
  static List<JsonNode> runs(String name) throws IOException {
    return Streams.stream(simulate(name).get("runs")).map(run -> run.get("results")).toList();
  }

  static JsonNode queue(JsonNode results, int port, String name) {
    return Streams.stream(results.get("queues"))
        .filter(
            queue -> queue.get("port").asInt() == port && queue.get("queue").asText().equals(name))
        .collect(MoreCollectors.onlyElement());
  }
}
