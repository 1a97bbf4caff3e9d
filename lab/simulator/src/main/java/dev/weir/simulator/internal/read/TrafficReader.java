package dev.weir.simulator.internal.read;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.CharMatcher;
import com.google.common.primitives.Doubles;
import dev.weir.policy.BitRate;
import dev.weir.policy.Bytes;
import dev.weir.policy.Durations;
import dev.weir.policy.Mtu;
import dev.weir.policy.Node;
import dev.weir.policy.Pias;
import dev.weir.policy.Queue;
import dev.weir.policy.Words;
import dev.weir.simulator.Target;
import dev.weir.simulator.Traffic;
import dev.weir.simulator.Transport;
import dev.weir.simulator.Workload;
import dev.weir.simulator.internal.transport.TransportModel;
import dev.weir.simulator.internal.workload.WorkloadReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;

/** Reads an experiment's traffic. */
final class TrafficReader {
  private static final int MAX_FLOWS = 2_000_000;

  /** A flow takes a port number at each end. */
  private static final int MAX_FLOWS_AT_A_HOST = 60_000;

  private static final int MAX_HOSTS_NAMED = 2_000_000;
  private static final int MIN_FRAME = 128;
  private static final int MAX_PCP = 7;
  private static final int MAX_WINDOW = 10_000;
  private static final double MAX_LOAD = 2;

  private final Optional<Sites> sites;
  private final Duration end;
  private final Target target;
  private final Set<String> names = new HashSet<>();
  private final Map<String, Long> flowsAt = new HashMap<>();
  private long flowsInAll;

  TrafficReader(Optional<Sites> sites, Duration end, Target target) {
    this.target = target;
    this.sites = sites;
    this.end = end;
  }

  List<Traffic> read(Node list) {
    List<Traffic> all = new ArrayList<>();
    if (hostsNamed(list) > MAX_HOSTS_NAMED) {
      list.refuse(
          "names more than the limit of " + MAX_HOSTS_NAMED + " hosts, with ranges expanded");
      return all;
    }
    for (Node item : list.items()) {
      one(item, all.size()).ifPresent(all::add);
      if (flowsInAll > MAX_FLOWS) {
        item.refuse("more than the limit of " + MAX_FLOWS + " flows in all");
        return all;
      }
    }
    flowsAt.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .filter(busiest -> busiest.getValue() > MAX_FLOWS_AT_A_HOST)
        .ifPresent(
            busiest ->
                list.refuse(
                    busiest.getKey()
                        + " has "
                        + busiest.getValue()
                        + " flows, more than the limit of "
                        + MAX_FLOWS_AT_A_HOST
                        + " at one host; spread them over more hosts"));
    return all;
  }

