package dev.weir.pipeline.internal.tofino;

import static java.util.Comparator.comparingLong;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import dev.weir.pipeline.Cells;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.Bytes;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Marking;
import dev.weir.policy.Problem;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.policy.internal.admission.AdmissionScheme;
import dev.weir.policy.internal.marking.MarkingScheme;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/** What a Tofino cannot do. Each refusal names the target and the limit. */
final class TofinoLimits {
  private static final int MAX_PORTS = 64;

  private static final int MAX_PROFILES_AT_RATE = 16;

  /** The ghost thread gives a depth in 18 bits, and the traffic manager's limit is four buffers. */
  private static final long MAX_BUFFER_CELLS = 1 << 16;

  private static final int MAX_PACES = 256;

  /** The tables that a policy within the other limits can overfill, and what fills each. */
  static final ImmutableMap<String, Room> TABLES =
      ImmutableMap.<String, Room>builder()
          .put("weir_route_ipv4", new Room(4096, "IPv4 hosts"))
          .put("weir_route_ipv6", new Room(1024, "IPv6 hosts"))
          .put("weir_route_groups", new Room(16384, "sets of equal paths"))
          .put("weir_thresholds", new Room(24576, "profiles with dynaq"))
          .put("weir_marking", new Room(4096, "queues with mq-ecn"))
          .put("weir_notification", new Room(1024, "profiles with a notification"))
          .put("weir_feedback", new Room(3072, "profiles with a notification"))
          .put("weir_paces", new Room(8192, "queues with the bridge"))
          .put("weir_drains", new Room(8192, "different weights with the bridge"))
          .put("weir_tenant_ipv4", new Room(1024, "tenants' IPv4 sources"))
          .put("weir_tenant_ipv6", new Room(1024, "tenants' IPv6 sources"))
          .put("weir_tenant_vlan", new Room(1024, "tenants' VLANs"))
          .buildOrThrow();

  record Room(int entries, String filledBy) {}

  private final Switch device;
  private final Chip chip;
  private final Wiring wiring;
  private final Consumer<Problem> problems;

  TofinoLimits(Switch device, Wiring wiring, Consumer<Problem> problems) {
    this.device = device;
    this.chip = device.chip().orElseThrow();
    this.wiring = wiring;
    this.problems = problems;
  }

  void checkPorts(List<ManagedPort> managed, List<ProfileAtRate> profilesAtRate) {
    require(
        managed.size() <= MAX_PORTS,
        "/bindings",
        "manages " + MAX_PORTS + " ports, and " + device.name() + " would have " + managed.size());
    require(
        profilesAtRate.size() <= MAX_PROFILES_AT_RATE,
        "/bindings",
        "holds "
            + MAX_PROFILES_AT_RATE
            + " pairs of profile and port rate, and "
            + device.name()
            + " would have "
            + profilesAtRate.size());
    Set<Integer> taken = new HashSet<>();
    wiring
        .places()
        .forEach(
            (port, place) -> {
              String name = new Endpoint(device.name(), port).toString();
              require(
                  !Wiring.isRecirculation(chip, place.devicePort()),
                  "/bindings",
                  "keeps device port "
                      + place.devicePort()
                      + " for recirculation, so "
                      + name
                      + " cannot be used");
              require(
                  taken.add(place.devicePort()),
                  "/bindings",
                  "has "
                      + name
                      + " at device port "
                      + place.devicePort()
                      + ", which the topology also names");
            });
    for (ManagedPort port : managed) {
      int queues = wiring.of(port.number()).queues().size();
      require(
          port.profile().queues().size() <= queues,
          "/profiles/" + port.profileName() + "/queues",
          "has given "
              + new Endpoint(device.name(), port.number())
              + " only "
              + queues
              + " queues");
    }
    profilesAtRate.forEach(atRate -> checkProfileAtRate(atRate, managed));
    checkMemory(managed);
    checkSpeeds(managed);
    checkStratumAfd(managed);
  }

  /** If the ports can together hold more than the chip, it drops where P4 has admitted. */
  private void checkMemory(List<ManagedPort> managed) {
    if (managed.isEmpty()) {
      return;
    }
    ManagedPort largest =
        Collections.max(managed, comparingLong(port -> port.profile().buffer().count()));
    Cells cells = new Cells(chip, largest.mtu());
    long room = cells.toBytes(cells.capacity());
    long total = managed.stream().mapToLong(port -> port.profile().buffer().count()).sum();
    require(
        total <= room,
        "/profiles/" + largest.profileName() + "/buffer",
        String.format(
            Locale.ROOT,
            "holds %s in all, and the buffers of the %d managed ports of %s come to %s; %s a port would fit",
            wholeKilobytes(room),
            managed.size(),
            device.name(),
            wholeKilobytes(total),
            wholeKilobytes(room / managed.size())));
  }

  private static Bytes wholeKilobytes(long bytes) {
    return new Bytes(bytes / 1000 * 1000);
  }

  /**
   * A topology that was read from a file has been checked for this, and one made in Java has not.
   */
  private void checkSpeeds(List<ManagedPort> managed) {
    try {
      managed.forEach(port -> device.resolve(port.number(), port.rate(), wiring.places().keySet()));
    } catch (IllegalArgumentException e) {
      problems.accept(Problem.at("/bindings", String.valueOf(e.getMessage())));
    }
  }

