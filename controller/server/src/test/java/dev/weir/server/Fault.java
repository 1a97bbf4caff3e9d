package dev.weir.server;

import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** What the campaign does to a switch, and in how many parts of a hundred. */
enum Fault {
  /** The switch gets the first part of a batch, and the connection is reset. */
  CUT_MID_BATCH(12),
  /** Some updates of a batch fail, and the others are made. */
  PARTIAL_WRITE(12),
  /** A batch is made, and its answer is an error. */
  LOST_ANSWER(7),
  /** The connection is reset, and its last batch reaches the switch later. */
  LATE_WRITE(7),
  SCHEDULER_REFUSAL(5),
  SLOW_SWITCH(8),
  RESTART(8),
  /** The connection carries nothing more, and the switch keeps its stream for primary. */
  SILENT_CONNECTION(1),
  LOST_REPORTS(6),
  REPEATED_REPORTS(6),
  REORDERED_REPORTS(6),
  REPORT_FLOOD(4),
  /** Another client deposes the controller, changes entries and ports, and leaves. */
  RIVAL_CLIENT(12),
  /** A second Weir with another policy takes the switch if it can, and leaves. */
  RIVAL_WEIR(6);

  private final int parts;

  Fault(int parts) {
    this.parts = parts;
  }

  static Fault draw(SplittableRandom random) {
    List<Fault> urn =
        Stream.of(values())
            .flatMap(fault -> Collections.nCopies(fault.parts, fault).stream())
            .toList();
    return urn.get(random.nextInt(urn.size()));
  }
}