  private Optional<Traffic> one(Node node, int position) {
    if (!node.hasKeys(
        "name",
        "from",
        "to",
        "flows",
        "transport",
        "dscp",
        "pcp",
        "rate",
        "start",
        "stop",
        "frame",
        "size",
        "every",
        "lso",
        "delayed_ack",
        "coalesce",
        "pias",
        "workload",
        "load",
        "count",
        "incast",
        "request",
        "initial_window",
        "min_rto",
        "dctcp_g")) {
      return Optional.empty();
    }
    String name = node.get("name").name().orElse("traffic" + (position + 1));
    if (!names.add(name)) {
      node.get("name").refuse(Words.quote(name) + " is used twice");
    }
    List<String> to = hosts(node.get("to").required());
    List<String> from = hosts(node.get("from").required());
    checkPairs(node, from, to);
    List<Integer> dscps =
        node.get("dscp").items().stream().flatMap(item -> Queue.readDscp(item).stream()).toList();
    int flows = node.get("flows").integer(1, MAX_FLOWS).orElse(1);
    flowsInAll += (long) flows * from.size();
    if (to.size() == 1) {
      from.forEach(host -> flowsAt.merge(host, (long) flows, Long::sum));
      flowsAt.merge(to.get(0), (long) flows * from.size(), Long::sum);
    }
    Optional<Transport> transport = node.get("transport").required().as(Transport::parse);
    if (node.get("rate").isPresent()
        && transport.filter(t -> !TransportModel.of(t).takesRate()).isPresent()) {
      node.get("rate").refuse("only udp is sent at a set rate");
    }
    Duration start = ExperimentReader.moment(node.get("start"), end).orElse(Duration.ZERO);
    Optional<Duration> stop = node.get("stop").as(Durations::parse);
    if (stop.filter(time -> time.compareTo(start) <= 0).isPresent()) {
      node.get("stop").refuse("must be after the start");
    }
    Traffic traffic =
        new Traffic(
            name,
            from,
            to.isEmpty() ? "" : to.get(0),
            flows,
            transport.orElse(Transport.RENO),
            dscps.isEmpty() ? 0 : dscps.get(0),
            node.get("pcp").integer(0, MAX_PCP).map(OptionalInt::of).orElse(OptionalInt.empty()),
            node.get("rate").as(BitRate::parse),
            start,
            stop,
            node.get("frame").as(this::frame).orElse(givenMtu().orElse(Mtu.DEFAULT).frameBytes()),
            transfer(node),
            habits(node),
            pattern(node, from, to, dscps));
    Stream.of(
            "lso",
            "delayed_ack",
            "coalesce",
            "pias",
            "request",
            "initial_window",
            "min_rto",
            "dctcp_g")
        .map(node::get)
        .filter(key -> key.isPresent() && !traffic.transport().isTcp())
        .forEach(key -> key.refuse("only TCP takes this, and not " + traffic.transport()));
    target.objection(traffic).ifPresent(node::reject);
    return Optional.of(traffic);
  }

  private Traffic.Pattern pattern(
      Node node, List<String> from, List<String> to, List<Integer> dscps) {
    boolean loaded = node.get("workload").isPresent() || node.get("load").isPresent();
    Optional<Traffic.Load> load = Optional.empty();
    if (loaded) {
      Optional<Double> part = node.get("load").required().as(TrafficReader::load);
      load =
          node.get("workload")
              .required()
              .once(Workload.class, WorkloadReader::read)
              .flatMap(
                  sizes ->
                      part.map(
                          p ->
                              new Traffic.Load(sizes, p * Math.min(capacity(from), capacity(to)))));
      Stream.of("flows", "size", "every", "incast")
          .map(node::get)
          .filter(Node::isPresent)
          .forEach(key -> key.refuse("cannot be combined with a workload"));
    } else if (to.size() > 1) {
      node.get("to").refuse("several receivers need a workload and a load");
    }
    Stream.of("incast", "request", "count")
        .map(node::get)
        .filter(key -> key.isPresent() && !loaded && !node.get("size").isPresent())
        .forEach(key -> key.refuse("this is for flows that end; give a size, or a workload"));
    Optional<Bytes> request = node.get("request").as(Bytes::parse);
    if (request.filter(size -> size.count() == 0).isPresent()) {
      node.get("request").refuse("must be more than zero");
    }
    return new Traffic.Pattern(
        to.size() > 1 ? to : List.of(),
        dscps.size() > 1 ? dscps : List.of(),
        load,
        node.get("incast").flag().orElse(false),
        request,
        node.get("count").longInteger(1, Long.MAX_VALUE));
  }

  private double capacity(List<String> hosts) {
    return sites.map(known -> known.capacity(hosts)).orElse(0.0);
  }

  private static double load(String text) {
    checkArgument(
        !text.contains(","), "%s has a comma; write a point, as in 0.6", Words.quote(text));
    boolean percent = text.endsWith("%");
    double part =
        Objects.requireNonNullElse(
                Doubles.tryParse(CharMatcher.anyOf("% ").trimTrailingFrom(text)), 0.0)
            / (percent ? 100 : 1);
    checkArgument(
        part > 0 && part <= MAX_LOAD,
        "%s is not a part of the links' rate, such as 0.6 or 60%; the most is 2",
        Words.quote(text));
    return part;
  }

