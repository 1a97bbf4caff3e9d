package dev.weir.bench;

import static com.google.common.base.Preconditions.checkState;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Stopwatch;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SchedulerDriver;
import dev.weir.southbound.Schema;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * A real {@code weir serve}, with its store on disk and a heap of at most 1 GB. Its peer is a bare
 * P4Runtime client in a warm JVM, which makes the same writes and nothing else.
 */
final class ControllerBenchmark {
  private static final int SWITCHES = 256;
  private static final int CHANGES = 1000;
  private static final String POLICY = Policies.text("1MB", "200KB");

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Policy policy = Node.parse("policy", POLICY).decode(Policy::read);
  private final Schema schema = new Schema(Program.bundled());
  private final Path scratch;

  private ControllerBenchmark(Path scratch) {
    this.scratch = scratch;
  }

  static void run(Path scratch) throws Exception {
    ControllerBenchmark benchmark = new ControllerBenchmark(scratch);
    benchmark.oneSwitch();
    benchmark.fabric();
  }

  private void oneSwitch() throws Exception {
    try (Farm farm = new Farm(1)) {
      // The first round warms the switch's own code.
      bareChanges(farm);
      List<Long> bare = bareChanges(farm);
      try (Child serve = serve(farm)) {
        List<Long> times = changes(ready(serve), CHANGES);
        Benchmarks.reportTimes("PATCH of a weight until it is on a switch of 64 ports", times);
        Benchmarks.report("  the first of them, in a cold JVM", "%.0f ms", times.get(0) / 1e6);
      }
      Benchmarks.reportTimes("  its writes alone, by the bare client", bare);
    }
  }

  private List<Long> bareChanges(Farm farm) throws Exception {
    Topology topology = topology(farm);
    Switch device = topology.switches().get(0);
    try (Connection connection = Benchmarks.connect(device)) {
      P4RuntimeClient client = new P4RuntimeClient(connection, schema);
      client.ensureProgram();
      List<Entry> present = client.entries();
      List<Long> times = new ArrayList<>();
      for (int i = 0; i < CHANGES; i++) {
        Policy changed = policy.patchQueue("p", "q0", Node.parse("patch", weight(i)));
        SwitchPlan plan = Plan.of(changed, topology).get(device.name());
        long start = System.nanoTime();
        SchedulerDriver.of(device, connection).orElseThrow().reconcile(plan.schedules());
        client.change(present, plan.entries());
        times.add(System.nanoTime() - start);
        present = plan.entries();
      }
      return times;
    }
  }

  private void fabric() throws Exception {
    // The first round warms the switches' own code.
    bareConvergence();
    double bare = bareConvergence();
    try (Farm farm = new Farm(SWITCHES)) {
      Stopwatch cold = Stopwatch.createStarted();
      try (Child serve = serve(farm)) {
        String api = ready(serve);
        Benchmarks.report(
            SWITCHES + " empty switches, from starting weir serve",
            "%.1f s, with %.1f s of its own processor time",
            cold.elapsed().toMillis() / 1e3,
            serve.cpuSeconds());
        Benchmarks.report(
            "  their pipelines and entries alone, by the bare client", "%.1f s", bare);
        Benchmarks.reportTimes("PATCH of a weight until it is on all of them", changes(api, 20));
        List<Long> polls = new ArrayList<>();
        int unread = 0;
        for (int i = 0; i < 10; i++) {
          long start = System.nanoTime();
          unread =
              new ObjectMapper().readTree(call("GET", api + "/ports", "")).path("unread").size();
          polls.add(System.nanoTime() - start);
        }
        Benchmarks.reportTimes("GET /ports, which reads every queue's counters", polls);
        checkState(unread == 0, "%s switches were not read in time", unread);
        Benchmarks.report("Live heap after all that", "%d MB", serve.liveHeapBytes() / 1_000_000);
      }
    }
  }

  private double bareConvergence() throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    try (Farm farm = new Farm(SWITCHES)) {
      List<Callable<Integer>> work = new ArrayList<>();
      for (SwitchPlan plan : Plan.of(policy, topology(farm)).switches().values()) {
        work.add(
            () -> {
              try (Connection connection = Benchmarks.connect(plan.device())) {
                P4RuntimeClient client = new P4RuntimeClient(connection, schema);
                client.ensureProgram();
                return client.change(List.of(), plan.entries());
              }
            });
      }
      Stopwatch time = Stopwatch.createStarted();
      for (Future<Integer> done : threads.invokeAll(work)) {
        done.get();
      }
      return time.elapsed().toMillis() / 1e3;
    } finally {
      threads.shutdownNow();
    }
  }

  private List<Long> changes(String api, int count) throws IOException, InterruptedException {
    List<Long> times = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      long start = System.nanoTime();
      call("PATCH", api + "/profiles/p/queues/q0?wait=60s", weight(i));
      times.add(System.nanoTime() - start);
    }
    return times;
  }

  private static String weight(int change) {
    return "{\"weight\": " + (2 + change % 7) + "}";
  }

  private Child serve(Farm farm) throws IOException {
    return farm.serve(scratch, POLICY, "-Xmx1g");
  }

  /** The API's root, once every switch has the first revision. */
  private String ready(Child serve) throws IOException, InterruptedException {
    String api = serve.await("REST API at (\\S+)\n");
    checkState(
        new ObjectMapper()
            .readTree(call("GET", api + "/revisions/1?wait=60s", ""))
            .path("behind")
            .isEmpty());
    return api;
  }

  private String call(String method, String uri, String body)
      throws IOException, InterruptedException {
    HttpResponse<String> answer =
        http.send(
            HttpRequest.newBuilder(URI.create(uri))
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString());
    checkState(answer.statusCode() == 200, answer.body());
    return answer.body();
  }

  private static Topology topology(Farm farm) {
    return Node.parse("topology", farm.topology()).decode(Topology::read);
  }
}
