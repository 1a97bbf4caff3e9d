package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.weir.southbound.Shell;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A lease on a real etcd, which is reached by two ways. */
class LeaseTest {
  @TempDir Path folder;

  @Test
  void leaseOutlastsAFrozenEndpointAndEndsWhenEtcdDropsIt() throws Exception {
    assumeTrue(Shell.has("etcd"), "etcd is not on PATH");
    int port = Fixtures.freePort();
    Process process =
        new ProcessBuilder(
                "etcd",
                "--data-dir=" + folder.resolve("etcd"),
                "--listen-client-urls=" + url(port),
                "--advertise-client-urls=" + url(port),
                "--listen-peer-urls=" + url(Fixtures.freePort()))
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    try (Relay sound = new Relay(port);
        Relay frozen = new Relay(port);
        Etcd etcd =
            new Etcd(List.of(url(sound.port()), url(frozen.port())), "/t", Optional.empty())) {
      await().atMost(Fixtures.PATIENCE).ignoreExceptions().until(() -> isUp(etcd));
      Lease lease = new Lease(etcd);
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
    } finally {
      process.destroyForcibly().waitFor();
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
