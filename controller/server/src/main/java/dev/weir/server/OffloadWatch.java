package dev.weir.server;

import com.google.common.collect.Iterables;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Topology;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SwitchException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Finds the hosts that leave their TCP checksums to a NIC that is not there, from the SYNs that
 * {@code offload.p4} counts. It is for one connection, and one thread.
 */
final class OffloadWatch {
  private static final String FINISHED = "weir_finished_syns";
  private static final String UNFINISHED = "weir_unfinished_syns";
  private static final int MOST_NAMED = 8;

  /** A sound checksum passes for unfinished once in 65,536 times. */
  private static final int FINISHED_FOR_EACH_UNFINISHED = 100;

  private final P4RuntimeClient client;
  private final Map<String, Map<Integer, Long>> last = new HashMap<>();

  /** The ports whose latest SYNs were all unfinished. They are named until a sound one comes. */
  private final Set<Integer> hanging = new HashSet<>();

  OffloadWatch(P4RuntimeClient client) {
    this.client = client;
  }

  Optional<String> look(SwitchPlan plan, Topology topology) throws SwitchException {
    if (!client.hasCounter(UNFINISHED)) {
      return Optional.empty();
    }
    Set<Integer> ports = plan.ports().keySet();
    Map<Integer, Long> finished = rise(FINISHED, ports);
    Map<Integer, Long> unfinished = rise(UNFINISHED, ports);
    SortedSet<Integer> broken = new TreeSet<>();
    for (int port : ports) {
      long sound = finished.getOrDefault(port, 0L);
      long unsound = unfinished.getOrDefault(port, 0L);
      if (sound > 0) {
        hanging.remove(port);
      } else if (unsound > 0) {
        hanging.add(port);
      }
      if (hanging.contains(port) || unsound * FINISHED_FOR_EACH_UNFINISHED > sound) {
        broken.add(port);
      }
    }
    return broken.isEmpty() ? Optional.empty() : warning(plan.device().name(), broken, topology);
  }

  private Map<Integer, Long> rise(String counter, Set<Integer> ports) throws SwitchException {
    Map<Integer, Long> now = new HashMap<>();
    client.counts(counter, ports).forEach((port, count) -> now.put(port, count.packets()));
    Map<Integer, Long> before = Objects.requireNonNullElse(last.put(counter, now), Map.of());
    Map<Integer, Long> rise = new HashMap<>();
    now.forEach(
        (port, packets) -> {
          long earlier = before.getOrDefault(port, 0L);
          // A push of the pipeline sets its counters back to zero.
          rise.put(port, earlier > packets ? packets : packets - earlier);
        });
    return rise;
  }

  /** What another switch passes on is left to that one to name. */
  private static Optional<String> warning(
      String switchName, Set<Integer> broken, Topology topology) {
    Map<Endpoint, dev.weir.policy.Link> links = topology.linksByEnd();
    List<String> sources = new ArrayList<>();
    for (int port : broken) {
      Endpoint end = new Endpoint(switchName, port);
      Optional<String> peer =
          Optional.ofNullable(links.get(end)).map(link -> link.opposite(end).node());
      if (peer.isEmpty() || topology.host(peer.get()).isPresent()) {
        sources.add("port " + port + peer.map(host -> " (" + host + ")").orElse(""));
      }
    }
    if (sources.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        "TCP comes in with unfinished checksums, which receivers discard, by "
            + String.join(", ", Iterables.limit(sources, MOST_NAMED))
            + (sources.size() > MOST_NAMED ? " and more" : "")
            + "; turn offloads off in the host: ethtool -K INTERFACE tx off");
  }
}
