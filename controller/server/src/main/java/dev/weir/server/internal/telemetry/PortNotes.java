package dev.weir.server.internal.telemetry;

import dev.weir.pipeline.PortReading;
import dev.weir.policy.Bytes;
import dev.weir.policy.Profile;
import dev.weir.policy.Words;
import java.util.ArrayList;
import java.util.List;

/** What a port's figures say about the network around it. */
public final class PortNotes {
  private PortNotes() {}

  public static List<String> of(PortUse use) {
    List<String> notes = new ArrayList<>();
    if (use.slowLink()) {
      notes.add(
          "the link is slower than its rate in the topology, so the port is full and its queues wait; give the link its true rate");
    }
    Profile profile = use.port().profile();
    for (int id = 0; id < use.queues().size() && profile.marking().isPresent(); id++) {
      PortUse.QueueUse queue = use.queues().get(id);
      if (queue.droppedPps() > 0 && queue.total().markedPackets() == 0) {
        notes.add(
            "queue "
                + Words.quote(profile.queues().get(id).name())
                + " drops and has never marked: its hosts have not negotiated ECN (on Linux, net.ipv4.tcp_ecn=1), or K is above what it may hold");
      }
    }
    return notes;
  }

  public static List<String> of(PortReading reading) {
    return reading.lostBytes() == 0
        ? List.of()
        : List.of(
            new Bytes(reading.lostBytes())
                + " that Weir admitted never left: a second buffer, in the switch or its loop, has dropped what P4 cannot see");
  }
}
