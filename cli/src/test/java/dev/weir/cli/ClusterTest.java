package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Stopwatch;
import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.io.Closer;
import dev.weir.protocol.scheduler.GetPortsRequest;
import dev.weir.protocol.scheduler.GetPortsResponse;
import dev.weir.protocol.scheduler.SchedulerGrpc;
import dev.weir.softswitch.SwitchServer;
import io.grpc.ManagedChannel;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three controllers, each a process, on a real etcd. It prints how long each failover took. */
class ClusterTest {
  @TempDir Path folder;
  @AutoClose private final Closer running = Closer.create();

  private <T extends AutoCloseable> T kept(T thing) {
    running.register(() -> org.junit.jupiter.api.Assertions.assertDoesNotThrow(thing::close));
    return thing;
  }

  /**
   * Waits until a member sees every switch up to date, and divided as evenly as can be among these.
   */
  private static void awaitDivided(Daemon viewer, Daemon... members) throws IOException {
    Set<String> urls = new HashSet<>();
    for (Daemon member : members) {
      urls.add(member.url());
    }
    await()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Daemon.PATIENCE)
        .untilAsserted(
            () -> {
              JsonNode switches = viewer.get("/switches");
              Multiset<String> owners =
                  LinkedHashMultiset.create(switches.findValuesAsText("member"));
              assertThat(owners.elementSet())
                  .isEqualTo(urls)
                  .allMatch(url -> owners.count(url) == switches.size() / urls.size());
              assertThat(switches)
                  .allMatch(
                      status -> status.get("applied_revision").equals(status.get("revision")));
            });
  }

  private static List<String> quanta(List<SwitchServer> devices) {
    List<String> found = new ArrayList<>();
    for (SwitchServer device : devices) {
      ManagedChannel channel =
          NettyChannelBuilder.forAddress("127.0.0.1", device.port()).usePlaintext().build();
      GetPortsResponse ports =
          SchedulerGrpc.newBlockingStub(channel)
              .getPorts(GetPortsRequest.newBuilder().setDeviceId(1).build());
      found.add(ports.getPorts(0).getQueues(0).getQuantumBytes() / 1514 + " frames");
      channel.shutdownNow();
    }
    return found;
  }

  @Test
  void switchesOutliveTheirMembersAndEtcd() throws Exception {
    String url = "http://127.0.0.1:" + Daemon.freePort();
    Daemon etcd = kept(Daemon.etcd(folder, url));
    List<SwitchServer> devices = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      devices.add(kept(Daemon.device()));
    }
    Path topology =
        Daemon.topology(
            folder, "target: embedded", devices.stream().mapToInt(SwitchServer::port).toArray());
    Path data = folder.resolve("data");
    try (Daemon lone =
        Daemon.serve(
            folder,
            "--topology",
            topology,
            "--policy",
            Invocation.ROOT.resolve("topologies/tenants.yaml"),
            "--data",
            data)) {
      assertThat(lone.weigh(3, "?wait=60s").statusCode()).isEqualTo(200);
    }

    Daemon a = kept(Daemon.serve(folder, "--etcd", url, "--data", data));
    assertThat(a.get("/revisions").findValuesAsText("author")).containsExactly("127.0.0.1", "weir");
    Daemon b = kept(Daemon.serve(folder, "--etcd", url));
    Daemon c = kept(Daemon.serve(folder, "--etcd", url, "--topology", topology));
    awaitDivided(a, a, b, c);
    assertThat(a.get("/switches").findValuesAsText("entry_writes")).containsOnly("0");
    assertThat(c.weigh(4, "?wait=60s").statusCode()).isEqualTo(200);
    assertThat(b.get("/ports").get("ports")).hasSize(6 * 4);
    for (int i = 1; i <= 6; i++) {
      assertThat(b.get("/switches/s" + i + "/ports/1/queues").at("/queues/0/weight").asInt())
          .isEqualTo(4);
    }

    Stopwatch frozen = Stopwatch.createStarted();
    c.signal("STOP");
    awaitDivided(a, a, b);
    System.out.println("a frozen member's switches moved in " + frozen);
    assertThat(a.weigh(5, "?wait=60s").statusCode()).isEqualTo(200);
    int logged = c.log().length();
    c.signal("CONT");
    // Its own first answers may be from before it was frozen.
    awaitDivided(a, a, b, c);
    awaitDivided(c, a, b, c);
    assertThat(quanta(devices)).containsOnly("5 frames");
    assertThat(c.log().substring(logged))
        .contains("0 entries written, 0 ports set")
        .doesNotContainPattern("[1-9]\\d* (entries written|ports set)");
    assertThat(a.get("/switches").findValuesAsText("entry_writes"))
        .as("c's two")
        .filteredOn("0"::equals)
        .hasSize(2);

    Stopwatch killed = Stopwatch.createStarted();
    a.close();
    awaitDivided(b, b, c);
    System.out.println("a killed member's switches moved in " + killed);

    etcd.close();
    await().atMost(Daemon.PATIENCE).until(() -> b.get("/status").at("/store/error").isTextual());
    HttpResponse<String> refused = b.weigh(6, "");
    assertThat(refused.statusCode()).isEqualTo(503);
    assertThat(refused.body()).contains("etcd at " + url, "nothing has changed");
    await()
        .during(Duration.ofSeconds(4))
        .atMost(Daemon.PATIENCE)
        .until(() -> b.get("/ports").get("ports").size() == 6 * 4);
    assertThat(b.get("/revisions")).hasSize(4);
    assertThat(b.get("/policy").at("/profiles/tenants/queues/0/weight").asInt()).isEqualTo(5);

    kept(Daemon.etcd(folder, url));
    await().atMost(Daemon.PATIENCE).until(() -> b.get("/status").at("/store/error").isNull());
    assertThat(b.weigh(7, "?wait=60s").body()).contains("\"revision\" : 5", "weight: 5 -> 7");
    assertThat(quanta(devices)).containsOnly("7 frames");
  }
}
