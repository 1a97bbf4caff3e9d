package dev.weir.policy.internal.topology;

import com.google.common.collect.Sets;
import com.google.common.collect.Table;
import com.google.common.collect.TreeBasedTable;
import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Link;
import dev.weir.policy.Node;
import dev.weir.policy.PortMode;
import dev.weir.policy.Switch;
import dev.weir.policy.internal.capability.PortSpeeds;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntConsumer;

/** Reads the speed and FEC of links and ports, and refuses those that a switch cannot have. */
final class PortModeReader {
  private record Cable(Node at, BitRate rate, PortMode mode) {}

  /** By the name and the port of each end. */
  private final Table<String, Integer, Cable> cables = TreeBasedTable.create();

  /** The {@code speed} and {@code fec} of a link, or of an item of a switch's {@code ports}. */
  static PortMode mode(Node node) {
    return new PortMode(
        node.get("speed").as(BitRate::parse), node.get("fec").choice(PortMode.Fec.class));
  }

  /** Reads the items of {@code ports} that are maps. {@code check} is as for {@link PortRanges}. */
  static Map<Integer, PortMode> listed(List<Node> items, IntConsumer check) {
    Map<Integer, PortMode> modes = new HashMap<>();
    for (Node item : items) {
      item.hasKeys("port", "speed", "fec");
      PortMode mode = mode(item);
      for (int port : PortRanges.read(item.get("port").required().items(), check)) {
        if (!modes.computeIfAbsent(port, any -> mode).equals(mode)) {
          item.refuse("the speed and fec of port " + Endpoint.portName(port) + " are given twice");
          break;
        }
      }
    }
    return modes;
  }

  void addLink(Node at, Link link, PortMode mode) {
    for (Endpoint end : List.of(link.a(), link.b())) {
      cables.put(end.node(), end.port(), new Cable(at, link.rate(), mode));
    }
  }

  /**
   * The switch that was read from {@code at}, with the modes of its links. {@code rate} is that of
   * the ports on no link.
   */
  Switch complete(Switch read, Node at, Optional<BitRate> rate) {
    Map<Integer, Cable> linked = cables.row(read.name());
    Sets.intersection(read.modes().keySet(), linked.keySet()).stream()
        .findFirst()
        .map(Endpoint::portName)
        .ifPresent(
            port -> at.get("ports").refuse(port + " is on a link; give its speed and fec there"));
    Map<Integer, PortMode> modes = new HashMap<>(read.modes());
    linked.forEach((port, cable) -> modes.put(port, cable.mode()));
    Switch device = read.withModes(modes);
    Set<Integer> all = Sets.union(device.ports(), linked.keySet());
    linked.forEach(
        (port, cable) ->
            PortSpeeds.objection(device, port, cable.rate(), all).ifPresent(cable.at()::reject));
    // The ports of a range usually have the same error, so only the first is reported.
    Sets.difference(device.ports(), linked.keySet()).stream()
        .flatMap(port -> rate.flatMap(own -> PortSpeeds.objection(device, port, own, all)).stream())
        .findFirst()
        .ifPresent(at.get("ports")::reject);
    return device;
  }
}
