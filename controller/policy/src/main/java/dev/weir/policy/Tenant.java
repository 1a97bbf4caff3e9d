package dev.weir.policy;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedSet;
import java.util.Optional;
import java.util.Set;

/**
 * A class of traffic that AFD and AF-QCN give a fair share, within whichever queue it is in. Claims
 * on a packet are tried in this order: source address, VLAN, DSCP.
 *
 * @param cap the most that it gets of a congested port
 */
public record Tenant(
    String name,
    Set<Host.Address> sources,
    Set<Integer> vlans,
    Set<Integer> dscp,
    int weight,
    Optional<BitRate> cap) {
  public Tenant {
    sources = ImmutableSet.copyOf(sources);
    vlans = ImmutableSortedSet.copyOf(vlans);
    dscp = ImmutableSortedSet.copyOf(dscp);
  }

  /** The tenant that stands for a host when the policy lists no tenants. */
  public static Tenant of(Host host) {
    Set<Host.Address> own =
        host.addresses().stream()
            .map(a -> new Host.Address(a.ip(), a.ip().getAddress().length * Byte.SIZE))
            .collect(toImmutableSet());
    return new Tenant(host.name(), own, Set.of(), Set.of(), 1, Optional.empty());
  }
}
