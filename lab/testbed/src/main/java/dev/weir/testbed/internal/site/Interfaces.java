package dev.weir.testbed.internal.site;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.net.InetAddresses;
import com.google.common.primitives.Longs;
import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Host;
import dev.weir.policy.Link;
import dev.weir.policy.Topology;
import dev.weir.southbound.Shell;
import dev.weir.testbed.internal.process.Namespace;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/**
 * Sets up the interfaces of a site: offloads, addresses, routes, ARP, host rates and link delays.
 */
public final class Interfaces {
  /** Connections to these ports ask for ECN, so that one host can have flows of both kinds. */
  public static final int FIRST_ECN_PORT = 20_000;

  public static final int FIRST_PLAIN_PORT = 10_000;

  private static final int ECN_TABLE = 100;
  private static final Duration BURST = Duration.ofNanos(250_000);
  private static final Duration COALESCING = Duration.ofNanos(50_000);

  private final Site site;
  private final Topology topology;
  private final int frameBytes;

  public Interfaces(Site site, Topology topology) {
    this.site = site;
    this.topology = topology;
    this.frameBytes = topology.mtuOrDefault().frameBytes();
  }

  /**
   * With offloads on, TCP's checksums are never filled in, and libpcap's ring holds only a few
   * dozen frames. Without an IPv6 address of its own, the interface sends nothing unasked.
   */
  static void bringUp(Namespace place, String name) throws IOException {
    place.run("ethtool -K " + name + " rx off tx off sg off tso off gso off gro off");
    place.run("sysctl -qe net/ipv6/conf/" + name + "/addr_gen_mode=1");
    place.run("ip link set dev " + name + " up");
  }

  public void configureHosts() throws IOException {
    Map<Endpoint, Link> links = topology.linksByEnd();
    for (Host host : topology.hosts()) {
      Endpoint end = new Endpoint(host.name(), 0);
      String device = site.device(end);
      // One segment at a time, or a burst would pass the shaper whole and arrive faster than the
      // link.
      List<String> commands =
          new ArrayList<>(
              List.of(
                  "link set dev lo up",
                  "link set dev " + device + " gso_max_segs 1 address " + mac(host)));
      for (Host.Address address : host.addresses()) {
        commands.add(
            "address add " + address + " dev " + device + (address.isIpv4() ? "" : " nodad"));
        commands.add("route add " + (address.isIpv4() ? "0.0.0.0/0" : "::/0") + " dev " + device);
      }
      if (host.ipv4().isPresent()) {
        commands.add("route add default dev " + device + " features ecn table " + ECN_TABLE);
        commands.add(
            "rule add ipproto tcp dport "
                + FIRST_ECN_PORT
                + "-"
                + (FIRST_ECN_PORT + 9999)
                + " table "
                + ECN_TABLE);
      }
      for (Host other : Iterables.filter(topology.hosts(), candidate -> !candidate.equals(host))) {
        other
            .addresses()
            .forEach(
                address ->
                    commands.add(
                        "neigh add "
                            + InetAddresses.toAddrString(address.ip())
                            + " lladdr "
                            + mac(other)
                            + " dev "
                            + device));
      }
      Namespace place = site.place(host.name());
      Shell.run(place.command(List.of("ip", "-batch", "-")), String.join("\n", commands) + "\n");
      // Keep little unsent data in a socket, so that traffic ends when its sender is stopped.
      place.run(
          "sysctl -q net.ipv4.tcp_ecn=2 net.ipv4.tcp_notsent_lowat=16384 net.ipv4.tcp_no_metrics_save=1");
      // iperf3 sets the congestion control only after it has connected, and a socket that began as
      // BBR stays paced.
      place.run("sysctl -q net.ipv4.tcp_congestion_control=reno");
      place.run("tc qdisc add dev " + device + " root handle 1: htb default 1");
      BitRate rate = requireNonNull(links.get(end)).rate();
      setRate(host.name(), rate);
      if (rate.bytesIn(COALESCING) >= 2 * frameBytes) {
        coalesce(place, device);
      }
    }
  }

  /**
   * Has a host take frames in batches, with GRO, as a fast NIC does. A veth otherwise runs the
   * host's TCP for each frame inside the switch's send, which costs more than the switch itself.
   */
  private static void coalesce(Namespace place, String device) throws IOException {
    // /sys shows the interfaces of the namespace in which it was mounted, so this mounts its own.
    String script =
        """
        mount -t sysfs sysfs /tmp && cd "/tmp/class/net/$0" &&
        echo 1 >napi_defer_hard_irqs && echo "$1" >gro_flush_timeout && ethtool -K "$0" gro on""";
    String nanos = Long.toString(COALESCING.toNanos());
    try {
      Shell.run(
          place.command(List.of("unshare", "--mount", "sh", "-c", script, device, nanos)), "");
    } catch (Shell.Failure e) {
      LoggerFactory.getLogger(Interfaces.class).debug("{} takes frames one by one", device, e);
    }
  }

  public void setRate(String host, BitRate rate) throws IOException {
    long burst = Math.max(2L * frameBytes, (long) rate.bytesIn(BURST));
    site.place(host)
        .run(
            String.format(
                Locale.ROOT,
                "tc class replace dev %s parent 1: classid 1:1 htb rate %dbit burst %d cburst %d quantum %d",
                site.device(new Endpoint(host, 0)),
                rate.bitsPerSecond(),
                burst,
                burst,
                frameBytes));
  }

  /** Adds the links' delays. Returns a warning if the kernel cannot. */
  public Optional<String> addDelays() throws IOException {
    for (Map.Entry<Endpoint, Link> link : topology.linksByEnd().entrySet()) {
      Endpoint end = link.getKey();
      long micros = link.getValue().delay().toNanos() / 1000;
      String parent = topology.host(end.node()).isPresent() ? "parent 1:1" : "root";
      try {
        if (micros > 0) {
          site.place(end.node())
              .run(
                  "tc qdisc add dev "
                      + site.device(end)
                      + " "
                      + parent
                      + " netem limit 100000 delay "
                      + micros
                      + "us");
        }
      } catch (Shell.Failure e) {
        return Optional.of(
            "this kernel has no netem (try `modprobe sch_netem`), so the links have none of the experiment's delay");
      }
    }
    return Optional.empty();
  }

  private static String mac(Host host) {
    return HexFormat.ofDelimiter(":")
        .formatHex(Longs.toByteArray(host.macOrDerived()), 2, Long.BYTES);
  }
}
