package dev.weir.simulator.internal.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.hash.Hashing;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.OutputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A folder of runs' results, each named by a hash of its experiment and by the build that ran it.
 */
public record KeptRuns(Path folder) {
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final int FORMAT = 1;
  private static final int HASH_DIGITS = 32;

  /** Release 0.1.0 left the build out of the name. */
  private static final Pattern NAME =
      Pattern.compile(
          "\\p{XDigit}{" + HASH_DIGITS + "}(-\\p{XDigit}{" + BuildId.DIGITS + "})?\\.json");

  /** The result that this build has kept. A damaged file counts as missing. */
  public Optional<JsonNode> find(Experiment experiment) {
    try {
      return Optional.of(MAPPER.readTree(Files.readString(fileOf(experiment))))
          .filter(kept -> kept.path("version").asInt() == FORMAT)
          .map(kept -> kept.path("results"))
          .filter(JsonNode::isObject);
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  public boolean has(Experiment experiment) {
    return Files.exists(fileOf(experiment));
  }

  public void keep(Experiment experiment, JsonNode results) throws IOException {
    Path partial = Files.createTempFile(folder, "run", ".partial");
    OutputFile.write(
        partial,
        MAPPER.createObjectNode().put("version", FORMAT).set("results", results).toString());
    Files.move(partial, fileOf(experiment), StandardCopyOption.ATOMIC_MOVE);
  }

  public long countOfOtherBuilds() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> String.valueOf(file.getFileName()))
          .filter(name -> NAME.matcher(name).matches() && !name.endsWith(ownEnding()))
          .count();
    }
  }

  private Path fileOf(Experiment experiment) {
    String hash = Hashing.sha256().hashString(experiment.toString(), UTF_8).toString();
    return folder.resolve(hash.substring(0, HASH_DIGITS) + ownEnding());
  }

  private static String ownEnding() {
    return "-" + BuildId.own() + ".json";
  }
}