  private static Optional<Traffic.Transfer> transfer(Node node) {
    Optional<Duration> every = node.get("every").as(Durations::parsePositive);
    Node size = node.get("every").isPresent() ? node.get("size").required() : node.get("size");
    Optional<Bytes> bytes = size.as(Bytes::parse);
    if (bytes.filter(given -> given.count() == 0).isPresent()) {
      size.refuse("must be more than zero");
    }
    return bytes.map(given -> new Traffic.Transfer(given, every));
  }

  private static Traffic.Habits habits(Node node) {
    Node pias = node.get("pias");
    Optional<Traffic.Tagging> tagging = Optional.empty();
    if (pias.hasKeys("dscp", "threshold")) {
      Bytes threshold = pias.get("threshold").as(Bytes::parse).orElse(Pias.DEFAULT_THRESHOLD);
      tagging =
          Queue.readDscp(pias.get("dscp").required())
              .map(dscp -> new Traffic.Tagging(dscp, threshold));
    }
    return new Traffic.Habits(
        node.get("lso").flag().orElse(false),
        node.get("delayed_ack").flag().orElse(false),
        node.get("coalesce").as(Durations::parse).orElse(Duration.ZERO),
        tagging,
        new Traffic.Tuning(
            node.get("initial_window")
                .integer(1, MAX_WINDOW)
                .orElse(Traffic.Tuning.DEFAULT.initialWindow()),
            node.get("min_rto")
                .as(Durations::parsePositive)
                .orElse(Traffic.Tuning.DEFAULT.leastTimeout()),
            node.get("dctcp_g").positive(1).orElse(Traffic.Tuning.DEFAULT.dctcpGain())));
  }

  /** Under a workload a host may be on both sides, and sends to the others. */
  private void checkPairs(Node node, List<String> from, List<String> to) {
    if (from.isEmpty() || to.isEmpty()) {
      return;
    }
    boolean hasOthers =
        node.get("workload").isPresent()
            && Stream.concat(from.stream(), to.stream()).distinct().count() > 1;
    if (from.contains(to.get(0)) && !hasOthers) {
      node.get("from").refuse(to.get(0) + " cannot send to itself");
    }
    Stream.concat(from.stream(), to.stream())
        .filter(host -> !sites.orElseThrow().paths.joins(host, to.get(0)))
        .findFirst()
        .ifPresent(
            host -> node.get("from").refuse("no path leads from " + host + " to " + to.get(0)));
  }

  private List<String> hosts(Node list) {
    if (list.isPresent() && list.items().isEmpty()) {
      list.refuse("name at least one host");
    }
    return ranges(list).flatMap(List::stream).toList();
  }

  private long hostsNamed(Node traffic) {
    return traffic.items().stream()
        .flatMap(item -> Stream.concat(ranges(item.get("from")), ranges(item.get("to"))))
        .mapToLong(List::size)
        .sum();
  }

  private Stream<List<String>> ranges(Node list) {
    return sites.stream()
        .flatMap(
            known -> list.items().stream().flatMap(item -> item.as(known::parseHosts).stream()));
  }

  private Optional<Mtu> givenMtu() {
    return sites.flatMap(known -> known.topology.mtu());
  }

  private int frame(String text) {
    long bytes = Bytes.parse(text).count();
    int largest = givenMtu().orElse(Mtu.MAX).frameBytes();
    checkArgument(
        bytes >= MIN_FRAME && bytes <= largest,
        "must be from %sB to %sB%s",
        MIN_FRAME,
        largest,
        givenMtu().map(mtu -> ", since the topology's mtu is " + mtu).orElse(""));
    return (int) bytes;
  }
}
