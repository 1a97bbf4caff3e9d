package dev.weir.server.internal.v1model;

import com.google.common.collect.Iterables;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Mtu;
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
 * Finds the hosts whose frames are lost for the way that they are set up, from what the v1model
 * program counts as the frames come in. It is for one connection, and one task.
 */
public final class HostWatch {
  private static final String FINISHED = "weir_finished_syns";
  private static final String UNFINISHED = "weir_unfinished_syns";
  private static final String OVERSIZE = "weir_oversize";
  private static final int MAX_NAMED = 8;

  /** A correct checksum looks unfinished once in 65,536 times. */
  private static final int FINISHED_FOR_EACH_UNFINISHED = 100;

  /**
   * A sender whose frames are lost soon stops sending, so it is reported for this many more checks.
   */
  private static final int OVERSIZE_LOOKS = 30;

  private final P4RuntimeClient client;
  private final Map<String, Map<Integer, Long>> last = new HashMap<>();

  /**
   * The ports whose latest SYNs all had unfinished checksums. They are reported until a correct one
   * comes.
   */
  private final Set<Integer> hanging = new HashSet<>();

  /** For each port that oversize frames came in by, how many more checks will report it. */
  private final Map<Integer, Integer> oversize = new HashMap<>();

  private Mtu mtu = Mtu.DEFAULT;

  HostWatch(P4RuntimeClient client) {
    this.client = client;
  }

  List<String> look(SwitchPlan plan, Topology topology) throws SwitchException {
    String name = plan.device().name();
    List<String> warnings = new ArrayList<>();
    sources(name, offloading(plan.ports().keySet()), topology)
        .ifPresent(
            ports ->
                warnings.add(
                    "TCP comes in with unfinished checksums, which receivers discard, by "
                        + ports
                        + "; turn offloads off in the host: ethtool -K INTERFACE tx off"));
    sources(name, oversize(plan), topology)
        .ifPresent(
            ports ->
                warnings.add(
                    "frames above the topology's MTU of "
                        + mtu
                        + " come in by "
                        + ports
                        + "; the thresholds leave no room for them, and an interface may drop them. Give the topology the hosts' mtu"));
    return warnings;
  }

  /** The ports whose hosts leave their TCP checksums to a NIC that is not there. */
  private SortedSet<Integer> offloading(Set<Integer> ports) throws SwitchException {
    SortedSet<Integer> broken = new TreeSet<>();
    Map<Integer, Long> finished = rise(FINISHED, ports);
    Map<Integer, Long> unfinished = rise(UNFINISHED, ports);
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
    return broken;
  }

  private SortedSet<Integer> oversize(SwitchPlan plan) throws SwitchException {
    oversize.replaceAll((port, looks) -> looks - 1);
    oversize.values().removeIf(looks -> looks == 0);
    rise(OVERSIZE, plan.ports().keySet())
        .forEach(
            (port, frames) -> {
              if (frames > 0) {
                oversize.put(port, OVERSIZE_LOOKS);
              }
            });
    // What was counted up to now was measured against another MTU.
    if (!plan.mtu().equals(mtu)) {
      mtu = plan.mtu();
      oversize.clear();
    }
    return new TreeSet<>(oversize.keySet());
  }

  /** A user's own pipeline may lack a counter. */
  private Map<Integer, Long> rise(String counter, Set<Integer> ports) throws SwitchException {
    if (!client.hasCounter(counter)) {
      return Map.of();
    }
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

  /**
   * Names the ports, with their hosts. A port that leads to another switch is left out, since that
   * switch reports the host.
   */
  private static Optional<String> sources(
      String switchName, Set<Integer> ports, Topology topology) {
    if (ports.isEmpty()) {
      return Optional.empty();
    }
    Map<Endpoint, dev.weir.policy.Link> links = topology.linksByEnd();
    List<String> sources = new ArrayList<>();
    for (int port : ports) {
      Endpoint end = new Endpoint(switchName, port);
      Optional<String> peer =
          Optional.ofNullable(links.get(end)).map(link -> link.opposite(end).node());
      if (peer.isEmpty() || topology.host(peer.get()).isPresent()) {
        sources.add("port " + port + peer.map(host -> " (" + host + ")").orElse(""));
      }
    }
    return sources.isEmpty() ? Optional.empty() : Optional.of(list(sources));
  }

  /** The first few, so that a warning stays short. */
  public static String list(List<String> names) {
    return String.join(", ", Iterables.limit(names, MAX_NAMED))
        + (names.size() > MAX_NAMED ? " and more" : "");
  }
}
