package dev.weir.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.Resources;
import com.google.common.net.HostAndPort;
import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.internal.store.Revision;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoreTest {
  private static final Controller.Options OPTIONS =
      new Controller.Options(Program.bundled(), TofinoOptions.DEFAULT, Optional.empty());
  private static final Topology EMPTY = Node.parse("t", "version: 1").decode(Topology::read);

  @TempDir Path folder;

  private static Policy policy(String buffer) {
    return Node.parse("p", Fixtures.POLICY.replace("80KB", buffer)).decode(Policy::read);
  }

  /** Starts a controller on the folder, perhaps makes a change, and gives its intent. */
  private Intent session(Optional<Policy> file, Optional<Policy> change) {
    try (Store store = Store.inFolder(folder).orElseThrow();
        Controller controller = new Controller(store, file, file.map(any -> EMPTY), OPTIONS)) {
      change.ifPresent(policy -> controller.update(present -> policy));
      return controller.intent();
    }
  }

  private void sql(String script) throws SQLException {
    try (java.sql.Connection database =
            java.sql.DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("weir.db"));
        Statement statement = database.createStatement()) {
      statement.executeUpdate(script);
    }
  }

  @Test
  void fileWinsOverTheStoreOnlyWhenItHasBeenEdited() {
    session(Optional.of(policy("80KB")), Optional.of(policy("90KB")));
    assertThat(session(Optional.of(policy("80KB")), Optional.empty()))
        .extracting(Intent::revision, Intent::policy)
        .containsExactly(2L, policy("90KB"));
    assertThat(session(Optional.empty(), Optional.empty()).revision()).isEqualTo(2);
    assertThat(session(Optional.of(policy("70KB")), Optional.empty()))
        .extracting(Intent::revision, Intent::policy)
        .containsExactly(3L, policy("70KB"));
  }

  @Test
  void fileEditedToMatchTheStoreIsNoNewsAtTheNextStart() {
    session(Optional.of(policy("80KB")), Optional.of(policy("90KB")));
    session(Optional.of(policy("90KB")), Optional.of(policy("95KB")));
    assertThat(session(Optional.of(policy("90KB")), Optional.empty()).policy())
        .isEqualTo(policy("95KB"));
  }

  @Test
  void folderHasOneControllerAtATime() {
    try (Store first = Store.inFolder(folder).orElseThrow()) {
      assertThat(Store.inFolder(folder)).isEmpty();
    }
    assertThatThrownBy(() -> session(Optional.empty(), Optional.empty()))
        .hasMessageContaining("give --topology");
  }

  @Test
  void storeOfFormat1Opens() throws Exception {
    sql(Resources.toString(Resources.getResource("store-format-1.sql"), UTF_8));
    try (Store store = Store.inFolder(folder).orElseThrow()) {
      assertThat(store.revisions.history(Long.MAX_VALUE, 10))
          .extracting(Revision.Heading::author)
          .containsExactly("127.0.0.1", "weir serve");
      assertThat(
              store
                  .revisions
                  .get(1)
                  .orElseThrow()
                  .readPolicy()
                  .profiles()
                  .get("tenants")
                  .queues()
                  .get(0)
                  .weight())
          .isEqualTo(2);
    }
    Intent intent = session(Optional.empty(), Optional.empty());
    assertThat(intent.policy().profiles().get("tenants").queues().get(0).weight()).isEqualTo(6);
    assertThat(intent.device("s1").address()).hasValue(HostAndPort.fromString("127.0.0.1:9559"));
  }

  @ParameterizedTest
  @CsvSource({"PRAGMA user_version = 2, upgrade Weir", "PRAGMA application_id = 7, is not Weir's"})
  void databaseThatThisReleaseDoesNotKnowIsLeftAlone(String edit, String message) throws Exception {
    session(Optional.of(policy("80KB")), Optional.empty());
    sql(edit);
    byte[] before = Files.readAllBytes(folder.resolve("weir.db"));
    assertThatThrownBy(() -> Store.inFolder(folder)).hasMessageContaining(message);
    assertThat(folder.resolve("weir.db")).hasBinaryContent(before);
  }

  @Test
  void damagedDatabaseIsNamed() throws Exception {
    Files.writeString(folder.resolve("weir.db"), "not a database ".repeat(100));
    assertThatThrownBy(() -> Store.inFolder(folder)).hasMessageContaining("weir.db is damaged");
  }
}
