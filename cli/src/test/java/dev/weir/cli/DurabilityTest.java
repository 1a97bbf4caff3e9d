package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weir.softswitch.SwitchServer;
import dev.weir.southbound.Shell;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real {@code weir serve} that is killed, or whose disk is full or noexec. */
class DurabilityTest {
  private static final Path POLICY = Invocation.ROOT.resolve("topologies/tenants.yaml");

  @TempDir Path folder;
  @AutoClose private SwitchServer device;
  private Path topology;

  @BeforeEach
  void start() throws IOException {
    device = Daemon.device();
    topology = Daemon.topology(folder, "target: embedded", device.port());
  }

  @Test
  void noAcknowledgedRevisionIsLostToKill9() throws Exception {
    SplittableRandom random = new SplittableRandom(1);
    NavigableMap<Long, Integer> acknowledged = new ConcurrentSkipListMap<>();
    AtomicInteger weights = new AtomicInteger(2);
    for (int round = Integer.getInteger("weir.rounds", 3); round > 0; round--) {
      Daemon serve = Daemon.serve(folder, "--topology", topology, "--policy", POLICY);
      ExecutorService writers = Executors.newFixedThreadPool(2);
      try (serve) {
        assertThat(serve.get("/status").get("revision").asLong())
            .isGreaterThanOrEqualTo(acknowledged.isEmpty() ? 1 : acknowledged.lastKey());
        int enough = acknowledged.size() + random.nextInt(3, 20);
        Callable<Void> write =
            () -> {
              while (true) {
                int weight = weights.getAndIncrement() % 1000 + 1;
                long revision =
                    new ObjectMapper()
                        .readTree(serve.weigh(weight, "").body())
                        .get("revision")
                        .asLong();
                acknowledged.put(revision, weight);
              }
            };
        List<Future<Void>> unused = List.of(writers.submit(write), writers.submit(write));
        await()
            .pollInterval(Duration.ofMillis(1))
            .atMost(Daemon.PATIENCE)
            .until(() -> acknowledged.size() >= enough);
      } finally {
        writers.shutdown();
        assertThat(writers.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
      }
    }
    try (Daemon serve = Daemon.serve(folder, "--topology", topology, "--policy", POLICY)) {
      for (Map.Entry<Long, Integer> made : acknowledged.entrySet()) {
        assertThat(
                serve
                    .get("/revisions/" + made.getKey())
                    .at("/policy/profiles/tenants/queues/0/weight")
                    .asInt())
            .isEqualTo(made.getValue());
      }
      assertThat(serve.get("/revisions/" + acknowledged.lastKey() + "?wait=60s").get("behind"))
          .isEmpty();
      System.out.println(acknowledged.size() + " acknowledged revisions were all there");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"TERM", "KILL"})
  void stoppedControllerLeavesNoTemporaryFile(String signal) throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("temporary"));
    try (Daemon serve =
        Daemon.serveWithTemporary(temporary, folder, "--topology", topology, "--policy", POLICY)) {
      assertThat(serve.weigh(3, "").statusCode()).isEqualTo(200);
      serve.signal(signal);
      serve.awaitExit();
    }
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void noexecTemporaryFolderIsPassedOverAndNamedIfTheDataFolderIsOneToo() throws Exception {
    Path noexec = mount("noexec");
    Path data = folder.resolve("data");
    try (Daemon serve =
            Daemon.serveWithTemporary(
                noexec, folder, "--topology", topology, "--policy", POLICY, "--data", data);
        Daemon refused =
            Daemon.serveWithTemporary(noexec, folder, "--data", noexec.resolve("data"))) {
      assertThat(serve.weigh(3, "?wait=60s").statusCode()).isEqualTo(200);
      assertThat(data).isDirectoryNotContaining(Files::isDirectory);
      assertThat(refused.awaitExit()).isEqualTo(Weir.FAILED);
      assertThat(refused.log())
          .contains(noexec + " or in " + noexec.resolve("data"), "not mounted noexec");
    } finally {
      Shell.run("umount", noexec.toString());
    }
  }

  private Path mount(String options) throws Exception {
    Path disk = Files.createDirectory(folder.resolve("disk"));
    assumeTrue(
        new ProcessBuilder("mount", "-t", "tmpfs", "-o", options, "weir", disk.toString())
                .start()
                .waitFor()
            == 0,
        "a small file system cannot be mounted here; that needs root");
    return disk;
  }

  @Test
  void fullDiskGivesAnErrorAndLeavesTheOldPolicyInForce() throws Exception {
    Path disk = mount("size=256k");
    Object[] flags = {"--topology", topology, "--policy", POLICY, "--data", disk};
    int kept = 2;
    try {
      try (Daemon serve = Daemon.serve(folder, flags)) {
        assertThat(serve.weigh(3, "?wait=60s").statusCode()).isEqualTo(200);
        assertThatThrownBy(() -> Files.write(disk.resolve("filler"), new byte[1 << 20]))
            .hasMessageContaining("No space");
        // A few changes fit in the pages that the database has already. Revision N has weight N +
        // 1.
        HttpResponse<String> refused = serve.weigh(kept + 2, "?wait=60s");
        while (refused.statusCode() == 200 && kept < 20) {
          refused = serve.weigh(++kept + 2, "?wait=60s");
        }
        assertThat(refused.statusCode()).isEqualTo(507);
        assertThat(refused.body()).contains("nothing has changed", "the disk is full");
        assertThat(serve.get("/switches/s1").get("applied_revision").asInt()).isEqualTo(kept);
      }
      try (Daemon serve = Daemon.serve(folder, flags)) {
        assertThat(serve.get("/revisions/" + kept + "?wait=60s").get("behind")).isEmpty();
        assertThat(serve.get("/policy").at("/profiles/tenants/queues/0/weight").asInt())
            .isEqualTo(kept + 1);
        assertThat(serve.get("/switches/s1").get("entry_writes").asInt()).isZero();
        Files.delete(disk.resolve("filler"));
        assertThat(serve.weigh(1, "").body()).contains("\"revision\" : " + (kept + 1));
      }
    } finally {
      Shell.run("umount", disk.toString());
    }
  }
}
