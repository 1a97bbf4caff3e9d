package dev.weir.policy.internal.sonic;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Comparators;
import dev.weir.policy.BitRate;
import dev.weir.policy.Bytes;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Marking;
import dev.weir.policy.Policy;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import dev.weir.policy.Sonic;
import dev.weir.policy.Thresholds;
import dev.weir.policy.Words;
import dev.weir.policy.internal.admission.AdmissionScheme;
import dev.weir.policy.internal.marking.MarkingScheme;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Writes one switch's part of a policy as SONiC's QoS tables, in which every value is text. */
public final class SonicWriter {
  private static final int MAX_WEIGHT = 100;
  private static final int DSCPS = 64;
  private static final int PCPS = 8;
  private static final int PERCENT = 100;

  /** SONiC's limit on a row's name is 32 characters, and this leaves room for a suffix. */
  private static final Pattern FIT_NAME =
      Pattern.compile("(?!profile\\d+$)[A-Za-z0-9][\\w-]{0,19}");

  private final Policy policy;
  private final Optional<Duration> rtt;
  private final ObjectNode config = JsonNodeFactory.instance.objectNode();
  private final Set<String> losses = new LinkedHashSet<>();

  public SonicWriter(Policy policy, Optional<Duration> rtt) {
    this.policy = policy;
    this.rtt = rtt;
  }

  public Sonic.Converted write(String switchName, Map<Integer, BitRate> ports) {
    ports.forEach(
        (port, rate) ->
            policy
                .profileName(new Endpoint(switchName, port))
                .ifPresent(name -> port(port, rate, name)));
    if (config.isEmpty()) {
      losses.add("the policy gives no numbered port of " + Words.quote(switchName) + " a profile");
    }
    if (!policy.tenants().isEmpty()) {
      losses.add("tenants: SONiC does not share a queue among tenants");
    }
    return new Sonic.Converted(config, List.copyOf(losses));
  }

  private void port(int port, BitRate rate, String name) {
    if (Endpoint.isFrontPanel(port)) {
      losses.add("port " + Endpoint.portName(port) + ": only port N carries over, as EthernetN");
      return;
    }
    Profile profile = requireNonNull(policy.profiles().get(name));
    String stem =
        FIT_NAME.matcher(name).matches()
            ? name
            : "profile" + List.copyOf(policy.profiles().keySet()).indexOf(name);
    Consumer<String> lose = what -> losses.add("profile " + Words.quote(name) + ": " + what);
    List<Integer> ids = queueIds(profile);
    maps(row("PORT_QOS_MAP", "Ethernet" + port), stem, profile, ids);
    Optional<String> wred = profile.marking().flatMap(marking -> wred(stem, marking, rate, lose));
    for (int queue = 0; queue < ids.size(); queue++) {
      String key = "Ethernet" + port + "|" + ids.get(queue);
      String own = stem + "_q" + ids.get(queue);
      ObjectNode row = row("QUEUE", key).put("scheduler", own);
      wred.ifPresent(found -> row.put("wred_profile", found));
      scheduler(row("SCHEDULER", own), profile, profile.queues().get(queue), lose);
      buffer(row("BUFFER_PROFILE", own), profile, queue, lose);
      row("BUFFER_QUEUE", key).put("profile", own);
    }
    lose.accept(
        "SONiC's ports share a pool and have no buffer of "
            + profile.buffer()
            + " each; the switch must have the BUFFER_POOL egress_lossy_pool");
    if (profile.quantum().count() != Bytes.FRAME) {
      lose.accept("SONiC has weights, and no quantum");
    }
    List<String> renamed =
        IntStream.range(0, ids.size())
            .filter(queue -> !profile.queues().get(queue).name().equals("q" + ids.get(queue)))
            .mapToObj(
                queue -> Words.quote(profile.queues().get(queue).name()) + " is " + ids.get(queue))
            .toList();
    if (!renamed.isEmpty()) {
      lose.accept("SONiC's queues have numbers and no names: " + String.join(", ", renamed));
    }
    profile.depthSource().ifPresent(any -> lose.accept("SONiC has no depth_source"));
    profile.notification().ifPresent(any -> lose.accept("SONiC has no QCN"));
    profile.pias().ifPresent(any -> lose.accept("SONiC has no PIAS"));
  }

