package dev.weir.policy;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Table;
import dev.weir.policy.internal.admission.AdmissionScheme;
import dev.weir.policy.internal.marking.MarkingScheme;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Finds what is legal in a policy or a topology, but unwise. */
public final class Cautions {
  /** TCP needs this many packets in flight to recover from a loss without a timeout. */
  private static final int MIN_PACKETS = 3;

  /**
   * A strict queue whose buffer share is below this fraction of an equal share is probably a
   * mistake.
   */
  private static final double MIN_STRICT_PART = 0.25;

  private final List<Problem> found = new ArrayList<>();

  private final Set<String> bound;
  private final Optional<Duration> rtt;
  private final Mtu mtu;

  /** For each profile, the rates of the linked ports that it governs. */
  private final SetMultimap<String, BitRate> rates = HashMultimap.create();

  private Cautions(Policy policy, Optional<Topology> topology) {
    bound = policy.bindings().stream().map(Policy.Binding::profile).collect(toImmutableSet());
    rtt = topology.flatMap(Topology::rtt);
    mtu = topology.flatMap(Topology::mtu).orElse(Mtu.DEFAULT);
    Table<String, Integer, BitRate> ports = HashBasedTable.create();
    topology
        .map(Topology::linksByEnd)
        .orElse(Map.of())
        .forEach((end, link) -> ports.put(end.node(), end.port(), link.rate()));
    for (Switch device : topology.map(Topology::switches).orElse(List.of())) {
      Map<Integer, BitRate> own = ports.row(device.name());
      policy
          .profileNames(device.name(), own.keySet())
          .forEach((port, name) -> rates.put(name, requireNonNull(own.get(port))));
    }
  }

  /** With a topology, thresholds that depend on a port's rate are checked too. */
  public static List<Problem> about(Policy policy, Optional<Topology> topology) {
    Cautions cautions = new Cautions(policy, topology);
    policy.profiles().forEach(cautions::profile);
    if (!policy.tenants().isEmpty()
        && policy.profiles().values().stream().noneMatch(Profile::usesTenants)) {
      cautions.add("/tenants", "no profile has afd or af-qcn, so the tenants have no effect");
    } else {
      cautions.caps(policy.tenants());
    }
    return List.copyOf(new LinkedHashSet<>(cautions.found));
  }

  /** What is unwise in a topology by itself. The pointers are into the topology. */
  public static List<Problem> about(Topology topology) {
    Paths paths = new Paths(topology);
    List<String> hosts = topology.hosts().stream().map(Host::name).toList();
    List<String> apart = hosts.stream().filter(host -> !paths.joins(host, hosts.get(0))).toList();
    if (apart.isEmpty()) {
      return List.of();
    }
    return List.of(
        Problem.at(
            "/links",
            "host "
                + Words.quote(hosts.get(0))
                + " cannot reach "
                + Words.quote(apart.get(0))
                + (apart.size() > 1 ? " or " + (apart.size() - 1) + " more" : "")
                + ", since no path of links joins their switches; add a link between switches"));
  }

  /**
   * A packet belongs to one tenant only. Warns where a claim with higher precedence lets a tenant's
   * packets escape its cap.
   */
  private void caps(List<Tenant> tenants) {
    Comparator<Tenant> byCap = Comparator.comparingLong(Cautions::capOf);
    Optional<Tenant> bySource = tenants.stream().filter(t -> !t.sources().isEmpty()).max(byCap);
    Optional<Tenant> byVlan = tenants.stream().filter(t -> !t.vlans().isEmpty()).max(byCap);
    for (int i = 0; i < tenants.size(); i++) {
      Tenant tenant = tenants.get(i);
      String at = "/tenants/" + i;
      String claim = tenant.dscp().isEmpty() ? "VLAN" : "DSCP";
      if (!tenant.dscp().isEmpty() || !tenant.vlans().isEmpty()) {
        bySource.ifPresent(other -> hidden(at, tenant, claim, other, "source prefix"));
      }
      if (!tenant.dscp().isEmpty()) {
        byVlan.ifPresent(other -> hidden(at, tenant, claim, other, "VLAN"));
      }
    }
  }

  private void hidden(String at, Tenant capped, String claim, Tenant other, String firstClaim) {
    if (capOf(other) > capOf(capped)) {
      add(
          at + "/cap",
          String.format(
              "the %s of tenant %s hides the %s of tenant %s: what %2$s sends with that %3$s escapes the cap of %s; cap %2$s too",
              firstClaim,
              Words.quote(other.name()),
              claim,
              Words.quote(capped.name()),
              capped.cap().orElseThrow()));
    }
  }

  private static long capOf(Tenant tenant) {
    return tenant.cap().map(BitRate::bitsPerSecond).orElse(Long.MAX_VALUE);
  }

