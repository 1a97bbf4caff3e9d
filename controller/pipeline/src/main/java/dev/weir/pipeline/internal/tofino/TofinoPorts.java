package dev.weir.pipeline.internal.tofino;

import com.google.common.collect.ImmutableList;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.Wiring;
import dev.weir.pipeline.internal.v1model.PortEntries;
import dev.weir.policy.Profile;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The entries that put a profile on one port of a Tofino. */
public record TofinoPorts(ProfileAtRate atRate, Wiring.Place place) {
  private static final int PCP_BITS = 3;

  /** The values of {@code source_t}, which begin at 1. */
  private static final ImmutableList<Profile.DepthSource> SOURCES =
      ImmutableList.of(
          Profile.DepthSource.FEEDBACK, Profile.DepthSource.GHOST, Profile.DepthSource.BRIDGE);

  /** The bits of the ghost thread's {@code qid} that number a queue within its port group. */
  private static final int GROUP_SHIFT = 7;

  List<Entry> entries(long moveGapNanos) {
    Profile profile = atRate.profile();
    List<Entry> entries = new ArrayList<>();
    entries.add(
        on("weir_ports")
            .with("source", source())
            .with("shape", atRate.id())
            // A register starts at 0, so 0 must never be a valid epoch.
            .with("epoch", Integer.toUnsignedLong((int) PortEntries.epoch(atRate.port()) | 1))
            .with("borrows", atRate.admission().borrows() ? 1 : 0)
            .with("buffer", atRate.buffer())
            .withSigned("note_mask", -moveGapNanos, Integer.SIZE)
            .run("weir_manage"));
    entries.add(byPriority(0, 0, 0, profile.defaultQueue()));
    entries.add(byPriority(1, 0, 0, profile.defaultQueue()));
    for (int id = 0; id < atRate.queues(); id++) {
      for (int dscp : profile.queues().get(id).dscp()) {
        entries.add(
            on("weir_dscp")
                .match("dscp", dscp)
                .match("arp", 0)
                .with("queue", id)
                .run("weir_use_queue"));
      }
      for (int pcp : profile.queues().get(id).pcp()) {
        entries.add(byPriority(1, pcp, PCP_BITS, id));
      }
      entries.add(ingress(id));
      entries.add(egress(id));
      if (atRate.uses(Profile.DepthSource.GHOST)) {
        entries.add(ghost(id));
      }
    }
    return entries;
  }

  /** The entries that name the port's queues in congestion notifications. */
  List<Entry> identities(long mac) {
    return IntStream.range(0, atRate.profile().notification().isPresent() ? atRate.queues() : 0)
        .mapToObj(
            id ->
                on("weir_identity")
                    .match("queue", id)
                    .with("mac", mac)
                    .with("congestion_point", mac << Short.SIZE | slot(id))
                    .run("weir_identify"))
        .toList();
  }

  public int estimateSlot(int queue) {
    return slot(atRate.estimatesWholePort() ? 0 : queue);
  }

  private int slot(int queue) {
    return Program.queueIndex(place.devicePort(), queue);
  }

  private Entry ingress(int queue) {
    boolean bridged = atRate.uses(Profile.DepthSource.BRIDGE);
    return on("weir_queues")
        .match("queue", queue)
        .with("slot", estimateSlot(queue))
        .with("own_bit", 1 << queue)
        .with("limit", atRate.dividesBuffer() ? atRate.share(queue) : atRate.buffer())
        .withSigned(
            "drain_mask", bridged ? -TofinoBridge.sliceNanos(atRate, queue) : 0, Integer.SIZE)
        .run("weir_join");
  }

  private Entry egress(int queue) {
    return on("weir_departures")
        .match("queue", queue)
        .with("shape", atRate.id())
        .with("source", source())
        .with("slot", slot(queue))
        .with("belief_slot", estimateSlot(queue))
        .with("believes_port", atRate.estimatesWholePort() ? 1 : 0)
        .with("takes_turns", atRate.profile().queues().get(queue).strict() ? 0 : 1)
        .with("span", atRate.span(queue))
        .with("report_gap", atRate.reportGap())
        .run("weir_leave");
  }

  private Entry ghost(int queue) {
    return Entry.in("weir_ghost_queues")
        .match("pipe", place.pipe())
        .match("qid", place.group() << GROUP_SHIFT | place.queues().get(queue))
        .with("port", place.devicePort())
        .with("slot", slot(queue))
        .run("weir_locate");
  }

  private Entry byPriority(int tagged, int pcp, int length, int queue) {
    return on("weir_pcp")
        .match("tagged", tagged)
        .match("pcp", new Entry.Match.Prefix(BigInteger.valueOf(pcp), length))
        .with("queue", queue)
        .run("weir_use_queue");
  }

  private int source() {
    return SOURCES.indexOf(atRate.port().depthSource()) + 1;
  }

  private Entry.Builder on(String table) {
    return Entry.in(table).match("port", place.devicePort());
  }
}
