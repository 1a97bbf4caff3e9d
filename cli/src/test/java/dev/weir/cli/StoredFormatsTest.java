package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.Resources;
import io.etcd.jetcd.ByteSequence;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What earlier releases have stored. {@code StoreTest} has the SQLite database. */
class StoredFormatsTest {
  @TempDir private Path folder;

  private static String fixture(String name) throws IOException {
    return Resources.toString(Resources.getResource(StoredFormatsTest.class, name), UTF_8);
  }

  @Test
  void clusterOfFormat1Opens() throws Exception {
    String url = "http://127.0.0.1:" + Daemon.freePort();
    try (Daemon etcd = Daemon.etcd(folder, url);
        io.etcd.jetcd.Client client = io.etcd.jetcd.Client.builder().endpoints(url).build()) {
      for (String line : fixture("etcd-format-1.txt").lines().skip(1).toList()) {
        String[] pair = line.split(" ");
        client
            .getKVClient()
            .put(
                ByteSequence.from(pair[0], UTF_8),
                ByteSequence.from(java.util.Base64.getDecoder().decode(pair[1])))
            .get();
      }
      try (Daemon member = Daemon.serve(folder, "--etcd", url)) {
        assertThat(member.get("/revisions").findValuesAsText("author"))
            .containsExactly("127.0.0.1", "weir");
        assertThat(
                member.get("/revisions/1").at("/policy/profiles/tenants/queues/0/weight").asInt())
            .isEqualTo(2);
        assertThat(member.weigh(7, "").body()).contains("weight: 6 -> 7");
      }
    }
  }

  @Test
  void keptRunOfFormat1IsShownAndNotRunAgain() throws IOException {
    Path experiment =
        Scenario.star("1Gbps", "100us", "buffer: 30KB", 1)
            .with(0, 1, "reno, size: 50KB")
            .timed("duration: 5ms")
            .write(folder);
    Path kept = folder.resolve("kept");
    Invocation.of("sim", experiment, "--out", kept);
    String run = fixture("run-format-1.json");
    try (Stream<Path> files = Files.list(kept)) {
      Files.writeString(files.findFirst().orElseThrow(), run);
    }
    assertThat(Invocation.of("sim", experiment, "--out", kept, "--json").json())
        .isEqualTo(new ObjectMapper().readTree(run).get("results"));
    assertThat(Invocation.of("sim", experiment, "--out", kept).out())
        .containsPattern("8 +8 +3.76 ms +7.66 ms");
  }
}
