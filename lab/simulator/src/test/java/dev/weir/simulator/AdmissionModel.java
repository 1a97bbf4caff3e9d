package dev.weir.simulator;

import java.util.stream.LongStream;

/** The admission schemes, written plainly from their definitions, as an oracle for the P4. */
final class AdmissionModel {
  final long[] depth;
  final long[] share;
  final long[] threshold;
  int moves;

  private final String scheme;
  private final long buffer;

  /** The strict queue, or -1. */
  private final int strict;

  AdmissionModel(String scheme, long buffer, long[] share, int strict) {
    this.strict = strict;
    this.scheme = scheme;
    this.buffer = buffer;
    this.share = share;
    this.threshold = share.clone();
    this.depth = new long[share.length];
  }

  boolean admit(int queue, int size) {
    boolean own =
        switch (scheme) {
          case "best-effort" -> true;
          case "pql" -> depth[queue] + size <= share[queue];
          case "dynamic-threshold" -> depth[queue] < 1.5 * (buffer - LongStream.of(depth).sum());
          case "paper" -> depth[queue] + size <= threshold[queue] || borrow(queue, size, false);
          case "guarded" -> guarded(queue, size);
          default -> throw new AssertionError(scheme);
        };
    return own && LongStream.of(depth).sum() + size <= buffer;
  }

  /** The rules of docs/schemes.md. Thresholds move whether or not there is room for the packet. */
  private boolean guarded(int queue, int size) {
    boolean entitled = depth[queue] == 0 || depth[queue] + size <= share[queue];
    boolean room = hasRoom(queue, size, entitled);
    if (depth[queue] + size <= threshold[queue]) {
      return room;
    } else if (entitled) {
      takeBack(queue, size);
      return room;
    }
    return depth[queue] <= threshold[queue] && borrow(queue, size, true) && room;
  }

  private boolean hasRoom(int queue, int size, boolean entitled) {
    if (!isTight(size) || free() == buffer || (entitled && queue == strict)) {
      return true;
    }
    long usable = free() - (strict < 0 ? 0 : third());
    return size <= usable && depth[queue] <= 4 * usable;
  }

  private void takeBack(int queue, int size) {
    int victim = queue;
    for (int i = 0; i < share.length; i++) {
      if (i != queue && extra(i) > (victim == queue ? 0 : extra(victim))) {
        victim = i;
      }
    }
    long taken = victim == queue ? 0 : Math.min(size, extra(victim));
    threshold[victim] -= taken;
    threshold[queue] += taken;
  }

  private boolean mayGive(int victim, int queue, int size) {
    boolean unused = !isProtected(victim, size) && threshold[victim] - size >= depth[victim];
    return unused || (!isTight(size) && extra(victim) >= extra(queue) + 2L * size);
  }

  private boolean isTight(int size) {
    return free() - size < 2 * third();
  }

  private long free() {
    return buffer - LongStream.of(depth).sum();
  }

  private long third() {
    return (buffer - LongStream.of(share).sum()) / 3;
  }

  private long extra(int queue) {
    return threshold[queue] - share[queue];
  }

  private boolean borrow(int queue, int size, boolean guarded) {
    int victim = -1;
    for (int i = 0; i < share.length; i++) {
      boolean runs = i != queue && (!guarded || mayGive(i, queue, size));
      if (runs && (victim < 0 || extra(i) > extra(victim))) {
        victim = i;
      }
    }
    if (victim < 0 || (!guarded && isProtected(victim, size))) {
      return false;
    }
    threshold[victim] -= size;
    threshold[queue] += size;
    moves++;
    return true;
  }

  private boolean isProtected(int queue, int size) {
    return threshold[queue] < size || (depth[queue] > 0 && threshold[queue] - size < share[queue]);
  }
}
