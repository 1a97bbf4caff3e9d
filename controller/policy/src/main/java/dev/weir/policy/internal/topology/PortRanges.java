package dev.weir.policy.internal.topology;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import dev.weir.policy.Endpoint;
import dev.weir.policy.Node;
import dev.weir.policy.Words;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntConsumer;

/** Reads a list of ports and ranges of them. */
public final class PortRanges {
  private PortRanges() {}

  /** {@code check} throws IllegalArgumentException for a port that is too high. */
  public static Set<Integer> read(List<Node> items, IntConsumer check) {
    BitSet ports = new BitSet();
    items.forEach(item -> item.as(text -> add(text, ports, check)));
    return ports.stream().boxed().collect(toImmutableSet());
  }

  /** A port, or a range such as {@code 1-16}, or one lane of many cages, {@code 1/0-16/0}. */
  private static BitSet add(String text, BitSet ports, IntConsumer check) {
    List<String> ends = Words.ends(text);
    int first = Endpoint.parsePort(ends.get(0).isEmpty() ? text : ends.get(0));
    int last = Endpoint.parsePort(ends.get(ends.size() - 1));
    int stride = Endpoint.cage(first) == Endpoint.cage(last) ? 1 : Endpoint.CAGE;
    checkArgument(first <= last, "%s runs backwards", Words.quote(text));
    checkArgument(
        Endpoint.isFrontPanel(first) == Endpoint.isFrontPanel(last) && (last - first) % stride == 0,
        "%s is no range; write 1-16, or 1/0-1/3, or 1/0-16/0",
        Words.quote(text));
    check.accept(last);
    for (int port = first; port <= last; port += stride) {
      ports.set(port);
    }
    return ports;
  }
}
