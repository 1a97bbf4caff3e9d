package dev.weir.bench;

import static java.util.stream.Collectors.joining;

import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Profile;
import java.util.stream.IntStream;

/** The policy that the benchmarks share: eight equal queues, with DynaQ, MQ-ECN and CEDM. */
final class Policies {
  private Policies() {}

  static int dscp(int queue) {
    return 8 * queue;
  }

  static String text(String buffer, String threshold) {
    return IntStream.range(0, Profile.MAX_QUEUES)
        .mapToObj(id -> "{name: q" + id + ", dscp: " + dscp(id) + "}")
        .collect(
            joining(
                ", ",
                "{version: 1, profiles: {p: {buffer: %s, admission: dynaq, marking: {scheme: mq-ecn, threshold: %s, cedm: true}, queues: ["
                    .formatted(buffer, threshold),
                "]}}}"));
  }

  static Policy everyScheme(String buffer, String threshold) {
    return Node.parse("policy", text(buffer, threshold)).decode(Policy::read);
  }
}
