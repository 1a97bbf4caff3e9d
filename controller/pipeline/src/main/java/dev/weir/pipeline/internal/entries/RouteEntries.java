package dev.weir.pipeline.internal.entries;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.hash.Hashing;
import dev.weir.pipeline.Entry;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Host;
import dev.weir.policy.Paths;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;

/** A route to each host along the shortest paths, with an ECMP group where there are several. */
public final class RouteEntries {
  /** A program that has this table has Weir's router. */
  public static final String TABLE = "weir_route_ipv4";

  /** How a pipeline picks one of a group's equal paths. */
  public enum Ecmp {
    /** It scales a salted hash to the group's size. */
    SCALED_HASH,
    /**
     * It looks the hash up among a fixed number of buckets, which are assigned to the ports in
     * turn.
     */
    BUCKETS
  }

  /** A Tofino cannot scale a hash to a group's size, so a group has an entry for each bucket. */
  private static final int BUCKETS = 256;

  private record Destination(Host host, Endpoint attachment, List<Entry.Key> keys) {}

  private final Paths paths;
  private final PlanBudget budget;
  private final List<Destination> destinations;

  public RouteEntries(Topology topology, Paths paths, PlanBudget budget) {
    this.budget = budget;
    this.paths = paths;
    destinations =
        topology.hosts().stream()
            .map(
                host ->
                    new Destination(
                        host,
                        paths.attachment(host.name()),
                        host.addresses().stream().map(RouteEntries::key).toList()))
            .toList();
  }

  /** How many routes a switch has at most. */
  public int destinations() {
    return destinations.stream().mapToInt(each -> each.keys().size()).sum();
  }

  /** {@code devicePort} gives the pipeline's number for a port of the topology. */
  public List<Entry> of(Switch device, Function<Integer, Integer> devicePort, Ecmp ecmp) {
    boolean scales = ecmp == Ecmp.SCALED_HASH;
    Map<List<Integer>, Integer> groups = new LinkedHashMap<>();
    // These entries have no key. They cache an action and its parameters, which many routes share.
    Map<List<Integer>, Entry> byPorts = new HashMap<>();
    Map<String, Optional<Entry>> byLastSwitch = new HashMap<>();
    List<Entry> routes = new ArrayList<>();
    for (Destination to : destinations) {
      Optional<Entry> way =
          to.attachment().node().equals(device.name())
              ? Optional.of(lastHop(to.host(), devicePort.apply(to.attachment().port())))
              : byLastSwitch.computeIfAbsent(
                  to.attachment().node(),
                  any ->
                      Optional.of(paths.nextPorts(device.name(), to.host().name()))
                          .filter(ports -> !ports.isEmpty())
                          .map(
                              ports ->
                                  byPorts.computeIfAbsent(
                                      ports,
                                      own ->
                                          onward(
                                              device,
                                              own.stream().map(devicePort).toList(),
                                              ecmp,
                                              groups))));
      way.ifPresent(
          taken ->
              to.keys()
                  .forEach(key -> routes.add(new Entry(key, taken.action(), taken.parameters()))));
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
    budget.own(entries);
    entries.addAll(routes);
    return entries;
  }

  private static Entry.Key key(Host.Address address) {
    byte[] ip = address.ip().getAddress();
    return new Entry.Key(
        address.isIpv4() ? TABLE : "weir_route_ipv6",
        Map.of(
            "destination", new Entry.Match.Prefix(new BigInteger(1, ip), ip.length * Byte.SIZE)));
  }

  private static Entry lastHop(Host host, int port) {
    Entry.Builder route = Entry.in("").with("port", port);
    return host.mac().isPresent()
        ? route.with("mac", host.mac().getAsLong()).run("weir_route_to_host")
        : route.run("weir_route_to_port");
  }

  private static Entry onward(
      Switch device, List<Integer> ports, Ecmp ecmp, Map<List<Integer>, Integer> groups) {
    Entry.Builder route = Entry.in("");
    if (ports.size() == 1) {
      return route.with("port", ports.get(0)).run("weir_route_to_port");
    }
    int group = groups.size();
    groups.put(ports, group);
    if (ecmp == Ecmp.BUCKETS) {
      route.with("group", group + 1L);
    } else {
      route
          .with("group", group)
          .with("size", ports.size())
          .with("salt", Integer.toUnsignedLong(fingerprint(device) | 1));
    }
    return route.run("weir_route_to_group");
  }

  /** A hash of the switch's name, which is the same in every run. */
  public static int fingerprint(Switch device) {
    return Hashing.murmur3_32_fixed().hashString(device.name(), UTF_8).asInt();
  }

  private static List<Integer> dealt(List<Integer> ports, Switch device) {
    List<Integer> buckets = Lists.newArrayList(Iterables.limit(Iterables.cycle(ports), BUCKETS));
    Collections.shuffle(buckets, new Random(fingerprint(device)));
    return buckets;
  }
}
