package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.hash.Hashing;
import com.google.common.io.Closer;
import com.google.common.io.Resources;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.protocol.scheduler.GetPortsRequest;
import dev.weir.protocol.scheduler.SchedulerGrpc;
import dev.weir.softswitch.SwitchServer;
import io.etcd.jetcd.ByteSequence;
import io.etcd.jetcd.options.GetOption;
import io.grpc.ManagedChannel;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Members on a real etcd that is emptied, restored or filled while they run. */
@Execution(ExecutionMode.CONCURRENT)
class EtcdLossTest {
  private static final Path POLICY = Invocation.ROOT.resolve("topologies/tenants.yaml");

  @TempDir Path folder;
  @AutoClose private final Closer running = Closer.create();
  @AutoClose private SwitchServer device;
  private Path topology;
  private String url;

  @BeforeEach
  void start() throws IOException {
    device = Daemon.device();
    topology = Daemon.topology(folder, "target: embedded", device.port());
    url = "http://127.0.0.1:" + Daemon.freePort();
  }

  private Daemon etcd(String name, String... flags) throws IOException {
    return kept(Daemon.etcd(Files.createDirectories(folder.resolve(name)), url, flags));
  }

  private Daemon member() throws IOException {
    Daemon member =
        kept(Daemon.serve(folder, "--etcd", url, "--topology", topology, "--policy", POLICY));
    member.url();
    return member;
  }

  private Daemon kept(Daemon daemon) {
    running.register(daemon::close);
    return daemon;
  }

  /** Tries again while the change is refused for now. */
  private static String weigh(Daemon member, int weight, String query) {
    HttpResponse<String> answer =
        await()
            .atMost(Daemon.PATIENCE)
            .until(() -> member.weigh(weight, query), got -> got.statusCode() < 500);
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    return answer.body();
  }

  private long weightOnSwitch() {
    ManagedChannel channel =
        NettyChannelBuilder.forAddress("127.0.0.1", device.port()).usePlaintext().build();
    try {
      return SchedulerGrpc.newBlockingStub(channel)
              .getPorts(GetPortsRequest.newBuilder().setDeviceId(1).build())
              .getPorts(0)
              .getQueues(0)
              .getQuantumBytes()
          / 1514;
    } finally {
      channel.shutdownNow();
    }
  }

  @Test
  void runningMemberPutsBackWhatAnEmptiedEtcdHasLost() throws Exception {
    Daemon etcd = etcd("first");
    Daemon a = member();
    for (int weight = 3; weight <= 6; weight++) {
      weigh(a, weight, "?wait=30s");
    }
    etcd.close();
    etcd("empty");
    Daemon b = member();

    await().atMost(Daemon.PATIENCE).until(() -> b.get("/status").get("revision").asLong() == 5);
    assertThat(weigh(b, 9, "?wait=30s")).contains("\"revision\" : 6", "weight: 6 -> 9");
    assertThat(weightOnSwitch()).isEqualTo(9);
    assertThat(b.get("/revisions")).hasSize(6);
    assertThat(a.log()).contains("has put revision 5 back");
    assertThat(Resources.toString(URI.create(a.url() + "/metrics").toURL(), UTF_8))
        .contains("weir_store_repairs_total 1.0");
  }

  @Test
  void changesOnBothSidesOfALossAreKeptAndNoOldNumberPassesForANewOne() throws Exception {
    Daemon etcd = etcd("first");
    Daemon a = member();
    for (int weight = 3; weight <= 6; weight++) {
      weigh(a, weight, "?wait=30s");
    }
    a.signal("STOP");
    etcd.close();
    etcd("empty");
    Daemon b = member();
    assertThat(weigh(b, 8, "?wait=30s")).contains("\"revision\" : 2");
    a.signal("CONT");

    await().atMost(Daemon.PATIENCE).until(() -> b.get("/status").get("members").size() == 2);
    b.close();
    await()
        .atMost(Daemon.PATIENCE)
        .until(() -> a.get("/switches/s1").get("member").asText().equals(a.url()));
    assertThat(a.get("/policy").at("/profiles/tenants/queues/0/weight").asInt()).isEqualTo(8);
    assertThat(weigh(a, 9, "?wait=30s")).contains("\"revision\" : 8");
    assertThat(weightOnSwitch()).isEqualTo(9);
    assertThat(a.log()).contains("weir rollback 6");
    assertThat(a.call("POST", "/revisions/6/restore?wait=30s", "").body())
        .contains("weight: 9 -> 6");
  }

