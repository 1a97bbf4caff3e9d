package dev.weir.bench;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Ascii;
import com.google.common.base.Stopwatch;
import com.google.common.base.Strings;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Profile;
import dev.weir.policy.Text;
import dev.weir.policy.Topology;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** What input at and past each limit costs {@code weir check}, with a heap of 256 MB. */
final class LimitsBenchmark {
  private static final int DEFAULT_PROFILES = 100;
  private static final int ROUNDS = 15;
  private static final int SHOWN = 90;
  private static final String PROFILE = "{buffer: 85KB, queues: [{name: q}]}";
  private static final String POLICY = "version: 1\nprofiles: {p: " + PROFILE + "}\n";

  private LimitsBenchmark() {}

  static void run(Path scratch) throws Exception {
    Map<String, IntFunction<String>> inputs = inputs();
    for (int beyond : List.of(1, 0)) {
      for (Map.Entry<String, IntFunction<String>> input : inputs.entrySet()) {
        Path file = Files.writeString(scratch.resolve("input"), input.getValue().apply(beyond));
        check((beyond == 1 ? "past: " : "inside: ") + input.getKey(), file);
      }
    }
    scaling();
  }

  /** Each gives an input just past its limit for 1, and one at it, or just inside, for 0. */
  private static Map<String, IntFunction<String>> inputs() {
    Map<String, IntFunction<String>> all = new LinkedHashMap<>();
    all.put("file size", n -> Strings.padEnd(POLICY + "#", Text.MAX_BYTES + n, 'x'));
    all.put("nesting", n -> POLICY + "title: " + "[".repeat(32 + n) + "]".repeat(32 + n));
    all.put(
        "values, YAML", n -> POLICY + "bindings:\n" + "- {profile: p}\n".repeat(166_650 + 50 * n));
    all.put(
        "values, JSON",
        n ->
            "{\"version\": 1, \"profiles\": {\"p\": {\"buffer\": \"9KB\", \"queues\": {\"name\": \"q\"}}}, \"bindings\": ["
                + "{\"profile\": \"p\"},".repeat(249_950 + 50 * n)
                + "]}");
    all.put(
        "values, by aliases",
        n ->
            "version: 1\nprofiles:\n  p: &p "
                + PROFILE
                + "\n"
                + lines(55_500 + 100 * n, "  p%d: *p")
                + "bindings: {profile: p}");
    all.put(
        "text, by aliases",
        n ->
            POLICY
                + "title: &t "
                + "x".repeat(1_000_000)
                + "\nbindings: ["
                + "{profile: *t},".repeat(6 + n)
                + "]");
    all.put(
        "ports of bindings",
        n -> POLICY + "bindings:\n" + "- {profile: p, ports: 1-500}\n".repeat(1000 + n));
    all.put(
        "tenants",
        n -> POLICY + "tenants:\n" + lines(8192 + n, "- {name: t%1$d, source: 'fd00::%1$d'}"));
    all.put("switches", n -> fabric(1024 + n, 1024));
    all.put("hosts", n -> fabric(1024, 8192 + n));
    all.put(
        "routes",
        n ->
            experiment("parking-lot: {switches: 1024, hosts_per_switch: " + (4 + n) + "}")
                + "traffic: {from: h1, to: h2, transport: reno}");
    all.put(
        "flows",
        n ->
            experiment("star: {hosts: 100}")
                + "traffic:\n"
                + lines(
                    50, "- {from: h%d, to: h%d, transport: reno, flows: " + (40_000 + n) + "}"));
    all.put(
        "hosts named",
        n ->
            experiment("star: {hosts: 200}")
                + "traffic:\n"
                + "- {from: all, to: all, transport: reno, workload: cache, load: 1%}\n"
                    .repeat(5000 + n));
    all.put("sweep runs", n -> pair() + "sweep:\n seed:\n" + lines(10_000 + n, " - %d"));
    all.put("samples", n -> pair() + "sample: " + (100 - n) + "us");
    all.put(
        "steps", n -> pair() + "steps:\n" + lines(1000 + n, "- {at: %dus, link: h1, rate: 1G}"));
    all.put("workload rows", n -> lines(99_999 + n, "%d 0.5") + "1e6 1");
    return all;
  }