  private void checkStratumAfd(List<ManagedPort> managed) {
    for (ManagedPort port : managed) {
      int pipe = wiring.of(port.number()).pipe();
      require(
          device.target() != Switch.Target.STRATUM
              || !AdmissionScheme.of(port.profile().admission()).dropsByTenant()
              || pipe == 0,
          "/profiles/" + port.profileName() + "/admission",
          "reads registers in pipe 0 alone, and afd needs the depth of "
              + new Endpoint(device.name(), port.number())
              + " in pipe "
              + pipe
              + "; give that port another profile");
    }
  }

  void checkEntries(List<Entry> entries) {
    Multiset<String> counts =
        HashMultiset.create(Lists.transform(entries, entry -> entry.key().table()));
    TABLES.forEach(
        (table, room) ->
            require(
                counts.count(table) <= room.entries(),
                "/profiles",
                String.format(
                    Locale.ROOT,
                    "has room for %d entries in %s, and %s would need %d; it needs fewer %s",
                    room.entries(),
                    table,
                    device.name(),
                    counts.count(table),
                    room.filledBy())));
    require(
        entries.stream()
                .map(entry -> entry.parameters().get("pace"))
                .filter(Objects::nonNull)
                .distinct()
                .count()
            <= MAX_PACES,
        "/profiles",
        "drains the bridge at "
            + MAX_PACES
            + " different rates at most; use fewer different weights");
  }

  private void checkProfileAtRate(ProfileAtRate atRate, List<ManagedPort> managed) {
    Profile profile = atRate.profile();
    String at = "/profiles/" + atRate.port().profileName();
    require(
        profile.scheduler() == Profile.Scheduler.DWRR
            || device.scheduling() instanceof Switch.Scheduling.External,
        at + "/scheduler",
        "has dwrr and no wrr");
    require(profile.pias().isEmpty(), at + "/pias", "has no pias; let the hosts set the DSCP");
    require(
        atRate.buffer() <= MAX_BUFFER_CELLS,
        at + "/buffer",
        "takes a buffer of at most " + new Bytes(atRate.cells().toBytes(MAX_BUFFER_CELLS)));
    require(
        !profile.usesTenants() || atRate.queues() == 1,
        at + "/queues",
        "has afd and af-qcn only on a port with one queue");
    long maxNotifiedCells =
        (long) Short.MAX_VALUE * TofinoNotification.UNIT_BYTES / atRate.cells().size() / 2;
    require(
        profile.notification().isEmpty() || atRate.buffer() <= maxNotifiedCells,
        at + "/buffer",
        "takes a buffer of at most "
            + new Bytes(atRate.cells().toBytes(maxNotifiedCells))
            + " on a port with a notification");
    checkAdmission(atRate, at + "/admission");
    checkSource(atRate, at + "/depth_source");
    profile.marking().ifPresent(marking -> checkMarking(marking, managed, at + "/marking"));
  }

  private void checkAdmission(ProfileAtRate atRate, String at) {
    refuse(atRate.admission().tofinoLimits(atRate.profile(), atRate.port().depthSource()), at);
  }

  private void checkSource(ProfileAtRate atRate, String at) {
    require(
        !atRate.uses(Profile.DepthSource.SHARED)
            && (chip == Chip.TOFINO2 || !atRate.uses(Profile.DepthSource.GHOST)),
        at,
        "has feedback"
            + (chip == Chip.TOFINO2 ? ", ghost" : "")
            + " and bridge, and not "
            + Words.of(atRate.port().depthSource()));
    if (atRate.uses(Profile.DepthSource.BRIDGE)) {
      require(
          wiring.pipes().size() == 1,
          at,
          "has the bridge only while all ports are in one pipe, which must see every arrival; those of "
              + device.name()
              + " are in pipes "
              + wiring.pipes()
              + ", so use feedback");
      require(
          device.target() != Switch.Target.STRATUM || wiring.pipes().equals(List.of(0)),
          at,
          "reads registers in pipe 0 alone, so the bridge needs all ports there; use feedback");
    } else if (atRate.uses(Profile.DepthSource.FEEDBACK)) {
      long minBytes = atRate.reportGap() + atRate.frameBytes();
      long have =
          atRate.dividesBuffer()
              ? Collections.min(atRate.port().shares())
              : atRate.profile().buffer().count() / atRate.queues();
      require(
          have >= minBytes,
          at.replace("/depth_source", "/buffer"),
          "reports a queue of "
              + device.name()
              + " every "
              + new Bytes(atRate.reportGap())
              + ", so each needs "
              + new Bytes(minBytes)
              + " of the buffer, and one has "
              + new Bytes(have));
    }
  }

  private void checkMarking(Marking marking, List<ManagedPort> managed, String at) {
    MarkingScheme scheme = MarkingScheme.of(marking);
    refuse(scheme.tofinoLimits(marking), at);
    require(
        scheme.pool("").isEmpty()
            || managed.stream()
                    .map(port -> List.of(port.pool(), wiring.of(port.number()).pipe()))
                    .distinct()
                    .count()
                == 1,
        at,
        "has one pool, which must be all managed ports of " + device.name() + ", in one pipe");
  }

  private void refuse(List<TargetLimit> limits, String scheme) {
    limits.forEach(limit -> require(false, limit.pointer(scheme), limit.text()));
  }

  private void require(boolean condition, String pointer, String limit) {
    if (!condition) {
      String key = pointer.substring(pointer.lastIndexOf('/') + 1);
      problems.accept(
          Problem.at(
              pointer,
              key
                  + ": the target "
                  + Words.of(device.target())
                  + " on "
                  + Words.of(chip)
                  + " "
                  + limit));
    }
  }
}
