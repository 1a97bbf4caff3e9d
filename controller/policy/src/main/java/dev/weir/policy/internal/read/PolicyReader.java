package dev.weir.policy.internal.read;

import dev.weir.policy.Bytes;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import dev.weir.policy.Words;
import dev.weir.policy.internal.admission.AdmissionScheme;
import dev.weir.policy.internal.marking.MarkingFormat;
import dev.weir.policy.internal.notification.NotificationScheme;
import dev.weir.policy.internal.scheme.Sizes;
import dev.weir.policy.internal.syntax.Syntax;
import dev.weir.policy.internal.topology.PortRanges;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Reads the policy format. */
public final class PolicyReader {
  private static final long MIN_QUANTUM = 64;
  private static final long MAX_QUANTUM = 65_536;

  private PolicyReader() {}

  public static Optional<Policy> read(Node node) {
    if (!node.isDocument("profiles", "bindings", "tenants")) {
      return Optional.empty();
    }
    Map<String, Node> named = node.get("profiles").required().named();
    Map<String, Profile> profiles = new LinkedHashMap<>();
    named.forEach((name, at) -> profile(at.required()).ifPresent(p -> profiles.put(name, p)));
    List<Policy.Binding> bindings = new ArrayList<>();
    int ports = 0;
    for (Node item : node.get("bindings").items()) {
      Optional<Policy.Binding> binding = binding(item, named.keySet());
      binding.ifPresent(bindings::add);
      ports += binding.map(read -> read.ports().size()).orElse(0);
      if (ports > Syntax.MAX_VALUES) {
        item.refuse("more than the limit of " + Syntax.MAX_VALUES + " ports, with ranges expanded");
        return Optional.empty();
      }
    }
    if (!node.get("bindings").isPresent() && named.size() == 1) {
      bindings.add(new Policy.Binding(named.keySet().iterator().next(), Set.of(), Set.of()));
    } else if (!node.get("bindings").isPresent() && named.size() > 1) {
      node.get("bindings").reject("\"bindings\" is missing; say which ports get which profile");
    }
    return Optional.of(new Policy(profiles, bindings, TenantReader.read(node.get("tenants"))));
  }

  private static Optional<Profile> profile(Node node) {
    if (!node.hasKeys(
        "buffer",
        "scheduler",
        "quantum",
        "queues",
        "admission",
        "marking",
        "notification",
        "interval",
        "pias",
        "depth_source")) {
      return Optional.empty();
    }
    Optional<Bytes> buffer = Sizes.atLeastAFrame(node.get("buffer").required());
    List<Queue> queues = QueueReader.read(node.get("queues").required());
    Profile profile =
        new Profile(
            buffer.orElse(new Bytes(Sizes.MAX_BYTES)),
            node.get("scheduler").choice(Profile.Scheduler.class).orElse(Profile.Scheduler.DWRR),
            Sizes.between(node.get("quantum"), MIN_QUANTUM, MAX_QUANTUM)
                .orElse(new Bytes(Bytes.FRAME)),
            queues,
            AdmissionScheme.read(node.get("admission")),
            MarkingFormat.read(node.get("marking")),
            NotificationScheme.read(node.get("notification")),
            Sizes.period(node.get("interval")),
            PiasReader.read(node.get("pias"), queues),
            node.get("depth_source").choice(Profile.DepthSource.class));
    AdmissionScheme.of(profile.admission()).check(profile, node);
    if (profile.interval().isPresent() && !profile.usesTenants()) {
      node.get("interval")
          .refuse("this is the period of afd and af-qcn, and the profile has neither");
    }
    return Optional.of(profile);
  }

  private static Optional<Policy.Binding> binding(Node node, Set<String> profiles) {
    if (!node.hasKeys("profile", "switches", "ports")) {
      return Optional.empty();
    }
    Optional<String> profile = node.get("profile").required().text();
    profile
        .filter(name -> !profiles.contains(name))
        .ifPresent(
            name ->
                node.get("profile")
                    .reject(
                        "there is no profile "
                            + Words.quote(name)
                            + "; "
                            + Words.advice(name, profiles)));
    Set<String> switches = new LinkedHashSet<>();
    selection(node.get("switches")).forEach(item -> item.name().ifPresent(switches::add));
    Set<Integer> ports = PortRanges.read(selection(node.get("ports")), port -> {});
    return profile.map(name -> new Policy.Binding(name, switches, ports));
  }

  /** The items of a list that may be left out, or be the word {@code all}, to select everything. */
  private static List<Node> selection(Node node) {
    List<Node> items = node.items();
    if (node.isPresent() && items.isEmpty()) {
      node.refuse("an empty list matches nothing; leave it out to match all");
    }
    boolean all =
        items.equals(List.of(node)) && node.text().filter("all"::equalsIgnoreCase).isPresent();
    return all ? List.of() : items;
  }
}
