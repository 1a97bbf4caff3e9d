package dev.weir.simulator.internal.transport;

import java.util.Arrays;

/** The runs of bytes that a TCP receiver holds beyond a gap, and which of them it reports. */
final class OutOfOrderQueue {
  private static final int MAX_BLOCKS = 3;
  private static final long[] NONE = {};

  /** In order, from {@link #low} up to {@link #high}: each run's first byte, and the one after. */
  private long[] firsts = NONE;

  private long[] ends = NONE;
  private int low;
  private int high;

  /** The first bytes of the runs that changed last, the latest first (RFC 2018). */
  private final long[] recent = new long[MAX_BLOCKS];

  private int blocks;

  boolean isEmpty() {
    return low == high;
  }

  int blocks() {
    return blocks;
  }

  long first(int block) {
    return recent[block];
  }

  long end(int block) {
    return ends[floor(recent[block])];
  }

  void hold(long first, long end) {
    int at = floor(first);
    if (at < low || ends[at] < first) {
      at = open(at + 1);
      firsts[at] = first;
      ends[at] = end;
    }
    ends[at] = Math.max(ends[at], end);
    if (at + 1 < high && firsts[at + 1] == end) {
      forget(end);
      ends[at] = ends[at + 1];
      move(at + 2, at + 1);
    }
    forget(firsts[at]);
    blocks = Math.min(blocks + 1, MAX_BLOCKS);
    for (int block = blocks - 1; block > 0; block--) {
      recent[block] = recent[block - 1];
    }
    recent[0] = firsts[at];
  }

  /** Takes away the first run if it begins here, and gives where the bytes now end. */
  long join(long end) {
    if (isEmpty() || firsts[low] != end) {
      return end;
    }
    forget(end);
    return ends[low++];
  }

  /** The last run that begins at this byte or before. Most often that is the last of all. */
  private int floor(long first) {
    if (isEmpty() || firsts[high - 1] <= first) {
      return high - 1;
    }
    int found = Arrays.binarySearch(firsts, low, high, first);
    return found >= 0 ? found : -found - 2;
  }

  /** Makes room for a run before that one, and gives its place. */
  private int open(int before) {
    int at = before;
    if (high == firsts.length) {
      at -= low;
      move(low, 0);
      low = 0;
      if (2 * high >= firsts.length) {
        firsts = Arrays.copyOf(firsts, 2 * high + 8);
        ends = Arrays.copyOf(ends, firsts.length);
      }
    }
    move(at, at + 1);
    return at;
  }

  /** Moves a run and all after it. */
  private void move(int from, int to) {
    System.arraycopy(firsts, from, firsts, to, high - from);
    System.arraycopy(ends, from, ends, to, high - from);
    high += to - from;
  }

  private void forget(long first) {
    int kept = 0;
    for (int block = 0; block < blocks; block++) {
      if (recent[block] != first) {
        recent[kept++] = recent[block];
      }
    }
    blocks = kept;
  }
}
