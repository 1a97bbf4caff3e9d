package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import com.google.common.io.Closer;
import com.google.common.net.HostAndPort;
import dev.weir.cli.internal.lab.TargetOptions;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.RestServer;
import dev.weir.southbound.Shell;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A switch process that is started by hand, as the docs show, with a controller. Host N is a
 * network namespace on port N, and has the address 10.0.0.N.
 */
final class CabledSwitch implements AutoCloseable {
  /** What the switch is, and where its scheduler is. */
  enum Kind {
    EMBEDDED,
    BMV2,
    BMV2_WITHOUT_LOOP,
    BMV2_IN_NAMESPACE
  }

  private static final int HOSTS = 3;
  private static final AtomicInteger MADE = new AtomicInteger();
  private static final String POLICY =
      """
      version: 1
      profiles:
        p:
          buffer: 100KB
          admission: dynaq
          queues: [{name: urgent, dscp: 46, strict: true}, {name: bulk}]
      """;

  private final String prefix = "wh" + ProcessHandle.current().pid() + "x" + MADE.incrementAndGet();
  private final Closer closer = Closer.create();
  private final Path folder;
  private final Kind kind;

  Daemon process;
  Controller controller;
  private RestServer rest;

  CabledSwitch(Path folder, Kind kind) throws Exception {
    this.folder = folder;
    this.kind = kind;
    assumePossible(kind);
    try {
      start();
    } catch (Exception | AssertionError e) {
      close();
      throw e;
    }
  }

  static void assumePossible(Kind kind) {
    assumeTrue(System.getProperty("user.name").equals("root"), "network namespaces need root");
    for (String program : List.of("ip", "tc", "ethtool", "ping", "iperf3")) {
      assumeTrue(Shell.has(program), program + " is not on PATH");
    }
    assumeTrue(
        kind == Kind.EMBEDDED || Shell.has("simple_switch_grpc"),
        "simple_switch_grpc is not on PATH");
    assumeTrue(succeeds("unshare --net true"), "no network namespace can be made here");
  }

  /** The switch's end of a port's cable. */
  String port(int number) {
    return prefix + "p" + number;
  }

  /** The end of the loop that has the qdisc. */
  String shaper() {
    return prefix + "htb";
  }

  String atSwitch(String command) throws IOException {
    return run(switchPlace() + command);
  }

  String atHost(int number, String command) throws IOException {
    return run(hostPlace(number) + command);
  }

  /** Runs until this is closed. */
  Daemon startAtHost(int number, String command) throws IOException {
    return daemon(words(hostPlace(number) + command));
  }

  boolean pings(int from, int to, int bytes) {
    return succeeds(hostPlace(from) + "ping -c 1 -W 1 -M do -s " + bytes + " 10.0.0." + to);
  }

  /** Makes a port's veth pair, and sets its host up. */
  void plug(int number) throws IOException {
    atSwitch("ip link add " + port(number) + " type veth peer name eth0 netns " + host(number));
    bringUp(switchPlace(), port(number));
    atHost(number, "ip link set eth0 address 02:00:00:00:00:0" + number);
    bringUp(hostPlace(number), "eth0");
    atHost(number, "ip address add 10.0.0." + number + "/24 dev eth0");
    introduce(number);
  }

  /** Gives a host its neighbours, which it forgets when its link goes down. */
  void introduce(int number) throws IOException {
    for (int other = 1; other <= HOSTS; other++) {
      atHost(
          number,
          "ip neigh replace 10.0.0.%d lladdr 02:00:00:00:00:0%<d dev eth0".formatted(other));
    }
  }

  Invocation weir(String... args) {
    List<Object> all = new ArrayList<>(List.of(args));
    all.addAll(List.of("--url", rest.uri()));
    return Invocation.of(all.toArray());
  }

  JsonNode status() throws IOException {
    return weir("status", "--json").json().at("/switches/0");
  }

