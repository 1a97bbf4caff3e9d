package dev.weir.pipeline;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Iterables;
import com.google.common.primitives.Longs;
import dev.weir.policy.Host;
import dev.weir.policy.Internal;
import dev.weir.policy.Switch;
import dev.weir.policy.Tenant;
import dev.weir.policy.internal.capability.TargetTraits;
import dev.weir.policy.internal.scheme.FixedPoint;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;

/**
 * Where one switch counts its tenants. Each port that has AFD or AF-QCN gets a run of cells: first
 * one for the traffic that no tenant claims, and then one for each tenant.
 */
public record Tenancy(List<Tenant> tenants, Map<Integer, Metered> ports) {
  @Internal public static final int MAX_CELLS = 64 * 1025;

  private static final Duration MAX_INTERVAL = Duration.ofSeconds(10);

  /**
   * An interval must carry at least this many bytes, or too few tenants could send enough in it to
   * count as active.
   */
  private static final double INTERVAL_BYTES = 125_000;

  /**
   * A capped tenant may send at once what its cap allows in this time, which rides out a timeout.
   */
  private static final Duration CAP_BURST = Duration.ofMillis(100);

  private static final long MAX_BURST_BYTES = 1L << 30;

  /** One port, with the number of its first cell and the interval Ts. */
  public record Metered(ManagedPort port, int firstCell, Duration interval) {}

  public Tenancy {
    tenants = List.copyOf(tenants);
    ports = ImmutableSortedMap.copyOf(ports);
  }

  @Internal
  public static Tenancy of(Switch device, List<ManagedPort> managed, List<Tenant> tenants) {
    Map<Integer, Metered> ports = new TreeMap<>();
    Duration minInterval = TargetTraits.of(device.target()).minInterval();
    for (ManagedPort port :
        Iterables.filter(managed, candidate -> candidate.profile().usesTenants())) {
      Duration stretched =
          Duration.ofNanos(
              Longs.constrainToRange(
                  (long) port.rate().nanosFor(INTERVAL_BYTES),
                  minInterval.toNanos(),
                  MAX_INTERVAL.toNanos()));
      ports.put(
          port.number(),
          new Metered(
              port,
              ports.size() * (tenants.size() + 1),
              port.profile().interval().orElse(stretched)));
    }
    return new Tenancy(ports.isEmpty() ? List.of() : tenants, ports);
  }

  @Internal
  public int cells() {
    return ports.size() * (tenants.size() + 1);
  }

  @Internal
  public List<Entry> entries() {
    List<Entry> entries = new ArrayList<>();
    ports.forEach(
        (number, port) ->
            entries.add(
                Entry.in("weir_tenancy")
                    .match("port", number)
                    .with("first_cell", port.firstCell())
                    .with("interval", port.interval().toNanos() / 1000)
                    .run("weir_meter")));
    entries.addAll(rules(UnaryOperator.identity(), Tenancy::withCap));
    return entries;
  }

  /** The parameters of {@code police.p4}'s token bucket. */
  private static void withCap(Entry.Builder rule, Tenant tenant) {
    rule.with("rate", tenant.cap().map(FixedPoint::rate).orElse(0L))
        .with(
            "burst",
            tenant
                .cap()
                .map(cap -> Math.min((long) cap.bytesIn(CAP_BURST), MAX_BURST_BYTES))
                .orElse(0L));
  }

  /**
   * The entries that find a packet's tenant. {@code inHeader} adds to those that need a header, and
   * {@code parameters} to all.
   */
  @Internal
  public List<Entry> rules(
      UnaryOperator<Entry.Builder> inHeader, BiConsumer<Entry.Builder, Tenant> parameters) {
    List<Entry> entries = new ArrayList<>();
    for (int i = 0; i < tenants.size(); i++) {
      Tenant tenant = tenants.get(i);
      List<Entry.Builder> rules = new ArrayList<>();
      for (Host.Address source : tenant.sources()) {
        rules.add(
            Entry.in(source.isIpv4() ? "weir_tenant_ipv4" : "weir_tenant_ipv6")
                .match(
                    "match",
                    new Entry.Match.Prefix(
                        new BigInteger(1, source.ip().getAddress()), source.prefix())));
      }
      tenant.vlans().forEach(vlan -> rules.add(Entry.in("weir_tenant_vlan").match("match", vlan)));
      rules.replaceAll(inHeader);
      tenant.dscp().forEach(dscp -> rules.add(Entry.in("weir_tenant_dscp").match("match", dscp)));
      for (Entry.Builder rule : rules) {
        parameters.accept(rule, tenant);
        entries.add(rule.with("number", i + 1L).run("weir_tenant"));
      }
    }
    return entries;
  }
}