  @Test
  void fullEtcdSaysHowToMendItAndAMemberCanStartAndPrune() throws Exception {
    etcd("small", "--quota-backend-bytes", "2000000");
    try (Daemon first = member();
        io.etcd.jetcd.Client client = io.etcd.jetcd.Client.builder().endpoints(url).build()) {
      for (int weight = 3; weight <= 6; weight++) {
        weigh(first, weight, "?wait=30s");
      }
      ByteSequence filler = ByteSequence.from("filler", UTF_8);
      assertThatThrownBy(
              () -> {
                for (int i = 0; i < 1000; i++) {
                  client.getKVClient().put(filler, ByteSequence.from(new byte[100_000])).get();
                }
              })
          .hasMessageContaining("space exceeded");
      HttpResponse<String> refused = first.weigh(7, "");
      assertThat(refused.statusCode()).isEqualTo(507);
      assertThat(refused.body()).contains("compact", "defrag", "alarm disarm");
      first.close();

      Daemon second = member();
      assertThat(second.get("/policy").at("/profiles/tenants/queues/0/weight").asInt())
          .isEqualTo(6);
      await()
          .atMost(Daemon.PATIENCE)
          .until(() -> second.get("/status").at("/store/error").asText().contains("is full"));
      assertThat(Invocation.of("prune", "--url", second.url(), "--keep", 2).out())
          .startsWith("Removed 3 ");
      assertThat(second.get("/revisions").findValuesAsText("revision")).containsExactly("5", "4");
      GetOption all = GetOption.builder().isPrefix(true).build();
      assertThat(
              client
                  .getKVClient()
                  .get(ByteSequence.from("/weir/documents/", UTF_8), all)
                  .get()
                  .getKvs())
          .as("two policies and the topology")
          .hasSize(3);

      client
          .getKVClient()
          .compact(
              client.getKVClient().delete(filler).get().getHeader().getRevision(),
              io.etcd.jetcd.options.CompactOption.builder().withCompactPhysical(true).build())
          .get();
      client.getMaintenanceClient().defragmentMember(url).get();
      for (var alarm : client.getMaintenanceClient().listAlarms().get().getAlarms()) {
        client.getMaintenanceClient().alarmDisarm(alarm).get();
      }
      weigh(second, 7, "?wait=30s");
      assertThat(weightOnSwitch()).isEqualTo(7);
    }
  }

  @Test
  void damagedDocumentIsNamedAndRecovered() throws Exception {
    etcd("only");
    try (Daemon first = member();
        io.etcd.jetcd.Client client = io.etcd.jetcd.Client.builder().endpoints(url).build()) {
      weigh(first, 3, "");
      weigh(first, 4, "");
      Function<Integer, ByteSequence> key =
          weight ->
              ByteSequence.from(
                  "/weir/documents/"
                      + Hashing.sha256()
                          .hashString(
                              Node.read(POLICY)
                                  .decode(Policy::read)
                                  .patchQueue(
                                      "tenants", "search", Node.parse("patch", "weight: " + weight))
                                  .toJson()
                                  .toString(),
                              UTF_8),
                  UTF_8);
      client
          .getKVClient()
          .put(
              key.apply(4), client.getKVClient().get(key.apply(2)).get().getKvs().get(0).getValue())
          .get();
    }
    try (Daemon refused = Daemon.serve(folder, "--etcd", url)) {
      assertThat(refused.awaitLine("(damaged the key|REST API)")).isEqualTo("damaged the key");
    }

    assertThat(Invocation.of("recover", "--etcd", url).out())
        .contains("Revision 4 has", "of revision 2");
    assertThat(weigh(member(), 4, "")).contains("weight: 3 -> 4");
    assertThat(Invocation.of("recover", "--etcd", url).out()).contains("is sound");
  }
}