  String metrics() throws IOException {
    try (InputStream in = rest.uri().resolve("/metrics").toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  @Override
  public void close() throws IOException {
    closer.close();
  }

  private void start() throws Exception {
    String host = "127.0.0.1";
    if (kind == Kind.BMV2_IN_NAMESPACE) {
      // The range is RFC 2544's, for tests.
      String net = "198.18." + ProcessHandle.current().pid() % 256 + ".";
      host = net + 2;
      addNamespace(prefix);
      run("ip link add " + prefix + "c type veth peer name control netns " + prefix);
      closer.register(() -> succeeds("ip link delete " + prefix + "c"));
      run("ip address add " + net + "1/30 dev " + prefix + "c");
      bringUp("", prefix + "c");
      atSwitch("ip address add " + host + "/30 dev control");
      bringUp(switchPlace(), "control");
    }
    String address = host + ":" + Daemon.freePort();
    List<String> command =
        new ArrayList<>(
            kind == Kind.EMBEDDED
                ? TargetOptions.switchCommand()
                : words(switchPlace() + "simple_switch_grpc"));
    List<String> hosts = new ArrayList<>();
    List<String> links = new ArrayList<>();
    for (int number = 1; number <= HOSTS; number++) {
      String port = port(number);
      addNamespace(host(number));
      closer.register(() -> succeeds(switchPlace() + "ip link delete " + port));
      plug(number);
      command.addAll(List.of("-i", number + "@" + port));
      hosts.add("{name: h%d, ip: 10.0.0.%<d/24, mac: '02:00:00:00:00:0%<d'}".formatted(number));
      links.add("{a: h%d, b: 's1:%<d'}".formatted(number));
    }
    if (kind == Kind.BMV2 || kind == Kind.BMV2_IN_NAMESPACE) {
      atSwitch(
          "ip link add %sloop mtu 1600 type veth peer name %s mtu 1600"
              .formatted(prefix, shaper()));
      closer.register(() -> succeeds(switchPlace() + "ip link delete " + shaper()));
      bringUp(switchPlace(), prefix + "loop");
      bringUp(switchPlace(), shaper());
      command.addAll(List.of("-i", "254@" + prefix + "loop"));
    }
    command.addAll(words("--no-p4 --device-id 1 -- --cpu-port 255 --grpc-server-addr " + address));
    if (kind == Kind.BMV2_WITHOUT_LOOP) {
      command.addAll(words("--priority-queues 8"));
    }
    process = daemon(command);
    String how =
        switch (kind) {
          case EMBEDDED -> "target: embedded";
          case BMV2 -> "scheduler: {interface: " + shaper() + "}";
          case BMV2_WITHOUT_LOOP -> "scheduler: external";
          case BMV2_IN_NAMESPACE ->
              "scheduler: {interface: " + shaper() + ", namespace: " + prefix + "}";
        };
    String topology =
        "{version: 1, rate: 50Mbps, switches: [{name: s1, %s, address: '%s', device_id: 1}], hosts: %s, links: %s}"
            .formatted(how, address, hosts, links);
    controller =
        new Controller(
            Node.parse("p", POLICY).decode(Policy::read),
            Node.parse("t", topology).decode(Topology::read));
    closer.register(controller::close);
    controller.start();
    rest = new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0));
    closer.register(rest::close);
    controller.awaitApplied(Daemon.PATIENCE);
  }

  private Daemon daemon(List<String> command) throws IOException {
    Daemon daemon = new Daemon(folder, command);
    closer.register(daemon::close);
    return daemon;
  }

  private void addNamespace(String name) throws IOException {
    run("ip netns add " + name);
    closer.register(() -> run("ip netns delete " + name));
  }

  private String host(int number) {
    return prefix + "h" + number;
  }

  private String hostPlace(int number) {
    return "ip netns exec " + host(number) + " ";
  }

  private String switchPlace() {
    return kind == Kind.BMV2_IN_NAMESPACE ? "ip netns exec " + prefix + " " : "";
  }

  private static void bringUp(String place, String name) throws IOException {
    run(place + "ethtool -K " + name + " tx off sg off tso off gso off gro off");
    run(place + "sysctl -qe net/ipv6/conf/" + name + "/disable_ipv6=1");
    run(place + "ip link set dev " + name + " up");
  }

  private static boolean succeeds(String command) {
    try {
      run(command);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private static String run(String command) throws IOException {
    return Shell.run(words(command), "");
  }

  private static List<String> words(String command) {
    return Splitter.on(' ').splitToList(command);
  }
}
