package dev.weir.policy;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Finds what is legal in a policy, but unwise. */
public final class Cautions {
  private static final int LEAST_SHARE = 3 * Bytes.PACKET;

  private final List<Problem> found = new ArrayList<>();

  private final Set<String> bound;
  private final Optional<Duration> rtt;

  /** For each profile, the rates of the linked ports that it governs. */
  private final SetMultimap<String, BitRate> rates = HashMultimap.create();

  private Cautions(Policy policy, Optional<Topology> topology) {
    bound = policy.bindings().stream().map(Policy.Binding::profile).collect(toImmutableSet());
    rtt = topology.flatMap(Topology::rtt);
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

  /** With a topology, thresholds that follow from a port's rate are judged too. */
  public static List<Problem> about(Policy policy, Optional<Topology> topology) {
    Cautions cautions = new Cautions(policy, topology);
    policy.profiles().forEach(cautions::profile);
    if (!policy.tenants().isEmpty()
        && policy.profiles().values().stream().noneMatch(Profile::usesTenants)) {
      cautions.add("/tenants", "no profile has afd or af-qcn, so the tenants have no effect");
    }
    return List.copyOf(new LinkedHashSet<>(cautions.found));
  }

  private void profile(String name, Profile profile) {
    String at = "/profiles/" + name;
    if (!bound.contains(name)) {
      add(at, "no binding names the profile " + Words.quote(name));
    }
    queues(at, profile);
    if (profile.admission().scheme() == Admission.Scheme.DYNAQ
        && !profile.admission().isGuardedDynaQ()) {
      add(
          at + "/admission",
          "DynaQ as published can starve a service that starts late; the default variant does not");
    }
    if (profile.scheduler() == Profile.Scheduler.WRR && profile.quantum().count() < Bytes.PACKET) {
      add(
          at + "/quantum",
          "a wrr turn sends at least one frame, so with a quantum below 1500B small weights act alike; use dwrr");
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

  private void queues(String at, Profile profile) {
    boolean divided =
        Set.of(Admission.Scheme.PQL, Admission.Scheme.DYNAQ).contains(profile.admission().scheme());
    List<Long> shares = Thresholds.shares(profile);
    for (int id = 0; id < shares.size(); id++) {
      Queue queue = profile.queues().get(id);
      String subject = "queue " + Words.quote(queue.name());
      if (divided && shares.get(id) < LEAST_SHARE) {
        add(
            at + "/queues/" + id,
            subject
                + " has a share of "
                + new Bytes(shares.get(id))
                + ", under the three packets that TCP needs; raise its weight or the buffer");
      }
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
      if (marking.scheme() != Marking.Scheme.PER_POOL) {
        within(at, "K", threshold, profile);
      }
      if (threshold < Bytes.FRAME) {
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
