package dev.weir.policy.internal.write;

import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Maps;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeRangeSet;
import dev.weir.policy.Durations;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Host;
import dev.weir.policy.Link;
import dev.weir.policy.PortMode;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.policy.internal.topology.ExplicitReader;
import dev.weir.policy.internal.topology.SchedulingReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Writes a topology in the explicit form, so that {@link ExplicitReader} reads the same one back.
 */
public final class TopologyWriter {
  private TopologyWriter() {}

  public static ObjectNode write(Topology topology) {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("version", 1);
    topology.rate().ifPresent(rate -> json.put("rate", rate.toString()));
    topology.rtt().ifPresent(rtt -> json.put("rtt", Durations.format(rtt)));
    topology.mtu().ifPresent(mtu -> json.put("mtu", mtu.bytes()));
    ArrayNode switches = json.putArray("switches");
    Map<Endpoint, PortMode> linkModes = linkModes(topology);
    for (Switch device : topology.switches()) {
      write(
          device,
          Maps.filterKeys(
              device.modes(), port -> !linkModes.containsKey(new Endpoint(device.name(), port))),
          switches.addObject());
    }
    ArrayNode hosts = json.putArray("hosts");
    topology.hosts().forEach(host -> write(host, hosts.addObject()));
    Set<String> hostNames = topology.hosts().stream().map(Host::name).collect(toSet());
    Function<Endpoint, String> name =
        end -> hostNames.contains(end.node()) ? end.node() : end.toString();
    ArrayNode links = json.putArray("links");
    for (Link link : topology.links()) {
      ObjectNode item =
          links.addObject().put("a", name.apply(link.a())).put("b", name.apply(link.b()));
      if (!topology.rate().equals(Optional.of(link.rate()))) {
        item.put("rate", link.rate().toString());
      }
      if (topology.rtt().isPresent() || !link.delay().isZero()) {
        item.put("delay", Durations.format(link.delay()));
      }
      write(linkModes.getOrDefault(link.a(), PortMode.DEFAULT), item);
    }
    return json;
  }

  /**
   * The mode at both ends of each link whose switches agree on it. Where they do not, each is
   * written with its switch, so that the reader refuses them and neither is lost in silence.
   */
  private static Map<Endpoint, PortMode> linkModes(Topology topology) {
    Map<String, Switch> switches = new HashMap<>();
    topology.switches().forEach(device -> switches.put(device.name(), device));
    Map<Endpoint, PortMode> modes = new HashMap<>();
    for (Link link : topology.links()) {
      List<Endpoint> ends = List.of(link.a(), link.b());
      List<PortMode> given =
          ends.stream()
              .flatMap(
                  end -> Stream.ofNullable(switches.get(end.node())).map(at -> at.mode(end.port())))
              .distinct()
              .toList();
      if (given.size() == 1) {
        ends.forEach(end -> modes.put(end, given.get(0)));
      }
    }
    return modes;
  }

  private static void write(PortMode mode, ObjectNode json) {
    mode.speed().ifPresent(speed -> json.put("speed", speed.toString()));
    mode.fec().ifPresent(fec -> json.put("fec", Words.of(fec)));
  }

  /** {@code modes} are those that no link is written with. */
  private static void write(Switch device, Map<Integer, PortMode> modes, ObjectNode json) {
    json.put("name", device.name()).put("target", Words.of(device.target()));
    device.chip().ifPresent(chip -> json.put("chip", Words.of(chip)));
    device.address().ifPresent(address -> json.put("address", address.toString()));
    json.put("device_id", device.deviceId());
    if (device.scheduling() instanceof Switch.Scheduling.Htb htb) {
      ObjectNode scheduler = json.putObject("scheduler").put("driver", "htb");
      if (!htb.device().equals(SchedulingReader.defaultInterface(device.name()))) {
        scheduler.put("interface", htb.device());
      }
      htb.namespace().ifPresent(name -> scheduler.put("namespace", name));
      htb.container().ifPresent(name -> scheduler.put("container", name));
    } else if (device.scheduling() instanceof Switch.Scheduling.External external) {
      json.put("scheduler", external.onLoop() ? "external-loop" : "external");
    } else {
      json.put("scheduler", "native");
    }
    RangeSet<Integer> runs = TreeRangeSet.create();
    Sets.difference(device.ports(), modes.keySet())
        .forEach(port -> runs.add(Range.closedOpen(port, port + 1)));
    for (Range<Integer> run : runs.asRanges()) {
      String first = Endpoint.portName(run.lowerEndpoint());
      String last = Endpoint.portName(run.upperEndpoint() - 1);
      json.withArrayProperty("ports").add(first.equals(last) ? first : first + "-" + last);
    }
    modes.forEach(
        (port, mode) ->
            write(
                mode,
                json.withArrayProperty("ports").addObject().put("port", Endpoint.portName(port))));
  }

  private static void write(Host host, ObjectNode json) {
    json.put("name", host.name());
    host.addresses().forEach(address -> json.withArrayProperty("ip").add(address.toString()));
    host.mac().ifPresent(mac -> json.put("mac", Host.formatMac(mac)));
  }
}
