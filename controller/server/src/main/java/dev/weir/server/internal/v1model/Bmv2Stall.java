package dev.weir.server.internal.v1model;

import dev.weir.protocol.scheduler.Interface;
import dev.weir.protocol.scheduler.LinkState;
import dev.weir.server.internal.driver.Diagnosis.Verdict;
import java.util.Map;
import java.util.Optional;

/**
 * Finds that a BMv2 without Weir's loop has ceased to read its interfaces, and names the interface
 * that has stalled any BMv2.
 */
final class Bmv2Stall {
  /** The counts when the program was last seen to take a frame; negative before the first look. */
  private long counted = -1;

  private long arrived;
  private boolean suspected;

  /** The interface that has gone down since BMv2 was last seen to read. */
  private Optional<String> culprit = Optional.empty();

  /** {@code countedNow} is how many frames the program has had, and is read before the rest. */
  Verdict judge(long countedNow, Bmv2Interfaces.Reading reading) {
    if (countedNow != counted) {
      counted = countedNow;
      arrived = reading.frames();
      clear();
    }
    Optional<String> cause = explain(reading.ports());
    // A frame may still be on its way to the program, so a stall is reported only at the next
    // check.
    boolean stalled = suspected;
    suspected |= cause.isPresent() || reading.frames() > arrived;
    return stalled
        ? Verdict.stopped(
            cause.orElse("frames come in, and none reaches the program; start BMv2 again"))
        : Verdict.FORWARDS;
  }

  /** Why BMv2 would have stalled, if an interface has been seen to go down. */
  Optional<String> explain(Map<Integer, Interface> links) {
    for (Interface link : links.values()) {
      if (link.getState() == LinkState.LINK_STATE_SET_DOWN) {
        culprit = Optional.of(link.getName());
      }
    }
    return culprit.map(
        name ->
            "BMv2 has stalled, as it does when an interface goes down; set "
                + name
                + " up and send a frame into it, or start BMv2 again");
  }

  /** BMv2 has been seen to read a frame. */
  void clear() {
    suspected = false;
    culprit = Optional.empty();
  }
}
