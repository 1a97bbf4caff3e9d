package dev.weir.policy.internal.topology;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import com.google.common.base.Splitter;
import com.google.common.collect.Sets;
import com.google.common.net.InetAddresses;
import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Host;
import dev.weir.policy.Link;
import dev.weir.policy.Node;
import dev.weir.policy.Paths;
import dev.weir.policy.PortMode;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.policy.Words;
import dev.weir.policy.internal.capability.TargetTraits;
import dev.weir.policy.internal.syntax.Scalars;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Reads a topology that lists its switches, hosts and links. */
public final class ExplicitReader {
  private static final Function<String, String> NODE_NAME =
      Scalars.matching(
          Pattern.compile("[A-Za-z][A-Za-z0-9_.-]{0,62}"),
          "a letter, then up to 62 letters, digits, dots, - and _");

  private final Node root;
  private final Optional<BitRate> rate;
  private final boolean running;
  private final Map<String, Switch> switches = new LinkedHashMap<>();
  private final Map<String, Host> hosts = new LinkedHashMap<>();
  private final Map<String, Node> declared = new LinkedHashMap<>();
  private final Map<Object, String> owners = new HashMap<>();
  private final Set<Endpoint> linked = new HashSet<>();
  private final List<Link> links = new ArrayList<>();
  private final Set<Link> withOwnDelay = new HashSet<>();
  private final PortModeReader modes = new PortModeReader();

  public ExplicitReader(Node root, Optional<BitRate> rate, boolean running) {
    this.root = root;
    this.rate = rate;
    this.running = running;
  }

  public Topology read(Optional<Duration> rtt) {
    TopologyReader.checkSize(root, list -> list.items().size());
    root.get("switches").items().forEach(this::readSwitch);
    root.get("hosts").items().forEach(this::readHost);
    root.get("links").items().forEach(this::readLink);
    Set<String> onLinks = linked.stream().map(Endpoint::node).collect(toSet());
    declared.forEach(
        (name, at) -> {
          Switch device = switches.get(name);
          if (device == null && !onLinks.contains(name)) {
            at.reject("host " + Words.quote(name) + " is on no link");
          } else if (device != null
              && !TargetTraits.of(device.target()).isSoftware()
              && !onLinks.contains(name)
              && device.ports().isEmpty()) {
            at.reject(
                "switch "
                    + Words.quote(name)
                    + " is a Tofino, whose ports Weir cannot guess; give it links, or \"ports\"");
          } else if (device != null && !(onLinks.contains(name) && device.ports().isEmpty())) {
            needRate(root);
          }
        });
    List<Switch> devices =
        switches.values().stream()
            .map(
                device -> modes.complete(device, requireNonNull(declared.get(device.name())), rate))
            .toList();
    Topology topology = new Topology(devices, List.copyOf(hosts.values()), links, rate, rtt);
    return rtt.map(time -> spread(topology, time)).orElse(topology);
  }

  /** Gives each link without a delay of its own an even part of the round trip. */
  private Topology spread(Topology topology, Duration rtt) {
    Duration each = rtt.dividedBy(2L * new Paths(topology).longest());
    List<Link> delayed =
        links.stream()
            .map(l -> withOwnDelay.contains(l) ? l : new Link(l.a(), l.b(), l.rate(), each))
            .toList();
    return new Topology(topology.switches(), topology.hosts(), delayed, rate, Optional.of(rtt));
  }

  private void readSwitch(Node node) {
    if (SwitchReader.hasKeys(node)) {
      Optional<String> name = declare(node);
      Switch device = SwitchReader.read(node, name.orElse(""), running);
      if (name.isPresent()) {
        device
            .address()
            .ifPresent(
                server ->
                    claim(
                        node.get("address"),
                        server + ", device " + device.deviceId() + ",",
                        name.get()));
        switches.put(name.get(), device);
      }
    }
  }