  /**
   * If the queues were imported, qN gets the id N again. Otherwise strict queues get the highest
   * ids, which SONiC serves first.
   */
  private static List<Integer> queueIds(Profile profile) {
    List<Queue> queues = profile.queues();
    if (queues.stream().allMatch(queue -> queue.name().matches("q[0-7]"))) {
      List<Integer> own = queues.stream().map(queue -> queue.name().charAt(1) - '0').toList();
      List<Integer> strict =
          IntStream.range(0, own.size())
              .filter(i -> queues.get(i).strict())
              .mapToObj(own::get)
              .toList();
      if (Comparators.isInOrder(strict, Comparator.reverseOrder())) {
        return own;
      }
    }
    List<Integer> ids = new ArrayList<>();
    int low = 0;
    int high = Profile.MAX_QUEUES - 1;
    for (Queue queue : queues) {
      ids.add(queue.strict() ? high-- : low++);
    }
    return ids;
  }

  private void maps(ObjectNode port, String stem, Profile profile, List<Integer> ids) {
    // A queue's traffic class is its id, except that the default queue swaps with id 0, because
    // class 0 gets the unclaimed traffic.
    int defaultId = ids.get(profile.defaultQueue());
    IntUnaryOperator trafficClass =
        queue -> ids.get(queue) == defaultId ? 0 : ids.get(queue) == 0 ? defaultId : ids.get(queue);
    port.put("dscp_to_tc_map", stem).put("tc_to_queue_map", stem);
    for (int dscp = 0; dscp < DSCPS; dscp++) {
      int queue = profile.queueFor(dscp, OptionalInt.empty());
      row("DSCP_TO_TC_MAP", stem).put("" + dscp, "" + trafficClass.applyAsInt(queue));
    }
    for (int queue = 0; queue < ids.size(); queue++) {
      row("TC_TO_QUEUE_MAP", stem).put("" + trafficClass.applyAsInt(queue), "" + ids.get(queue));
    }
    if (profile.queues().stream().anyMatch(queue -> !queue.pcp().isEmpty())) {
      port.put("dot1p_to_tc_map", stem);
      losses.add(
          "pcp: in SONiC the DSCP map has every value, so PCP decides only for frames that are not IP");
      for (int pcp = 0; pcp < PCPS; pcp++) {
        int queue = profile.queueFor(-1, OptionalInt.of(pcp));
        row("DOT1P_TO_TC_MAP", stem).put("" + pcp, "" + trafficClass.applyAsInt(queue));
      }
    }
  }

  private static void scheduler(
      ObjectNode row, Profile profile, Queue queue, Consumer<String> lose) {
    if (queue.strict()) {
      row.put("type", "STRICT");
      return;
    }
    int heaviest =
        profile.queues().stream().filter(q -> !q.strict()).mapToInt(Queue::weight).max().orElse(1);
    double scale = Math.min(1, (double) MAX_WEIGHT / heaviest);
    if (scale < 1) {
      lose.accept("SONiC's weights end at " + MAX_WEIGHT + ", so all are scaled and rounded");
    }
    row.put("type", profile.scheduler().name())
        .put("weight", "" + Math.max(1, Math.round(queue.weight() * scale)));
  }

  private Optional<String> wred(String stem, Marking marking, BitRate rate, Consumer<String> lose) {
    if (!MarkingScheme.of(marking).isInSonic()) {
      lose.accept(
          "SONiC has no "
              + Words.of(marking.scheme())
              + (marking.cedm().isPresent() ? " with CEDM" : "")
              + ", so each queue marks at the whole of K");
    }
    Optional<Long> standard = Thresholds.standard(marking, rate, rtt);
    if (standard.isEmpty()) {
      lose.accept("its marking is left out, since K needs an rtt");
      return Optional.empty();
    }
    long threshold = standard.get();
    double probability = marking.ramp().map(Marking.Ramp::probability).orElse(1.0);
    long percent = Math.max(1, Math.round(PERCENT * probability));
    if ((double) percent / PERCENT != probability) {
      lose.accept("SONiC's probability is in whole percent, so it becomes " + percent + "%");
    }
    lose.accept("above K, SONiC's WRED also drops the packets that it cannot mark");
    String name = stem + "_" + threshold;
    row("WRED_PROFILE", name)
        .put("ecn", "ecn_all")
        .put("wred_green_enable", "true")
        .put("green_min_threshold", "" + threshold)
        .put(
            "green_max_threshold",
            "" + marking.ramp().map(ramp -> ramp.max().count()).orElse(threshold))
        .put("green_drop_probability", "" + percent);
    return Optional.of(name);
  }

  private static void buffer(ObjectNode row, Profile profile, int queue, Consumer<String> lose) {
    row.put("pool", "egress_lossy_pool").put("size", "0");
    Map.Entry<String, Long> limit =
        AdmissionScheme.of(profile, queue).toSonic(profile, queue, lose);
    row.put(limit.getKey(), limit.getValue().toString());
  }

  private ObjectNode row(String table, String key) {
    return config.withObjectProperty(table).withObjectProperty(key);
  }
}