  private static void check(String what, Path file) throws IOException, InterruptedException {
    ProcessBuilder command =
        new ProcessBuilder(Benchmarks.weir(), "check", file.toString()).redirectErrorStream(true);
    command.environment().put("WEIR_JAVA_OPTS", "-Xmx256m");
    Stopwatch wall = Stopwatch.createStarted();
    Process process = command.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    int code = process.waitFor();
    String last = output.lines().reduce("", (earlier, later) -> later).replace(file.toString(), "");
    Benchmarks.report(
        what,
        "%.2f s, exit %d %s",
        wall.elapsed().toMillis() / 1e3,
        code,
        Ascii.truncate(last, SHOWN, "..."));
  }

  /** In this process, where the start of a JVM does not hide the growth. */
  private static void scaling() {
    Topology topology = Node.parse("fabric", fabric(100, 100)).decode(Topology::read);
    long[] least = {Long.MAX_VALUE, Long.MAX_VALUE};
    List<String> texts = List.of(policy(DEFAULT_PROFILES), policy(10 * DEFAULT_PROFILES));
    for (int round = 0; round < 2 * ROUNDS; round++) {
      long start = System.nanoTime();
      Node root = Node.parse("policy", texts.get(round % 2));
      checkState(
          Plan.review(root, root.decode(Policy::read), Optional.of(topology), Program::bundled));
      least[round % 2] = Math.min(least[round % 2], System.nanoTime() - start);
    }
    Benchmarks.report(
        "read and plan 100 and 1,000 profiles, on 100 switches",
        "%.1f and %.1f ms: %.1f times",
        least[0] / 1e6,
        least[1] / 1e6,
        (double) least[1] / least[0]);
  }

  private static String policy(int profiles) {
    String queues =
        IntStream.range(0, Profile.MAX_QUEUES)
            .mapToObj(id -> "{name: q" + id + ", dscp: " + id + "}")
            .collect(joining(", "));
    return "version: 1\nprofiles:\n"
        + lines(
            profiles,
            "  p%d: {buffer: 200KB, admission: dynaq, marking: {scheme: mq-ecn, threshold: 30KB}, queues: ["
                + queues
                + "]}")
        + "bindings:\n"
        + IntStream.range(0, profiles)
            .mapToObj(
                i ->
                    "- {profile: p"
                        + (i + 1)
                        + ", switches: s"
                        + (1 + i % 100)
                        + ", ports: "
                        + (1 + i / 100)
                        + "}\n")
            .collect(joining());
  }

  /** Switches in a row, each with 64 ports, and the hosts dealt among them. */
  private static String fabric(int switches, int hosts) {
    StringBuilder text = new StringBuilder("version: 1\nrate: 10G\nrtt: 1ms\nswitches:\n");
    text.append(lines(switches, "- {name: s%d, ports: 1-64}")).append("hosts:\n");
    for (int i = 0; i < hosts; i++) {
      text.append("- {name: h" + i + ", ip: 10.0." + i / 256 + "." + i % 256 + "}\n");
    }
    text.append("links:\n");
    for (int i = 0; i < hosts; i++) {
      text.append(
          "- {a: h" + i + ", b: 's" + (1 + i % switches) + ":" + (3 + i / switches) + "'}\n");
    }
    for (int i = 1; i < switches; i++) {
      text.append("- {a: 's" + i + ":1', b: 's" + (i + 1) + ":2'}\n");
    }
    return text.toString();
  }

  private static String pair() {
    return experiment("star: {hosts: 2}") + "traffic: {from: h1, to: h2, transport: reno}\n";
  }

  private static String experiment(String shape) {
    return "version: 1\nduration: 1s\ntopology: {rate: 1G, "
        + shape
        + "}\npolicy: {profiles: {p: "
        + PROFILE
        + "}}\n";
  }

  /** The form takes the line's number, and may then take that number counted on past the last. */
  private static String lines(int count, String form) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(i -> String.format(Locale.ROOT, form, i, count + i) + "\n")
        .collect(joining());
  }
}
