package dev.weir.simulator.internal.measure;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import dev.weir.policy.Endpoint;
import dev.weir.policy.Host;
import dev.weir.policy.Link;
import dev.weir.policy.Paths;
import dev.weir.policy.Tenant;
import dev.weir.server.Intent;
import dev.weir.simulator.Traffic;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Which part of each traffic entry goes through which queue, under one revision. */
final class TrafficMatrix {
  /** A traffic entry's position, with the queue that it joins and its tenant if that has a cap. */
  record Crossing(int traffic, int queue, Optional<Tenant> capped) {}

  private final Intent intent;
  private final Paths paths;
  private final Map<Endpoint, Link> links;
  private final Map<Endpoint, Map<Crossing, Double>> parts = new HashMap<>();
  private final double[] offeredBps;

  TrafficMatrix(Intent intent, List<Traffic> traffic) {
    this.intent = intent;
    paths = new Paths(intent.topology());
    links = intent.topology().linksByEnd();
    offeredBps = traffic.stream().mapToDouble(entry -> offeredBps(entry, entry.from())).toArray();
    Map<String, Host> hosts =
        intent.topology().hosts().stream().collect(Collectors.toMap(Host::name, host -> host));
    for (int i = 0; i < traffic.size(); i++) {
      Traffic entry = traffic.get(i);
      for (int dscp : entry.dscps()) {
        // The hosts on one switch have the same paths onward, so one of them stands for all.
        Map<List<Object>, List<String>> alike =
            entry.from().stream()
                .collect(
                    groupingBy(
                        name ->
                            List.of(
                                paths.attachment(name).node(),
                                capped(requireNonNull(hosts.get(name)), dscp)),
                        LinkedHashMap::new,
                        Collectors.toList()));
        for (List<String> senders : alike.values()) {
          add(i, entry, senders, dscp, capped(requireNonNull(hosts.get(senders.get(0))), dscp));
        }
      }
    }
  }

  /** The most that an entry's senders can offer: their links' rates, or their UDP rates. */
  double offeredBps(int traffic) {
    return offeredBps[traffic];
  }

  /** The part of each entry that goes through a port. */
  Map<Crossing, Double> at(Endpoint port) {
    return parts.getOrDefault(port, Map.of());
  }

  private void add(
      int position, Traffic entry, List<String> senders, int dscp, Optional<Tenant> capped) {
    double each =
        offeredBps(entry, senders)
            / offeredBps[position]
            / entry.receivers().size()
            / entry.dscps().size();
    for (String receiver : entry.receivers()) {
      paths
          .between(senders.get(0), receiver)
          .forEach(
              (port, part) ->
                  intent
                      .policy()
                      .profile(port)
                      .ifPresent(
                          profile ->
                              parts
                                  .computeIfAbsent(port, any -> new LinkedHashMap<>())
                                  .merge(
                                      new Crossing(
                                          position,
                                          profile.queueFor(dscp, entry.pcp()),
                                          capped.filter(any -> profile.usesTenants())),
                                      each * part,
                                      Double::sum)));
    }
  }

  private double offeredBps(Traffic entry, List<String> senders) {
    return senders.stream()
        .mapToDouble(
            host ->
                Math.min(
                    (double)
                        requireNonNull(links.get(new Endpoint(host, 0))).rate().bitsPerSecond(),
                    entry.pacedBitsPerSecond()))
        .sum();
  }

  private Optional<Tenant> capped(Host sender, int dscp) {
    return sender
        .ipv4()
        .flatMap(address -> intent.policy().tenantOf(address.ip(), dscp))
        .filter(tenant -> tenant.cap().isPresent());
  }
}
