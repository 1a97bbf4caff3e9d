package dev.weir.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.hash.Hashing;
import dev.weir.policy.Host;
import dev.weir.policy.Paths;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;

/** A route to each host along the shortest paths, with an ECMP group where there are several. */
final class RouteEntries {
  /** A Tofino cannot scale a hash to a group's size, so a group has an entry for each of these. */
  private static final int BUCKETS = 256;

  private RouteEntries() {}

  /** {@code devicePort} gives the pipeline's number for a port of the topology. */
  static List<Entry> of(
      Switch device, Topology topology, Paths paths, Function<Integer, Integer> devicePort) {
    boolean scales = !device.target().isTofino();
    Map<List<Integer>, Integer> groups = new LinkedHashMap<>();
    List<Entry> routes = new ArrayList<>();
    for (Host host : topology.hosts()) {
      List<Integer> ports =
          paths.nextPorts(device.name(), host.name()).stream().map(devicePort).toList();
      boolean lastHop = paths.attachment(host.name()).node().equals(device.name());
      for (Host.Address address : ports.isEmpty() ? List.<Host.Address>of() : host.addresses()) {
        byte[] ip = address.ip().getAddress();
        Entry.Builder route =
            Entry.in(address.isIpv4() ? "weir_route_ipv4" : "weir_route_ipv6")
                .match(
                    "destination",
                    new Entry.Match.Prefix(new BigInteger(1, ip), ip.length * Byte.SIZE));
        if (ports.size() > 1) {
          groups.putIfAbsent(ports, groups.size());
          route.with("group", requireNonNull(groups.get(ports)) + (scales ? 0 : 1));
          if (scales) {
            route
                .with("size", ports.size())
                .with("salt", Integer.toUnsignedLong(fingerprint(device) | 1));
          }
          routes.add(route.run("weir_route_to_group"));
        } else if (lastHop && host.mac().isPresent()) {
          routes.add(
              route
                  .with("port", ports.get(0))
                  .with("mac", host.mac().getAsLong())
                  .run("weir_route_to_host"));
        } else {
          routes.add(route.with("port", ports.get(0)).run("weir_route_to_port"));
        }
      }
    }
    List<Entry> entries = new ArrayList<>();
    groups.forEach(
        (ports, group) -> {
          List<Integer> members = scales ? ports : dealt(ports, device);
          for (int member = 0; member < members.size(); member++) {
            entries.add(
                Entry.in("weir_route_groups")
                    .match("group", group + (scales ? 0 : 1))
                    .match("member", member)
                    .with("port", members.get(member))
                    .run("weir_route_to_port"));
          }
        });
    entries.addAll(routes);
    return entries;
  }

  /** A number of the switch's own, which is the same in every run. */
  static int fingerprint(Switch device) {
    return Hashing.murmur3_32_fixed().hashString(device.name(), UTF_8).asInt();
  }

  private static List<Integer> dealt(List<Integer> ports, Switch device) {
    List<Integer> buckets = Lists.newArrayList(Iterables.limit(Iterables.cycle(ports), BUCKETS));
    Collections.shuffle(buckets, new Random(fingerprint(device)));
    return buckets;
  }
}
