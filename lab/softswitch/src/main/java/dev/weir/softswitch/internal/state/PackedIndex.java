package dev.weir.softswitch.internal.state;

import com.google.common.math.IntMath;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * For an exact or longest-prefix table whose key fits a long: a hash table for each mask in use,
 * the longest first. Each is at most a quarter full, with open addressing.
 */
final class PackedIndex {
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final long mask;
  private final long[] keys;
  private final Table.@Nullable Row[] rows;
  private final @Nullable PackedIndex shorter;

  private PackedIndex(long mask, int size, @Nullable PackedIndex shorter) {
    this.mask = mask;
    this.rows = new Table.Row[IntMath.ceilingPowerOfTwo(4 * size + 2)];
    this.keys = new long[rows.length];
    this.shorter = shorter;
  }

  static PackedIndex of(List<Table.Column> columns, Map<Table.Key, Table.Row> all) {
    SortedMap<Long, List<Table.Key>> byMask =
        new TreeMap<>(
            Comparator.comparingInt(Long::bitCount).thenComparing(Comparator.naturalOrder()));
    all.keySet()
        .forEach(
            key ->
                byMask
                    .computeIfAbsent(
                        pack(columns, key, Table.Match::second), mask -> new ArrayList<>())
                    .add(key));
    PackedIndex index = null;
    for (Map.Entry<Long, List<Table.Key>> group : byMask.entrySet()) {
      index = new PackedIndex(group.getKey(), group.getValue().size(), index);
      for (Table.Key member : group.getValue()) {
        long key = pack(columns, member, Table.Match::first);
        int slot = index.slotOf(key);
        index.keys[slot] = key;
        index.rows[slot] = all.get(member);
      }
    }
    return index == null ? new PackedIndex(0, 0, null) : index;
  }

  /** The values, or the masks, of an entry's matches, packed side by side. */
  static long pack(
      List<Table.Column> columns, Table.Key key, Function<Table.Match, BigInteger> half) {
    long packed = 0;
    for (int i = 0; i < columns.size(); i++) {
      packed =
          packed << columns.get(i).shape().width() | half.apply(key.matches().get(i)).longValue();
    }
    return packed;
  }

  Table.@Nullable Row find(long key) {
    Table.Row row = rows[slotOf(key & mask)];
    for (PackedIndex next = shorter; row == null && next != null; next = next.shorter) {
      row = next.rows[next.slotOf(key & next.mask)];
    }
    return row;
  }

  /** The slot that holds the key, or the empty one where it would go. */
  private int slotOf(long key) {
    int slot = (int) ((key * GOLDEN_RATIO) >>> Long.numberOfLeadingZeros(rows.length - 1));
    while (keys[slot] != key && rows[slot] != null) {
      slot = (slot + 1) & (rows.length - 1);
    }
    return slot;
  }
}