  private void readHost(Node node) {
    if (!node.hasKeys("name", "ip", "mac")) {
      return;
    }
    Optional<String> name = declare(node);
    Node ip = node.get("ip").required();
    List<Host.Address> addresses = new ArrayList<>();
    for (Node item : ip.items()) {
      item.as(Host.Address::parse).ifPresent(addresses::add);
    }
    long families = addresses.stream().map(Host.Address::isIpv4).distinct().count();
    if (families < addresses.size() || (ip.isPresent() && ip.items().isEmpty())) {
      ip.refuse("give one IPv4 address, one IPv6 address, or one of each");
    }
    OptionalLong mac =
        node.get("mac").as(Host::parseMac).map(OptionalLong::of).orElse(OptionalLong.empty());
    if (name.isPresent()) {
      addresses.forEach(address -> claim(ip, InetAddresses.toAddrString(address.ip()), name.get()));
      hosts.put(name.get(), new Host(name.get(), addresses, mac));
    }
  }

  private void readLink(Node node) {
    if (!node.hasKeys("a", "b", "rate", "delay", "speed", "fec")) {
      return;
    }
    Optional<Endpoint> a = end(node.get("a"));
    Optional<Endpoint> b = end(node.get("b"));
    Optional<BitRate> own = node.get("rate").as(BitRate::parse).or(() -> rate);
    Optional<Duration> delay = node.get("delay").as(TopologyReader::delay);
    PortMode mode = PortModeReader.mode(node);
    if (!node.get("rate").isPresent()) {
      needRate(root);
    }
    if (a.isEmpty() || b.isEmpty()) {
      return;
    }
    if (hosts.containsKey(a.get().node()) && hosts.containsKey(b.get().node())) {
      node.reject("this link joins two hosts; one end must be a switch");
    } else if (own.isPresent()) {
      Link link = new Link(a.get(), b.get(), own.get(), delay.orElse(Duration.ZERO));
      links.add(link);
      modes.addLink(node, link, mode);
      delay.ifPresent(given -> withOwnDelay.add(link));
    }
  }

  private Optional<Endpoint> end(Node node) {
    return node.required()
        .as(
            text -> {
              Endpoint end = endpoint(text, hosts.keySet(), switches.keySet());
              Optional.ofNullable(switches.get(end.node()))
                  .ifPresent(device -> SwitchReader.checkPort(device.target(), end.port()));
              checkArgument(linked.add(end), "%s is already on a link", Words.quote(text));
              return end;
            });
  }

  public static Endpoint endpoint(String text, Set<String> hosts, Set<String> switches) {
    List<String> parts = Splitter.on(':').trimResults().limit(2).splitToList(text);
    String name = parts.get(0);
    if (hosts.contains(name)) {
      checkArgument(parts.size() == 1, "a host has one port; write %s", Words.quote(name));
      return new Endpoint(name, 0);
    } else if (!switches.contains(name)) {
      throw new IllegalArgumentException(
          "there is no host or switch "
              + Words.quote(name)
              + "; "
              + Words.advice(name, Sets.union(hosts, switches)));
    }
    checkArgument(parts.size() == 2, "give the port too, as in \"%s:1\"", name);
    return new Endpoint(name, Endpoint.parsePort(parts.get(1)));
  }

  private Optional<String> declare(Node node) {
    return node.get("name")
        .required()
        .as(
            NODE_NAME.andThen(
                name -> {
                  checkArgument(
                      declared.putIfAbsent(name, node) == null,
                      "%s is used twice",
                      Words.quote(name));
                  return name;
                }));
  }

  private void claim(Node at, String address, String name) {
    String earlier = owners.putIfAbsent(address, name);
    if (earlier != null) {
      at.refuse(address + " already belongs to " + Words.quote(earlier));
    }
  }

  private static void needRate(Node root) {
    if (!root.get("rate").isPresent()) {
      root.get("rate")
          .reject("\"rate\" is missing; it is for every port that gives none of its own");
    }
  }
}
