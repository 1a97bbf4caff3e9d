package dev.weir.softswitch.internal.queueing;

/** Chooses among a port's queues: the strict ones by id, and then the rest by DWRR or WRR. */
public final class RoundRobin {
  public static final int QUEUES = 8;
  static final int NONE = -1;

  private final PacketQueue[] queues;

  /** The backlogged queues that are not strict, in the order of their turns. */
  private final int[] ring = new int[QUEUES];

  private int first;
  private int count;
  private int strictBacklog;
  private boolean inTurn;
  private boolean keepsDeficit = true;

  RoundRobin(PacketQueue[] queues) {
    this.queues = queues;
  }

  /** Starts afresh, after the queues' settings have changed. */
  void restart(boolean deficit) {
    keepsDeficit = deficit;
    count = 0;
    strictBacklog = 0;
    inTurn = false;
    for (int id = 0; id < QUEUES; id++) {
      queues[id].credit = 0;
      if (queues[id].packets() > 0) {
        activate(id);
      }
    }
  }

  /** Called when a queue that was empty gets a packet. */
  void activate(int id) {
    if (queues[id].strict) {
      strictBacklog |= 1 << id;
    } else {
      ring[(first + count++) & (QUEUES - 1)] = id;
    }
  }

  boolean isIdle() {
    return count == 0 && strictBacklog == 0;
  }

  /** The queue whose first packet goes next. The caller must remove that packet. */
  int next() {
    if (strictBacklog != 0) {
      int id = Integer.numberOfTrailingZeros(strictBacklog);
      strictBacklog &= queues[id].packets() == 1 ? ~(1 << id) : -1;
      return id;
    }
    while (count > 0) {
      int id = ring[first];
      PacketQueue queue = queues[id];
      if (!inTurn) {
        queue.credit = (keepsDeficit ? queue.credit : 0) + queue.quantum;
        inTurn = true;
      }
      if (queue.credit >= (keepsDeficit ? queue.headLength() : 1)) {
        queue.credit -= queue.headLength();
        if (queue.packets() == 1) {
          queue.credit = 0;
          endTurn();
        }
        return id;
      }
      endTurn();
      activate(id);
    }
    return NONE;
  }

  private void endTurn() {
    first = (first + 1) & (QUEUES - 1);
    count--;
    inTurn = false;
  }
}
