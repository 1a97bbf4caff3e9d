package dev.weir.server.internal.sqlite;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableList;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.internal.store.RevisionStore;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * The files that a lone controller is started with, if they have been edited since its last start.
 * An unedited file must not undo what has been changed over the API since.
 */
public final class Seeds {
  private static final String POLICY = "policy";
  private static final String TOPOLOGY = "topology";
  static final ImmutableList<String> KINDS = ImmutableList.of(POLICY, TOPOLOGY);

  /** Present if the file has been edited. */
  public final Optional<Policy> policy;

  /** Present if the file has been edited. */
  public final Optional<Topology> topology;

  private final Optional<SqliteStore> disk;
  private final Map<String, JsonNode> toKeep = new HashMap<>();

  /**
   * Stores other than SQLite use the files only while they are empty, so for them no file counts as
   * edited.
   */
  public Seeds(
      RevisionStore store, Optional<Policy> givenPolicy, Optional<Topology> givenTopology) {
    disk = store instanceof SqliteStore own ? Optional.of(own) : Optional.empty();
    policy = givenPolicy.filter(given -> isEdited(POLICY, given, Policy::read, Policy::toJson));
    topology =
        givenTopology.filter(given -> isEdited(TOPOLOGY, given, Topology::read, Topology::toJson));
  }

  /** Call it once the edits are stored. */
  public void keep() {
    disk.ifPresent(store -> toKeep.forEach(store::keepSeed));
  }

  private <T> boolean isEdited(
      String kind, T given, Function<Node, Optional<T>> reader, Function<T, JsonNode> writer) {
    if (disk.isEmpty()) {
      return false;
    }
    Optional<String> last = Optional.ofNullable(disk.get().seeds().get(kind));
    boolean unknown = last.equals(Optional.of(SqliteTables.UNKNOWN_SEED));
    if (!unknown
        && last.flatMap(json -> reader.apply(Node.parse(kind, json))).equals(Optional.of(given))) {
      return false;
    }
    toKeep.put(kind, writer.apply(given));
    return !unknown;
  }
}
