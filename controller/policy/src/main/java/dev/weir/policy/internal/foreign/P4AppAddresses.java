package dev.weir.policy.internal.foreign;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import com.google.common.net.InetAddresses;
import dev.weir.policy.Host;
import dev.weir.policy.Node;
import dev.weir.policy.Problem;
import dev.weir.policy.Words;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gives hosts the addresses that p4-utils' assignment strategies would. */
final class P4AppAddresses {
  private static final Pattern NUMBERED = Pattern.compile("h(\\d{1,9})");
  private static final int NETWORK = 10 << 24;
  private static final int LAST_IN_BYTE = 253;
  private static final int LAST_IN_TWO_BYTES = 65535;

  private enum Strategy {
    L2,
    MIXED,
    L3,
    MANUAL
  }

  private record Assigned(String ip, Optional<String> mac) {}

  private final Strategy strategy;
  private final Map<String, Node> hosts;
  private final Map<String, Integer> deviceIds;
  private final SetMultimap<String, Integer> numbers = HashMultimap.create();
  private final Set<String> given = new HashSet<>();
  private int generated;

  P4AppAddresses(Node strategy, Map<String, Node> hosts, Map<String, Integer> deviceIds) {
    this.strategy = strategy.choice(Strategy.class).orElse(Strategy.MANUAL);
    this.hosts = hosts;
    this.deviceIds = deviceIds;
  }

  void assign(List<P4AppLink> links, ImportedTopology imported) {
    Map<String, P4AppLink.End> ends = new LinkedHashMap<>();
    links.stream()
        .sorted(strategy == Strategy.MANUAL ? P4AppLink.BY_NAMES : graphOrder(links))
        .flatMap(P4AppLink::ends)
        .filter(end -> hosts.containsKey(end.name()))
        .forEach(end -> ends.putIfAbsent(end.name(), end));
    for (P4AppLink.End end : ends.values()) {
      ownNumber(end).ifPresent(taken(end)::add);
      givenIp(end).ifPresent(ip -> given.add(ip.replaceFirst("/.*", "")));
    }
    Map<String, Assigned> assigned = new HashMap<>();
    ends.forEach(
        (name, end) ->
            assigned.put(name, strategy == Strategy.MANUAL ? manual(end) : derived(end)));
    hosts.forEach(
        (name, at) -> {
          Assigned address = assigned.get(name);
          if (address == null) {
            at.reject("host " + Words.quote(name) + " is on no link");
          } else {
            imported.addHost(at, name, address.ip(), address.mac());
          }
        });
  }

  /**
   * Mininet stores a link under the name that sorts first, and keeps names in the order that it met
   * them.
   */
  private static Comparator<P4AppLink> graphOrder(List<P4AppLink> links) {
    Map<String, Integer> met = new HashMap<>();
    links.stream().flatMap(P4AppLink::ends).forEach(end -> met.putIfAbsent(end.name(), met.size()));
    return Comparator.comparing(
        link -> requireNonNull(met.get(Comparators.min(link.first(), link.second()))));
  }

  private Assigned manual(P4AppLink.End end) {
    String ip = givenIp(end).orElseGet(this::nextFree);
    return new Assigned(ip, end.option("addr").text().or(host(end).get("mac")::text));
  }

  private String nextFree() {
    do {
      generated++;
    } while (given.contains(format(NETWORK | generated)));
    return format(NETWORK | generated) + "/8";
  }

  private Assigned derived(P4AppLink.End end) {
    int number = ownNumber(end).orElseGet(() -> P4AppReader.takeFree(taken(end), 1));
    int switchId = deviceIds.getOrDefault(end.peer(), 0);
    if (number > (strategy == Strategy.L2 ? LAST_IN_TWO_BYTES : LAST_IN_BYTE)
        || (strategy == Strategy.L3 && switchId > LAST_IN_BYTE)) {
      host(end)
          .reject(
              "the strategy "
                  + Words.of(strategy)
                  + " has no address for host "
                  + Words.quote(end.name())
                  + " on device "
                  + switchId
                  + "; use lower numbers");
    }
    if (givenIp(end).isPresent()) {
      host(end)
          .warn(
              Problem.at(
                  "",
                  "the strategy "
                      + Words.of(strategy)
                      + " replaces the \"ip\" of host "
                      + Words.quote(end.name())));
    }
    int address =
        NETWORK
            | switch (strategy) {
              case L2, MANUAL -> number;
              case MIXED -> switchId << 8 | number;
              case L3 -> switchId << 16 | number << 8 | 2;
            };
    String ip = format(address) + (strategy == Strategy.L2 ? "/16" : "/24");
    return new Assigned(ip, Optional.of(Host.formatMac(address)));
  }

  /** Under l2 all hosts share a subnet; otherwise each switch numbers its own. */
  private Set<Integer> taken(P4AppLink.End end) {
    return numbers.get(strategy == Strategy.L2 ? "" : end.peer());
  }

  private Node host(P4AppLink.End end) {
    return requireNonNull(hosts.get(end.name()));
  }

  private Optional<String> givenIp(P4AppLink.End end) {
    return end.option("params").get("ip").text().or(host(end).get("ip")::text);
  }

  private static Optional<Integer> ownNumber(P4AppLink.End end) {
    Matcher numbered = NUMBERED.matcher(end.name());
    return numbered.matches() ? Optional.of(Integer.valueOf(numbered.group(1))) : Optional.empty();
  }

  private static String format(int address) {
    return InetAddresses.toAddrString(InetAddresses.fromInteger(address));
  }
}
