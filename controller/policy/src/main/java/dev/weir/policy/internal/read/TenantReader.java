package dev.weir.policy.internal.read;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Iterables;
import dev.weir.policy.BitRate;
import dev.weir.policy.Host;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Problem;
import dev.weir.policy.Queue;
import dev.weir.policy.Tenant;
import dev.weir.policy.Words;
import dev.weir.policy.internal.syntax.Scalars;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Reads a policy's tenants, and a change to one of them. */
public final class TenantReader {
  static final int MAX_TENANTS = 8192;

  private static final int MAX_SOURCES = 16_384;
  private static final int LAST_VLAN = 4094;

  /** The tenant that has claimed each name, prefix, VLAN and DSCP. */
  private final Map<String, String> owners = new HashMap<>();

  private int sources;

  private TenantReader() {}

  static List<Tenant> read(Node list) {
    List<Node> items = list.items();
    if (items.size() > MAX_TENANTS) {
      list.refuse(items.size() + " are more than the limit of " + MAX_TENANTS);
      return List.of();
    }
    TenantReader reader = new TenantReader();
    items.stream().filter(Node::isMap).forEach(item -> item.get("name").required());
    return items.stream().map(item -> reader.tenant(item, blank(""))).toList();
  }

  /**
   * The list with one tenant replaced or added; what the node leaves out is kept only if merging.
   */
  public static List<Tenant> put(List<Tenant> present, String name, Node change, boolean merge) {
    List<Tenant> all = new ArrayList<>(present);
    int position = Iterables.indexOf(all, tenant -> tenant.name().equals(name));
    Tenant old = position < 0 ? blank(name) : all.remove(position);
    TenantReader reader = new TenantReader();
    all.forEach(other -> reader.claimAll(change, other));
    Tenant next =
        change.decode(
            node -> {
              node.check(() -> checkName(name));
              if (all.size() >= MAX_TENANTS) {
                node.reject("there are already " + MAX_TENANTS + " tenants, which is the limit");
              }
              return Optional.of(reader.tenant(node, merge ? old : blank(name)));
            });
    all.add(position < 0 ? all.size() : position, next);
    return all;
  }

  private static Tenant blank(String name) {
    return new Tenant(name, Set.of(), Set.of(), Set.of(), 1, Optional.empty());
  }

  private Tenant tenant(Node node, Tenant base) {
    return node.ifSound(item -> Optional.of(fields(item, base)))
        .map(
            tenant -> {
              if (tenant.sources().isEmpty()
                  && tenant.vlans().isEmpty()
                  && tenant.dscp().isEmpty()) {
                node.reject(
                    "tenant "
                        + Words.quote(tenant.name())
                        + " matches nothing; give it a source, a vlan or a dscp");
              }
              claimAll(node, tenant);
              return tenant;
            })
        .orElse(base);
  }

  private static Tenant fields(Node node, Tenant base) {
    node.hasKeys("name", "source", "vlan", "dscp", "weight", "cap");
    Node cap = node.get("cap");
    boolean uncapped =
        node.keys().isNull("cap") || cap.text().filter("none"::equalsIgnoreCase).isPresent();
    return new Tenant(
        node.get("name").name().orElse(base.name()),
        QueueReader.values(
            node.get("source"), item -> item.as(TenantReader::prefix), base.sources()),
        QueueReader.values(node.get("vlan"), item -> item.integer(1, LAST_VLAN), base.vlans()),
        QueueReader.values(node.get("dscp"), Queue::readDscp, base.dscp()),
        node.get("weight").integer(1, QueueReader.MAX_WEIGHT).orElse(base.weight()),
        uncapped ? Optional.empty() : cap.as(BitRate::parse).or(base::cap));
  }

  private void claimAll(Node node, Tenant tenant) {
    claim(node.get("name"), tenant, "the name " + Words.quote(tenant.name()));
    tenant.sources().forEach(source -> claim(node.get("source"), tenant, source.toString()));
    tenant.vlans().forEach(vlan -> claim(node.get("vlan"), tenant, "VLAN " + vlan));
    tenant.dscp().forEach(dscp -> claim(node.get("dscp"), tenant, "DSCP " + dscp));
    sources += tenant.sources().size();
    if (sources > MAX_SOURCES) {
      node.get("source")
          .refuse("the tenants have more than the limit of " + MAX_SOURCES + " prefixes");
    }
  }

  private void claim(Node at, Tenant tenant, String what) {
    String earlier = owners.putIfAbsent(what, tenant.name());
    if (earlier != null) {
      at.reject(
          "tenant "
              + Words.quote(tenant.name())
              + " and tenant "
              + Words.quote(earlier)
              + " both claim "
              + what
              + "; give it to one of them");
    }
  }

  private static Host.Address prefix(String text) {
    Host.Address address = Host.Address.parse(text);
    byte[] ip = address.ip().getAddress();
    int lowest = new BigInteger(1, ip).getLowestSetBit();
    checkArgument(
        address.prefix() > 0,
        "a prefix of length 0 matches everything; unmatched traffic is a class already");
    checkArgument(
        lowest < 0 || lowest >= ip.length * Byte.SIZE - address.prefix(),
        "%s has bits set past its prefix; leave the length out for one host",
        Words.quote(text));
    return address;
  }

  /** Checks a name that does not come from a document. */
  private static String checkName(String name) {
    try {
      return Scalars.NAME.apply(name);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(List.of(Problem.at("/name", "name: " + e.getMessage())));
    }
  }
}
