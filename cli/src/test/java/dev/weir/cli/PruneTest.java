package dev.weir.cli;

import static dev.weir.cli.StoreFolder.policy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.weir.policy.Policy;
import dev.weir.server.Intent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Removing old revisions from {@code weir.db}. {@code EtcdLossTest} has it for etcd. */
class PruneTest {
  private static final Policy FILE = policy(1, 1024);

  @TempDir Path folder;
  private StoreFolder data;

  @BeforeEach
  void makeTwentyRevisions() {
    data = new StoreFolder(folder.resolve("data"));
    data.run(
        FILE, IntStream.rangeClosed(2, 20).mapToObj(i -> policy(i, 1024)).toArray(Policy[]::new));
  }

  @Test
  void pruneKeepsTheNewestAndGivesTheSpaceBack() throws Exception {
    data.asFirstRelease();
    long size = Files.size(data.database());
    try (Daemon serve = Daemon.serve(folder, "--data", data.path())) {
      String url = serve.url();
      assertThat(Invocation.of("prune", "--url", url, "--keep", 2, "--dry-run").out())
          .isEqualTo("Would remove 18 revisions; the history would begin at revision 19\n");
      assertThat(Invocation.of("prune", "--url", url, "--keep", 2, "--keep-for", "1d").out())
          .startsWith("Removed 0 ");
      assertThat(Invocation.of("prune", "--url", url).code()).isEqualTo(Weir.BAD_INPUT);
      for (String query : List.of("", "?keep=0", "?keep_for=soon", "?keep=1&dryrun")) {
        assertThat(serve.call("DELETE", "/revisions" + query, "").statusCode()).isEqualTo(400);
      }
      assertThat(serve.get("/revisions")).hasSize(20);

      assertThat(Invocation.of("prune", "--url", url, "--keep", 2).out()).startsWith("Removed 18 ");

      assertThat(serve.get("/revisions").findValuesAsText("revision")).containsExactly("20", "19");
      assertThat(Files.size(data.database())).isLessThan(size / 4);
      assertThat(Invocation.of("rollback", "--url", url, 3).err())
          .contains("the history begins at revision 19");
      assertThat(serve.call("POST", "/revisions/19/restore", "").body()).contains("20 -> 19");
      assertThat(Invocation.of("prune", "--url", url, "--keep-for", "0s").out())
          .endsWith("at revision 21\n");
    }
    assertThat(data.run(FILE))
        .as("the unchanged file is still known for what it is")
        .extracting(Intent::revision, Intent::policy)
        .containsExactly(21L, policy(19, 1024));
  }

  @Test
  void retentionRemovesWhatIsTooOld() throws Exception {
    data.asFirstRelease();
    data.sql("UPDATE revisions SET time = '2020-01-01T00:00:00Z' WHERE number <= 12");
    try (Daemon serve = Daemon.serve(folder, "--data", data.path(), "--keep-for", "90d")) {
      await().atMost(Daemon.PATIENCE).until(() -> serve.get("/revisions").size() < 20);
      assertThat(serve.get("/revisions")).hasSize(8);
    }
  }
}
