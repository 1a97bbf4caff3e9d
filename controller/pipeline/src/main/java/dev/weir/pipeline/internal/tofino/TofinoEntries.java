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
   * What a recirculation port is given of reports, and again of moves, in packets a second. It
   * carries about 107 million notes.
   */
  private static final double NOTE_BUDGET = 32e6;

  /** A little more than a note needs to pass one pipe. */
  private static final long HOP_NANOS = 512;

  private static final int SIXTEEN = 16;
  private static final int MAX_STORED_FRAME = 10_240;

  private final Switch device;
  private final Cells cells;
  private final Wiring wiring;
  private final List<ManagedPort> managed;
  private final Map<List<Object>, ProfileAtRate> shapes = new LinkedHashMap<>();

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
    long gap = Math.max(mtu.frameBytes(), (long) Math.ceil(reporting / NOTE_BUDGET));
    for (ManagedPort port : managed) {
      boolean reports = port.depthSource() == Profile.DepthSource.FEEDBACK;
      shapes.putIfAbsent(
          key(port),
          new ProfileAtRate(shapes.size(), port, cells, reports ? gap : mtu.frameBytes()));
    }
  }

  List<ProfileAtRate> shapes() {
    return List.copyOf(shapes.values());
  }

  public TofinoPorts on(ManagedPort port) {
    return new TofinoPorts(requireNonNull(shapes.get(key(port))), wiring.of(port.number()));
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
    for (ProfileAtRate shape : shapes.values()) {
      entries.addAll(TofinoAdmission.of(shape));
      entries.addAll(TofinoMarking.of(shape));
      entries.addAll(TofinoNotification.of(shape));
    }
    entries.addAll(TofinoBridge.of(shapes()));
    for (ManagedPort port : managed) {
      entries.addAll(on(port).entries(noteNanos(on(port).shape())));
      entries.addAll(on(port).identities(NotificationEntries.mac(device)));
    }
    entries.addAll(tenants(tenancy));
    return entries;
  }

  /**
   * The least time between one pipe's moves for a port. If it can, that lets a threshold grow twice
   * as fast as the line; but all pipes together must keep to the budget, with few moves in flight.
   */
  private long noteNanos(ProfileAtRate shape) {
    long pipes = wiring.pipes().size();
    double stepNanos = shape.port().rate().nanosFor((double) cells.toBytes(shape.step()));
    long wanted =
        LongMath.floorPowerOfTwo(Longs.constrainToRange((long) stepNanos / 2, 1, 1 << 20));
    long least =
        Math.max(
            pipes * pipes * HOP_NANOS,
            (long) Math.ceil(1e9 * managed.size() * pipes / NOTE_BUDGET));
    return Math.max(wanted, LongMath.ceilingPowerOfTwo(least));
  }

  private List<Entry> tenants(Tenancy tenancy) {
    List<Entry> entries = new ArrayList<>();
    for (Tenancy.Metered metered : tenancy.ports().values()) {
      entries.add(
          Entry.in("weir_tenancy")
              .match("port", wiring.of(metered.port().number()).devicePort())
              .with("first_cell", metered.firstCell())
              .with("afd", on(metered.port()).shape().admission().dropsByTenant() ? 1 : 0)
              .run("weir_meter"));
    }
    entries.addAll(tenancy.rules(header -> header.match("present", 1), (rule, tenant) -> {}));
    return entries;
  }

  private static List<Object> key(ManagedPort port) {
    return List.of(port.profileName(), port.rate());
  }
}
