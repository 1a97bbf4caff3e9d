package dev.weir.policy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.weir.policy.internal.read.PolicyReader;
import dev.weir.policy.internal.read.QueueReader;
import dev.weir.policy.internal.read.TenantReader;
import dev.weir.policy.internal.write.PolicyWriter;
import java.net.InetAddress;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;

/** What the operator wants: profiles, and the ports that they apply to. */
public record Policy(Map<String, Profile> profiles, List<Binding> bindings, List<Tenant> tenants) {
  /** Manages no port. */
  public static final Policy EMPTY = new Policy(Map.of(), List.of(), List.of());

  public Policy {
    profiles = ImmutableMap.copyOf(profiles);
    bindings = List.copyOf(bindings);
    tenants = List.copyOf(tenants);
  }

  /** Reads a policy, recording every problem on the node. */
  public static Optional<Policy> read(Node node) {
    return node.ifSound(PolicyReader::read);
  }

  /** The policy in its file format, with every default written out. */
  public ObjectNode toJson() {
    return PolicyWriter.write(this);
  }

  /**
   * The policy for a topology that was {@link Topology#scaled scaled}: thresholds stay as they are.
   */
  public Policy scaled(double factor) {
    List<Tenant> capped =
        tenants.stream()
            .map(
                t ->
                    new Tenant(
                        t.name(),
                        t.sources(),
                        t.vlans(),
                        t.dscp(),
                        t.weight(),
                        t.cap().map(cap -> cap.times(factor))))
            .toList();
    return new Policy(
        Maps.transformValues(profiles, profile -> profile.scaled(factor)), bindings, capped);
  }

  /** The name of the profile that governs a port. */
  @Internal
  public Optional<String> profileName(Endpoint port) {
    return Optional.ofNullable(profileNames(port.node(), Set.of(port.port())).get(port.port()));
  }

  /**
   * The names of the profiles that govern some ports of a switch, for those that have one. The last
   * binding that matches wins.
   */
  public Map<Integer, String> profileNames(String switchName, Set<Integer> ports) {
    Map<Integer, String> names = new HashMap<>();
    for (Binding binding : Lists.reverse(bindings)) {
      if (names.size() == ports.size()) {
        break;
      } else if (binding.covers(switchName)) {
        (binding.ports().isEmpty() ? ports : Sets.intersection(binding.ports(), ports))
            .forEach(port -> names.putIfAbsent(port, binding.profile()));
      }
    }
    return names;
  }

  /** The profile that governs a port. */
  public Optional<Profile> profile(Endpoint port) {
    return profileName(port).map(profiles::get);
  }

  /**
   * The tenant of a packet that has no VLAN: by the longest prefix of its source, or else by DSCP.
   */
  public Optional<Tenant> tenantOf(InetAddress source, int dscp) {
    ToIntFunction<Tenant> prefix =
        tenant ->
            tenant.sources().stream()
                .filter(claim -> claim.covers(source))
                .mapToInt(Host.Address::prefix)
                .max()
                .orElse(0);
    return tenants.stream()
        .filter(tenant -> prefix.applyAsInt(tenant) > 0)
        .max(Comparator.comparingInt(prefix))
        .or(() -> tenants.stream().filter(tenant -> tenant.dscp().contains(dscp)).findFirst());
  }

  /**
   * This policy with some fields of one queue replaced.
   *
   * @throws NoSuchElementException if there is no such profile or queue
   * @throws InvalidInputException if the result is not a sound policy
   */
  public Policy patchQueue(String profile, String queue, Node patch) {
    Profile old = profiles.get(profile);
    if (old == null) {
      throw new NoSuchElementException(
          "there is no profile "
              + Words.quote(profile)
              + "; "
              + Words.advice(profile, profiles.keySet()));
    }
    Map<String, Profile> changed = new LinkedHashMap<>(profiles);
    changed.put(profile, old.withQueues(QueueReader.patch(old, queue, patch)));
    return new Policy(changed, bindings, tenants);
  }

  /** This policy with a tenant added, or replaced whole. */
  public Policy putTenant(String name, Node tenant) {
    return new Policy(profiles, bindings, TenantReader.put(tenants, name, tenant, false));
  }

  /** This policy with some fields of a tenant replaced. */
  public Policy patchTenant(String name, Node patch) {
    return new Policy(
        profiles, bindings, TenantReader.put(tenants, tenant(name).name(), patch, true));
  }

  public Policy withoutTenant(String name) {
    Tenant gone = tenant(name);
    return new Policy(
        profiles, bindings, tenants.stream().filter(tenant -> !tenant.equals(gone)).toList());
  }

  private Tenant tenant(String name) {
    List<String> names = Lists.transform(tenants, Tenant::name);
    if (!names.contains(name)) {
      throw new NoSuchElementException(
          "there is no tenant " + Words.quote(name) + "; " + Words.advice(name, names));
    }
    return tenants.get(names.indexOf(name));
  }

  /** Gives a profile to ports. An empty set of switches, or of ports, means all of them. */
  public record Binding(String profile, Set<String> switches, Set<Integer> ports) {
    public Binding {
      switches = ImmutableSet.copyOf(switches);
      ports = ImmutableSortedSet.copyOf(ports);
    }

    public boolean covers(String switchName) {
      return switches.isEmpty() || switches.contains(switchName);
    }
  }
}
