package dev.weir.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.pipeline.Plan;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Input past each limit is refused, naming the limit; what users bring is not. */
class LimitsTest {
  private static final String PROFILES = "profiles: {p: {buffer: 85KB, queues: [{name: q}]}}";
  private static final String POLICY = "version: 1\n" + PROFILES + "\n";
  private static final String PAIR =
      experiment(2) + "traffic: {from: h1, to: h2, transport: reno}\n";

  @TempDir Path folder;

  private static String experiment(int hosts) {
    return "version: 1\nduration: 1s\ntopology: {rate: 1G, star: {hosts: "
        + hosts
        + "}}\npolicy: {"
        + PROFILES
        + "}\n";
  }

  private static String lines(int count, IntFunction<String> line) {
    return IntStream.rangeClosed(1, count).mapToObj(line).collect(joining("\n", "", "\n"));
  }

  private static String pairs(int count, int flows) {
    return experiment(2 * count)
        + "traffic:\n"
        + lines(
            count,
            i ->
                "- {from: h"
                    + i
                    + ", to: h"
                    + (count + i)
                    + ", transport: reno, flows: "
                    + flows
                    + "}");
  }

  private Invocation check(String text) throws IOException {
    return Invocation.of("check", "--json", Files.writeString(folder.resolve("f"), text));
  }

  static Stream<Arguments> pastALimit() {
    return Stream.of(
        Arguments.of("limit of 8MB", "#".repeat(8_000_001)),
        Arguments.of(
            "deeper than the limit of 32",
            "a0: &a0 x\n" + lines(40, i -> "a" + i + ": &a" + i + " [*a" + (i - 1) + "]")),
        Arguments.of(
            "8MB, with aliases expanded",
            "a: &a " + "x".repeat(100_000) + "\nb: [" + "*a,".repeat(80) + "]"),
        Arguments.of("limit of 1024 characters", "{\"" + "k".repeat(1025) + "\": 1}"),
        Arguments.of(
            "limit of 500000 ports",
            POLICY + "bindings:\n" + "- {profile: p, ports: 1-500}\n".repeat(1001)),
        Arguments.of(
            "1 to 8 queues, not 20000",
            POLICY.replace("{name: q}", lines(20_000, i -> " {name: q" + i + "},"))),
        Arguments.of("limit of 8192", POLICY + "tenants: [" + "{},".repeat(8193) + "]"),
        Arguments.of(
            "1025 is more than the limit of 1024",
            "version: 1\nswitches: [" + "{},".repeat(1025) + "]"),
        Arguments.of(
            "1025 is more than the limit of 1024",
            "switches:\n" + lines(1025, i -> " s" + i + ": {}")),
        Arguments.of(
            "8193 is more than the limit of 8192",
            "topology:\n switches: {s1: {}}\n hosts:\n" + lines(8193, i -> "  h" + i + ": {}")),
        Arguments.of("limit of 2000000 flows", pairs(50, 40_001)),
        Arguments.of("60001 flows, more than the limit of 60000 at one host", pairs(1, 60_001)),
        Arguments.of(
            "limit of 2000000 hosts",
            experiment(249)
                + "traffic: {to: h1, transport: reno, from: ["
                + "all,".repeat(8100)
                + "]}"),
        Arguments.of(
            "limit of 10000 runs", PAIR + "sweep:\n seed:\n" + lines(10_001, i -> " - " + i)),
        Arguments.of(
            "limit of 10000000 values",
            pairs(120, 1)
                + "watch: ["
                + "h1,".repeat(1000)
                + "]\nsweep:\n seed:\n"
                + lines(10_000, i -> " - " + i)),
        Arguments.of("limit of 10000 samples", PAIR + "sample: 99us"),
        Arguments.of(
            "steps: more than the limit of 1000",
            PAIR + "steps: [" + "{at: 0},".repeat(1001) + "]"),
        Arguments.of("limit of 100000 rows", "1 1\n".repeat(100_001)),
        Arguments.of("limit of 1000 characters", "1 0\n2 0.5\n" + "3".repeat(1001) + " 1"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource
  void pastALimit(String message, String text) throws IOException {
    Invocation run = check(text);
    assertThat(run.err()).contains(message);
    assertThat(run.code()).isEqualTo(2);
  }

  @Test
  void millionFlowsAreTaken() throws IOException {
    assertThat(check(pairs(20, 50_000)).json().get("flows").asInt()).isEqualTo(1_000_000);
  }

  @Test
  void jsonWithANumberOnEachLineIsNoWorkload() throws IOException {
    String policy =
        "{\n\"version\": 1, \"profiles\": {\"p\": {\"buffer\": \"9KB\", \"queues\": [{\"name\": \"q\", \"dscp\": [\n"
            + lines(63, i -> i + ",")
            + "0\n]}]}}}";
    assertThat(check(policy).json().at("/policy/profiles/p/queues/0/dscp")).hasSize(64);
  }

  @Test
  void misspeltKeyThatWouldTellTheKindIsNamed() throws IOException {
    assertThat(check(POLICY.replace("profiles", "profile")).err())
        .contains("did you mean \"profiles\"?");
  }

  @Test
  void planThatTheHeapCannotHoldIsRefusedBeforeItIsMade() throws Exception {
    String fabric = "parking-lot: {switches: 1000, hosts_per_switch: 8}";
    assertThat(refusalOfASmallHeap("check", PAIR.replace("star: {hosts: 2}", fabric)))
        .contains(
            "the plan for these switches, ports and hosts needs more memory",
            "WEIR_JAVA_OPTS=-Xmx");
  }

  @Test
  void runThatTheHeapCannotHoldIsRefusedBeforeItBegins() throws Exception {
    assertThat(refusalOfASmallHeap("sim", pairs(50, 40_000) + "sample: 100us"))
        .contains(
            "a run of 2000000 flows needs more memory",
            "10000 samples of 100 links needs more memory");
  }

  /** Prints how many switches the topology in a file is planned for. */
  static final class Planning {
    private Planning() {}

    public static void main(String[] args) {
      Topology topology = Node.read(Path.of(args[0])).decode(Topology::read);
      System.out.print(Plan.of(Policy.EMPTY, topology).switches().size());
    }
  }

  /** With no trunks there are few routes, but the estimate allows for 4 million: over 100MB. */
  @Test
  void planIsTheSameOnASmallHeapThatACommandWouldRefuse() throws Exception {
    String islands =
        "version: 1\nrate: 1G\nswitches:\n"
            + lines(1000, i -> "- {name: s%d, address: \"127.0.0.1:%d\"}".formatted(i, i))
            + "hosts:\n"
            + lines(4000, i -> "- {name: h%d, ip: 10.0.%d.%d}".formatted(i, i / 256, i % 256))
            + "links:\n"
            + lines(4000, i -> "- {a: h%d, b: \"s%d:%d\"}".formatted(i, (i + 3) / 4, i % 4));
    Path file = Files.writeString(folder.resolve("islands.yaml"), islands);
    List<String> small = List.of("-Xmx128m");
    assertThat(ChildJvm.run(small, Planning.class, file).out()).isEqualTo("1000");
    assertThat(ChildJvm.run(small, Weir.class, "serve", "--dry-run", "--topology", file).out())
        .contains("the plan for these switches, ports and hosts needs more memory");
  }

  private String refusalOfASmallHeap(String command, String text) throws Exception {
    Path file = Files.writeString(folder.resolve("f"), text);
    Invocation run = ChildJvm.run(List.of("-Xmx256m"), Weir.class, command, file);
    assertThat(run.code()).as(run.out()).isEqualTo(2);
    return run.out();
  }
}
