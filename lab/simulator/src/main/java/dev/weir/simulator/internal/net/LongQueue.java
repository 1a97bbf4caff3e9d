package dev.weir.simulator.internal.net;

import com.google.common.primitives.Longs;

/** A first-in, first-out queue of longs that boxes nothing. */
public final class LongQueue {
  private long[] items = new long[16];
  private long removed;
  private long added;

  public boolean isEmpty() {
    return removed == added;
  }

  /** How many items have ever been added. */
  public long added() {
    return added;
  }

  /** How many items have ever been removed. */
  public long removed() {
    return removed;
  }

  public void add(long item) {
    if (added - removed == items.length) {
      // After doubling, each item belongs at its old index in one half or the other, so two copies
      // are enough.
      items = Longs.concat(items, items);
    }
    items[(int) added++ & (items.length - 1)] = item;
  }

  public long peek() {
    return items[(int) removed & (items.length - 1)];
  }

  public long remove() {
    return items[(int) removed++ & (items.length - 1)];
  }
}
