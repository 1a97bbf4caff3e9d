package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Switch;
import dev.weir.server.internal.cluster.Cluster;
import dev.weir.server.internal.cluster.Lease;
import dev.weir.server.internal.etcd.Etcd;
import dev.weir.server.internal.etcd.EtcdRevisions;
import dev.weir.server.internal.etcd.EtcdStore;
import dev.weir.server.internal.rest.SwitchJson;
import dev.weir.server.internal.store.Revision;
import dev.weir.server.internal.time.ThreadScheduler;
import dev.weir.softswitch.SwitchServer;
import dev.weir.southbound.Shell;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Leases on a real etcd. */
class LeaseTest {
  @TempDir Path folder;

  private Process process;
  private int port;

  @BeforeEach
  void startEtcd() throws Exception {
    assumeTrue(Shell.has("etcd"), "etcd is not on PATH");
    port = Fixtures.freePort();
    process =
        new ProcessBuilder(
                "etcd",
                "--data-dir=" + folder.resolve("etcd"),
                "--listen-client-urls=" + url(port),
                "--advertise-client-urls=" + url(port),
                "--listen-peer-urls=" + url(Fixtures.freePort()))
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
  }

  @AfterEach
  void stopEtcd() throws Exception {
    if (process != null) {
      process.destroyForcibly().waitFor();
    }
  }

  @Test
  void leaseOutlastsAFrozenEndpointAndEndsWhenEtcdDropsIt() throws Exception {
    try (Relay sound = new Relay(port);
        Relay frozen = new Relay(port);
        Etcd etcd =
            new Etcd(List.of(url(sound.port()), url(frozen.port())), "/t", Optional.empty())) {
      await().atMost(Fixtures.PATIENCE).ignoreExceptions().until(() -> isUp(etcd));
      Lease lease = new Lease(etcd, new ThreadScheduler());
      frozen.silence();
      for (int turn = 0; turn < 10; turn++) {
        lease.renew();
        Thread.sleep(500);
        assertThat(lease.holds()).as("after turn %d", turn).isTrue();
      }

      frozen.cut();
      await()
          .atMost(Fixtures.PATIENCE)
          .ignoreExceptions()
          .until(() -> etcd.await(etcd.client().getLeaseClient().revoke(lease.id)) != null);
      await()
          .atMost(Fixtures.PATIENCE)
          .until(
              () -> {
                lease.renew();
                return lease.hasEnded();
              });
      assertThat(lease.holds()).isFalse();
    }
  }

  @Test
  void memberWhoseLeaseHasEndedClaimsNoSwitch() throws Exception {
    try (Etcd etcd = new Etcd(List.of(url(port)), "/t", Optional.empty());
        SwitchServer device = Fixtures.embedded(0)) {
      await().atMost(Fixtures.PATIENCE).ignoreExceptions().until(() -> isUp(etcd));
      try (Store store = Store.inEtcd(List.of(url(port)), "/t", Optional.empty());
          Controller member =
              new Controller(
                  store,
                  Optional.of(Node.parse("p", Fixtures.POLICY).decode(Policy::read)),
                  Optional.of(Fixtures.topology("target: embedded", device.port())),
                  new Controller.Options(
                      Program.bundled(), TofinoOptions.DEFAULT, Optional.empty()))) {
        member.start();
        Cluster cluster = member.plane.cluster.orElseThrow();
        Switch s1 = member.intent().device("s1");
        await()
            .atMost(Fixtures.PATIENCE)
            .until(
                () ->
                    cluster
                        .membership()
                        .status(s1)
                        .filter(said -> said.appliedRevision() == 1)
                        .isPresent());
        assertThat(cluster.reported(s1)).as("its own report is no news").isEmpty();

        // Keeps it from reading the roster again, as an etcd that comes and goes would.
        etcd.await(etcd.client().getKVClient().put(etcd.key(EtcdStore.HEAD), Etcd.bytes("spoilt")));
        etcd.await(
            etcd.client()
                .getLeaseClient()
                .revoke(cluster.membership().owners().get("s1").member()));
        await().atMost(Fixtures.PATIENCE).until(() -> member.plane.fleet.sessions().isEmpty());

        JsonNode shown = SwitchJson.status(member.plane, member.status("s1"));
        assertThat(shown.get("role").asText()).isEqualTo("disconnected");
        assertThat(shown.get("applied_revision").asLong()).isZero();
        assertThat(shown.get("member").isNull()).isTrue();
        assertThat(cluster.membership().members()).isEmpty();
      }
    }
  }

  @Test
  void memberThatLagsFillsTheGapThatAnotherHasLeft() throws Exception {
    try (Etcd etcd = new Etcd(List.of(url(port)), "/t", Optional.empty())) {
      await().atMost(Fixtures.PATIENCE).ignoreExceptions().until(() -> isUp(etcd));
      try (Store ahead = Store.inEtcd(List.of(url(port)), "/t", Optional.empty());
          Store lagging = Store.inEtcd(List.of(url(port)), "/t", Optional.empty())) {
        for (int number = 1; number <= 3; number++) {
          Revision.Document document = Revision.Document.of("document " + number);
          Revision revision =
              new Revision(Revision.Heading.now(number, "test", List.of()), document, document);
          assertThat((number == 2 ? lagging : ahead).revisions.append(revision)).isTrue();
        }
        etcd.when(List.of(), List.of(etcd.delete(EtcdRevisions.key(2))));

        assertThat(lagging.newest()).as("no revision is made up").isEqualTo(3);
        assertThat(ahead.revisions.get(2).orElseThrow().policy().json()).isEqualTo("document 2");
      }
    }
  }

  private static boolean isUp(Etcd etcd) {
    etcd.reconnect();
    return etcd.get("nothing").isEmpty();
  }

  private static URI url(int port) {
    return URI.create("http://127.0.0.1:" + port);
  }
}
