package dev.weir.policy;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Reads the policy format. */
final class PolicyReader {
  static final long MOST_BUFFER = 256_000_000;
  private static final long LEAST_QUANTUM = 64;
  private static final long MOST_QUANTUM = 65_536;

  private PolicyReader() {}

  static Optional<Policy> read(Node node) {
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
      if (ports > Syntax.MOST_VALUES) {
        item.refuse(
            "more than the limit of " + Syntax.MOST_VALUES + " ports, with ranges expanded");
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
    Optional<Bytes> buffer = atLeastAFrame(node.get("buffer").required());
    List<Queue> queues = QueueReader.read(node.get("queues").required());
    Profile profile =
        new Profile(
            buffer.orElse(new Bytes(MOST_BUFFER)),
            node.get("scheduler").choice(Profile.Scheduler.class).orElse(Profile.Scheduler.DWRR),
            size(node.get("quantum"), LEAST_QUANTUM, MOST_QUANTUM).orElse(new Bytes(Bytes.FRAME)),
            queues,
            SchemeReader.admission(node.get("admission")),
            MarkingReader.read(node.get("marking")),
            SchemeReader.notification(node.get("notification")),
            SchemeReader.period(node.get("interval")),
            SchemeReader.pias(node.get("pias"), queues),
            node.get("depth_source").choice(Profile.DepthSource.class));
    if (profile.admission().scheme() == Admission.Scheme.AFD
        && profile.notification().isPresent()) {
      node.get("notification")
          .refuse(
              "afd steers the queue by dropping and QCN by notifying, and they would fight; choose one");
    }
    if (profile.interval().isPresent() && !profile.usesTenants()) {
      node.get("interval")
          .refuse("this is the period of afd and af-qcn, and the profile has neither");
    }
    long least = Thresholds.headroom(profile, Mtu.DEFAULT) + Bytes.FRAME;
    if (profile.buffer().count() < least) {
      node.get("buffer").refuse("dynaq needs at least " + least + "B: its headroom and one frame");
    }
    return Optional.of(profile);
  }

  /** A threshold or a buffer: more than nothing, and within what the data plane can count. */
  static Optional<Bytes> size(Node node) {
    return size(node, 1, MOST_BUFFER);
  }

  static Optional<Bytes> atLeastAFrame(Node node) {
    return size(node, Bytes.FRAME, MOST_BUFFER);
  }

  private static Optional<Bytes> size(Node node, long least, long most) {
    return node.as(
        text -> {
          Bytes size = Bytes.parse(text);
          checkArgument(
              size.count() >= least && size.count() <= most,
              "must be from %s to %s, not %s",
              new Bytes(least),
              new Bytes(most),
              size);
          return size;
        });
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
