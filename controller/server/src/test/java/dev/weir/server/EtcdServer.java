package dev.weir.server;

import static org.awaitility.Awaitility.await;

import com.google.common.io.MoreFiles;
import dev.weir.server.internal.etcd.Etcd;
import dev.weir.southbound.Shell;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/** A real etcd on loopback, which can be killed, emptied, and restored from a snapshot. */
final class EtcdServer implements AutoCloseable {
  private static final Set<Integer> PORTS_TAKEN = ConcurrentHashMap.newKeySet();

  /** Below the ports that the kernel hands out, one of which could be taken while etcd is down. */
  private static final int FIRST_PORT = 20_000;

  private static final int LAST_PORT = 30_000;

  final URI url = reserve();
  private final URI peer = reserve();
  private final Path data;
  private final Path snapshot;
  private Process process;

  EtcdServer(Path folder) throws IOException {
    data = folder.resolve("etcd");
    snapshot = folder.resolve("snapshot.db");
    start();
  }

  /** Returns when it takes connections. */
  void start() throws IOException {
    List<String> command =
        new ArrayList<>(List.of("etcd", "--election-timeout=500", "--heartbeat-interval=50"));
    command.addAll(
        List.of(
            "--listen-client-urls=" + url,
            "--advertise-client-urls=" + url,
            "--listen-peer-urls=" + peer));
    command.addAll(membership());
    process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    try (Etcd etcd = new Etcd(List.of(url), "/probe", Optional.empty())) {
      await()
          .dontCatchUncaughtExceptions()
          .atMost(Fixtures.PATIENCE)
          .ignoreExceptions()
          .until(
              () -> {
                etcd.reconnect();
                return etcd.get("nothing").isEmpty();
              });
    }
  }

  void kill() {
    process.destroyForcibly().onExit().join();
  }

  void wipe() throws IOException {
    MoreFiles.deleteRecursively(data, com.google.common.io.RecursiveDeleteOption.ALLOW_INSECURE);
  }

  void saveSnapshot() throws IOException {
    Shell.run("etcdctl", "--endpoints=" + url, "snapshot", "save", snapshot.toString());
  }

  void restoreSnapshot() throws IOException {
    wipe();
    List<String> command =
        new ArrayList<>(
            List.of(
                Shell.has("etcdutl") ? "etcdutl" : "etcdctl",
                "snapshot",
                "restore",
                snapshot.toString()));
    command.addAll(membership());
    Shell.run(command.toArray(String[]::new));
  }

  @Override
  public void close() {
    kill();
    PORTS_TAKEN.removeAll(List.of(url.getPort(), peer.getPort()));
  }

  private List<String> membership() {
    return List.of(
        "--data-dir=" + data,
        "--initial-advertise-peer-urls=" + peer,
        "--initial-cluster=default=" + peer);
  }

  private static URI reserve() {
    int port = ThreadLocalRandom.current().nextInt(FIRST_PORT, LAST_PORT);
    try (ServerSocket unused = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return PORTS_TAKEN.add(port) ? URI.create("http://127.0.0.1:" + port) : reserve();
    } catch (IOException inUse) {
      return reserve();
    }
  }
}
