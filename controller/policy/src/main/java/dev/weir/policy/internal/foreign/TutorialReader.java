package dev.weir.policy.internal.foreign;

import com.google.common.base.Strings;
import com.google.common.collect.Iterables;
import dev.weir.policy.Node;
import dev.weir.policy.Topology;
import dev.weir.policy.internal.topology.TopologyReader;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Reads the P4 tutorials' {@code topology.json}. Its commands and programs are left alone. */
public final class TutorialReader {
  private static final int FIRST_GRPC_PORT = 50051;

  private TutorialReader() {}

  /** Weir's own files have a version, and lists where these have maps by name. */
  public static boolean recognises(Node root) {
    Node switches = root.get("switches");
    return !root.get("version").isPresent()
        && switches.isMap()
        && !switches.get("name").isPresent();
  }

  public static Topology read(Node root, boolean running) {
    root.hasKeys("hosts", "switches", "links");
    TopologyReader.checkSize(root, map -> map.named().size());
    root.get("hosts").named().values().forEach(host -> host.keys().expect("ip", "mac"));
    ImportedTopology imported = new ImportedTopology(root, running);
    Map<String, Node> switches = new TreeMap<>(ImportedTopology.NATURAL);
    switches.putAll(root.get("switches").named());
    int id = 0;
    for (Map.Entry<String, Node> device : switches.entrySet()) {
      imported.addSwitch(device.getValue(), device.getKey(), FIRST_GRPC_PORT + id, id);
      id++;
    }
    root.get("hosts")
        .named()
        .forEach(
            (name, host) ->
                host.get("ip")
                    .required()
                    .text()
                    .ifPresent(ip -> imported.addHost(host, name, ip, host.get("mac").text())));
    for (Node link : root.get("links").items()) {
      List<String> parts = link.positions().stream().map(at -> at.text().orElse("")).toList();
      if (parts.size() < 2 || parts.size() > 4) {
        link.refuse("a link is [a, b], and may go on with its latency in ms and its Mbit/s");
      } else {
        imported.addLink(
            link, end(parts.get(0)), end(parts.get(1)), part(parts, 2), part(parts, 3));
      }
    }
    return imported.read();
  }

  private static Optional<String> part(List<String> parts, int index) {
    return Optional.ofNullable(Strings.emptyToNull(Iterables.get(parts, index, "")));
  }

  private static String end(String text) {
    return text.replaceFirst("-[pP](\\d+)$", ":$1");
  }
}