  private void profile(String name, Profile profile) {
    String at = "/profiles/" + name;
    if (!bound.contains(name)) {
      add(at, "no binding names the profile " + Words.quote(name));
    }
    queues(at, profile);
    room(at, profile);
    profile.pias().ifPresent(pias -> pias(at + "/pias", profile, pias));
    AdmissionScheme.of(profile.admission()).caution().ifPresent(why -> add(at + "/admission", why));
    if (profile.scheduler() == Profile.Scheduler.WRR && profile.quantum().count() < mtu.bytes()) {
      add(
          at + "/quantum",
          "a wrr turn sends at least one frame, so with a quantum below "
              + mtu
              + "B small weights act alike; use dwrr");
    }
    profile
        .admission()
        .target()
        .ifPresent(target -> within(at + "/admission", "the target", target.count(), profile));
    profile
        .notification()
        .ifPresent(
            n -> within(at + "/notification", "the equilibrium", n.equilibrium().count(), profile));
    profile.marking().ifPresent(marking -> marking(at + "/marking", name, profile, marking));
  }

  /**
   * Warns unless each queue's part of the buffer holds a few full frames while all queues are busy.
   */
  private void room(String at, Profile profile) {
    AdmissionScheme admission = AdmissionScheme.of(profile.admission());
    if (admission.dividesBuffer()) {
      shares(at, profile);
    } else {
      AdmissionScheme.Room room = admission.room(profile);
      enough(at + "/buffer", room.subject(), room.bytes(), room.remedy());
    }
  }

  private void shares(String at, Profile profile) {
    List<Long> shares = Thresholds.shares(profile, mtu);
    for (int id = 0; id < shares.size(); id++) {
      Queue queue = profile.queues().get(id);
      String subject = "queue " + Words.quote(queue.name());
      enough(
          at + "/queues/" + id,
          subject + " has a share of",
          shares.get(id),
          "its weight or the buffer");
      if (queue.strict()
          && queue.weight() * shares.size() < MIN_STRICT_PART * profile.totalWeight()) {
        add(
            at + "/queues/" + id,
            String.format(
                Locale.ROOT,
                "the strict %s has a weight of %d in %d, and so a share of only %s for its bursts; a strict queue's weight counts for the buffer, so raise it in step with the others",
                subject,
                queue.weight(),
                profile.totalWeight(),
                new Bytes(shares.get(id))));
      }
    }
  }

  private void enough(String at, String what, long bytes, String remedy) {
    if (bytes < (long) MIN_PACKETS * mtu.bytes()) {
      add(
          at,
          what
              + " "
              + new Bytes(bytes)
              + ", under the three packets of "
              + mtu
              + "B that TCP needs; raise "
              + remedy);
    }
  }

  private void pias(String at, Profile profile, Pias pias) {
    if (profile.queues().stream().filter(queue -> !queue.strict()).count() > 1) {
      add(
          at,
          "PIAS needs a cap to keep queues apart, and the strict queue "
              + Words.quote(profile.queues().get(pias.queue()).name())
              + " has none: flows of up to "
              + pias.threshold()
              + " from one queue can take the whole link, whatever the weights");
    }
  }

  private void queues(String at, Profile profile) {
    for (int id = 0; id < profile.queues().size(); id++) {
      Queue queue = profile.queues().get(id);
      String subject = "queue " + Words.quote(queue.name());
      boolean promoted = profile.pias().map(Pias::queue).equals(Optional.of(id));
      if (queue.dscp().isEmpty()
          && queue.pcp().isEmpty()
          && id != profile.defaultQueue()
          && !promoted) {
        add(at + "/queues/" + id, "no traffic can reach " + subject + "; give it a dscp or a pcp");
      }
    }
  }

  private void marking(String at, String name, Profile profile, Marking marking) {
    Set<Long> thresholds = new TreeSet<>(marking.threshold().map(Bytes::count).stream().toList());
    rates
        .get(name)
        .forEach(rate -> Thresholds.standard(marking, rate, rtt).ifPresent(thresholds::add));
    for (long threshold : thresholds) {
      if (MarkingScheme.of(marking).pool(name).isEmpty()) {
        within(at, "K", threshold, profile);
      }
      if (threshold < mtu.frameBytes()) {
        add(
            at,
            "K is "
                + new Bytes(threshold)
                + ", less than one frame, so nearly every packet is marked");
      }
    }
  }

  private void within(String at, String what, long bytes, Profile profile) {
    if (bytes >= profile.buffer().count()) {
      add(
          at,
          what
              + " is "
              + new Bytes(bytes)
              + ", which a buffer of "
              + profile.buffer()
              + " never passes; packets are dropped first");
    }
  }

  private void add(String pointer, String message) {
    found.add(Problem.at(pointer, message));
  }
}
