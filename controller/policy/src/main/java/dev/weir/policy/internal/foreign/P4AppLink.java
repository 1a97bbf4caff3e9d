package dev.weir.policy.internal.foreign;

import dev.weir.policy.Endpoint;
import dev.weir.policy.Node;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** One link of a {@code p4app.json}. */
record P4AppLink(Node at, String first, String second, Node options) {
  /** The order in which p4-utils gives out ports: by the first name as written, then the second. */
  static final Comparator<P4AppLink> BY_NAMES =
      Comparator.comparing(P4AppLink::first, ImportedTopology.NATURAL)
          .thenComparing(P4AppLink::second, ImportedTopology.NATURAL);

  /** One end, whose {@code side} is the 1 or 2 that its options' keys end in. */
  record End(P4AppLink link, int side, String name, String peer) {
    Node option(String key) {
      return link.options().get(key + side);
    }

    Optional<Integer> port() {
      return option("port").integer(0, Endpoint.LAST_PORT);
    }
  }

  End a() {
    return new End(this, 1, first, second);
  }

  End b() {
    return new End(this, 2, second, first);
  }

  Stream<End> ends() {
    return Stream.of(a(), b());
  }
}
