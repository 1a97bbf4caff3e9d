package dev.weir.cli;

import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.Intent;
import dev.weir.server.Store;
import dev.weir.server.TofinoOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A data folder, used as {@code weir serve --topology --policy} uses it, with no switches. */
record StoreFolder(Path path) {
  static final Topology NO_SWITCHES = Node.parse("t", "version: 1").decode(Topology::read);
  static final Controller.Options OPTIONS =
      new Controller.Options(Program.bundled(), TofinoOptions.DEFAULT, Optional.empty());

  /** Its tenants make a document span several of SQLite's pages. */
  static Policy policy(int weight, int tenants) {
    String text =
        "{version: 1, profiles: {tenants: {buffer: 96KB, queues: [{name: search, dscp: 10, weight: %d}, {name: backup}]}}, tenants: %s}"
            .formatted(
                weight,
                IntStream.rangeClosed(1, tenants)
                    .mapToObj(i -> "{name: t%d, vlan: %d}".formatted(i, i))
                    .toList());
    return Node.parse("p", text).decode(Policy::read);
  }

  Path database() {
    return path.resolve("weir.db");
  }

  /** Starts with the first policy as the file, changes to each of the others, and stops. */
  Intent run(Policy file, Policy... changes) {
    try (Store store = Store.inFolder(path).orElseThrow();
        Controller controller =
            new Controller(store, Optional.of(file), Optional.of(NO_SWITCHES), OPTIONS)) {
      Stream.of(changes).forEach(change -> controller.update(present -> change));
      return controller.intent();
    }
  }

  void sql(String script) throws SQLException {
    try (java.sql.Connection database =
            java.sql.DriverManager.getConnection("jdbc:sqlite:" + database());
        java.sql.Statement statement = database.createStatement()) {
      statement.executeUpdate(script);
    }
  }

  /** Takes away all that the first release did not store. */
  void asFirstRelease() throws SQLException, IOException {
    sql(
        "DROP TABLE IF EXISTS checksums; DELETE FROM seeds WHERE kind NOT IN ('policy', 'topology'); VACUUM");
    Files.deleteIfExists(path.resolve("weir.head"));
  }

  StoreFolder copyTo(Path other) throws IOException {
    Files.createDirectories(other);
    try (Stream<Path> files = Files.list(path)) {
      for (Path file : files.toList()) {
        Files.copy(file, other.resolve(file.getFileName()), StandardCopyOption.REPLACE_EXISTING);
      }
    }
    return new StoreFolder(other);
  }
}
