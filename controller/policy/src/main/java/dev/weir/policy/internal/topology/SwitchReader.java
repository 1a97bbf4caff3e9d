package dev.weir.policy.internal.topology;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Sets;
import com.google.common.net.HostAndPort;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Node;
import dev.weir.policy.PortMode;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.policy.internal.capability.TargetTraits;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntConsumer;

/** Reads one switch of a topology. */
public final class SwitchReader {
  private SwitchReader() {}

  /** Whether the node is a map. Keys that a switch does not have are recorded. */
  public static boolean hasKeys(Node node) {
    return node.hasKeys("name", "target", "chip", "address", "device_id", "scheduler", "ports");
  }

  /** A switch that is {@code running} already must have an address. */
  public static Switch read(Node node, String name, boolean running) {
    Switch.Target target =
        node.get("target").choice(Switch.Target.class).orElse(Switch.Target.BMV2);
    Node at = running ? node.get("address").required() : node.get("address");
    Optional<HostAndPort> address = at.as(SwitchReader::address);
    long minId = TargetTraits.of(target).minDeviceId();
    long deviceId = node.get("device_id").longInteger(minId, Long.MAX_VALUE).orElse(minId);
    Switch.Scheduling scheduling = SchedulingReader.read(node.get("scheduler"), name, target);
    IntConsumer check = port -> checkPort(target, port);
    List<Node> items = node.get("ports").items();
    Set<Integer> ports =
        PortRanges.read(items.stream().filter(item -> !item.isMap()).toList(), check);
    Map<Integer, PortMode> modes =
        PortModeReader.listed(items.stream().filter(Node::isMap).toList(), check);
    return new Switch(
        name,
        target,
        address,
        deviceId,
        scheduling,
        Sets.union(ports, modes.keySet()),
        TargetTraits.of(target).readChip(node.get("chip")),
        modes);
  }

  static void checkPort(Switch.Target target, int port) {
    if (TargetTraits.of(target).isSoftware() && port > Endpoint.LAST_PORT) {
      throw new IllegalArgumentException(Endpoint.lacking(target, port));
    }
  }

  private static HostAndPort address(String text) {
    checkArgument(
        text.matches("([\\w.-]+|\\[[\\p{XDigit}:.]+]):[1-9]\\d{0,4}"),
        "%s is not a host and port such as 127.0.0.1:9559",
        Words.quote(text));
    return HostAndPort.fromString(text);
  }
}
