package dev.weir.pipeline.internal.tofino;

import static java.util.Objects.requireNonNull;

import com.google.common.math.LongMath;
import com.google.common.primitives.Longs;
import dev.weir.pipeline.Cells;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.Tenancy;
import dev.weir.pipeline.Wiring;
import dev.weir.pipeline.internal.v1model.NotificationEntries;
import dev.weir.policy.Mtu;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** All the entries of one Tofino but its routes. */
public final class TofinoEntries {
  /**
   * The packets a second that a recirculation port is given for reports, and the same again for
   * threshold moves. It can carry about 107 million sync messages a second.
   */
  private static final double SYNC_BUDGET = 32e6;

  /** A little more than a sync message needs to pass through one pipe. */
  private static final long HOP_NANOS = 512;

  private static final int SIXTEEN = 16;
  private static final int MAX_STORED_FRAME = 10_240;

  private final Switch device;
  private final Cells cells;
  private final Wiring wiring;
  private final List<ManagedPort> managed;
  private final Map<List<Object>, ProfileAtRate> profilesAtRate = new LinkedHashMap<>();

  public TofinoEntries(Switch device, Wiring wiring, List<ManagedPort> managed) {
    Mtu mtu = managed.stream().map(ManagedPort::mtu).findFirst().orElse(Mtu.DEFAULT);
    this.device = device;
    this.cells = new Cells(device.chip().orElseThrow(), mtu);
    this.wiring = wiring;
    this.managed = managed;
    double reporting =
        managed.stream()
            .filter(port -> port.depthSource() == Profile.DepthSource.FEEDBACK)
            .mapToDouble(port -> port.rate().bytesIn(Duration.ofSeconds(1)))
            .sum();
    long gap = Math.max(mtu.frameBytes(), (long) Math.ceil(reporting / SYNC_BUDGET));
    for (ManagedPort port : managed) {
      boolean reports = port.depthSource() == Profile.DepthSource.FEEDBACK;
      profilesAtRate.putIfAbsent(
          key(port),
          new ProfileAtRate(profilesAtRate.size(), port, cells, reports ? gap : mtu.frameBytes()));
    }
  }

  List<ProfileAtRate> profilesAtRate() {
    return List.copyOf(profilesAtRate.values());
  }

  public TofinoPorts on(ManagedPort port) {
    return new TofinoPorts(requireNonNull(profilesAtRate.get(key(port))), wiring.of(port.number()));
  }

  List<Entry> entries(Tenancy tenancy) {
    List<Entry> entries = new ArrayList<>();
    for (int sixteens = 0; sixteens < MAX_STORED_FRAME / SIXTEEN; sixteens++) {
      entries.add(
          Entry.in("weir_cells")
              .match("sixteens", sixteens)
              .with("cells", sixteens * SIXTEEN / cells.size() + 1)
              .run("weir_take"));
    }
    List<Integer> loop = wiring.recirculation(cells.chip());
    for (int hop = 1; hop < loop.size(); hop++) {
      entries.add(
          Entry.in("weir_relays")
              .match("port", loop.get(hop - 1))
              .match("frame", 0)
              .with("port", loop.get(hop))
              .run("weir_pass_on"));
    }
    for (ProfileAtRate atRate : profilesAtRate.values()) {
      entries.addAll(TofinoAdmission.of(atRate));
      entries.addAll(TofinoMarking.of(atRate));
      entries.addAll(TofinoNotification.of(atRate));
    }
    entries.addAll(TofinoBridge.of(profilesAtRate()));
    for (ManagedPort port : managed) {
      entries.addAll(on(port).entries(moveGapNanos(on(port).atRate())));
      entries.addAll(on(port).identities(NotificationEntries.mac(device)));
    }
    entries.addAll(tenants(tenancy));
    return entries;
  }

  /**
   * The minimum time between one pipe's threshold moves for a port. Where possible, it lets a
   * threshold grow twice as fast as the line rate. But all pipes together must keep to the budget,
   * with few moves in flight.
   */
  private long moveGapNanos(ProfileAtRate atRate) {
    long pipes = wiring.pipes().size();
    double stepNanos = atRate.port().rate().nanosFor((double) cells.toBytes(atRate.step()));
    long wanted =
        LongMath.floorPowerOfTwo(Longs.constrainToRange((long) stepNanos / 2, 1, 1 << 20));
    long minGap =
        Math.max(
            pipes * pipes * HOP_NANOS,
            (long) Math.ceil(1e9 * managed.size() * pipes / SYNC_BUDGET));
    return Math.max(wanted, LongMath.ceilingPowerOfTwo(minGap));
  }

  private List<Entry> tenants(Tenancy tenancy) {
    List<Entry> entries = new ArrayList<>();
    for (Tenancy.Metered metered : tenancy.ports().values()) {
      entries.add(
          Entry.in("weir_tenancy")
              .match("port", wiring.of(metered.port().number()).devicePort())
              .with("first_cell", metered.firstCell())
              .with("afd", on(metered.port()).atRate().admission().dropsByTenant() ? 1 : 0)
              .run("weir_meter"));
    }
    entries.addAll(tenancy.rules(header -> header.match("present", 1), (rule, tenant) -> {}));
    return entries;
  }

  private static List<Object> key(ManagedPort port) {
    return List.of(port.profileName(), port.rate());
  }
}
