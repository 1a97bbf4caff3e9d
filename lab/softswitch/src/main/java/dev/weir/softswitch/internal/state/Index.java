package dev.weir.softswitch.internal.state;

import com.google.common.math.IntMath;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds a table's entry for a key. */
sealed interface Index {
  Table.@Nullable Row find(long[] key);

  /** The values, or the masks, of an entry's matches, laid out like a key. */
  private static long[] words(
      List<Table.Column> columns, Table.Key key, Function<Table.Match, BigInteger> half) {
    long[] words = new long[columns.stream().mapToInt(column -> column.shape().words()).sum()];
    for (int i = 0; i < columns.size(); i++) {
      columns.get(i).shape().store(words, half.apply(key.matches().get(i)));
    }
    return words;
  }

  /**
   * For exact and longest-prefix tables with wide keys: one hash table for each mask in use, the
   * longest first.
   */
  final class ByPrefix implements Index {
    private final Hash[] hashes;

    ByPrefix(List<Table.Column> columns, Map<Table.Key, Table.Row> rows) {
      SortedMap<Integer, List<Table.Key>> byLength = new TreeMap<>(Comparator.reverseOrder());
      for (Table.Key key : rows.keySet()) {
        int length = key.matches().stream().mapToInt(match -> match.second().bitCount()).sum();
        byLength.computeIfAbsent(length, unused -> new ArrayList<>()).add(key);
      }
      hashes =
          byLength.values().stream()
              .map(keys -> new Hash(columns, keys, rows))
              .toArray(Hash[]::new);
    }

    @Override
    public Table.@Nullable Row find(long[] key) {
      for (Hash hash : hashes) {
        Table.Row row = hash.rows[hash.slotOf(key)];
        if (row != null) {
          return row;
        }
      }
      return null;
    }

    /** Open addressing, at most a quarter full. */
    private static final class Hash {
      private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

      private final long[] mask;
      private final long[] keys;
      private final Table.@Nullable Row[] rows;

      Hash(List<Table.Column> columns, List<Table.Key> members, Map<Table.Key, Table.Row> all) {
        mask = words(columns, members.get(0), Table.Match::second);
        rows = new Table.Row[IntMath.ceilingPowerOfTwo(4 * members.size())];
        keys = new long[rows.length * mask.length];
        for (Table.Key member : members) {
          long[] key = words(columns, member, Table.Match::first);
          int slot = slotOf(key);
          rows[slot] = all.get(member);
          System.arraycopy(key, 0, keys, slot * mask.length, mask.length);
        }
      }

      /** The slot that holds the key, or the empty one where it would go. */
      int slotOf(long[] key) {
        long hash = 0;
        for (int i = 0; i < mask.length; i++) {
          hash = (Long.rotateLeft(hash, 29) + (key[i] & mask[i])) * GOLDEN_RATIO;
        }
        int slot = (int) (hash >>> Long.numberOfLeadingZeros(rows.length - 1));
        while (rows[slot] != null && !holds(slot, key)) {
          slot = (slot + 1) & (rows.length - 1);
        }
        return slot;
      }

      private boolean holds(int slot, long[] key) {
        for (int i = 0; i < mask.length; i++) {
          if (keys[slot * mask.length + i] != (key[i] & mask[i])) {
            return false;
          }
        }
        return true;
      }
    }
  }

  /** For ternary and range tables: the entries in turn, the highest priority first. */
  final class ByPriority implements Index {
    private final Table.Column[] columns;
    private final Table.Row[] rows;
    private final long[][] firsts;
    private final long[][] seconds;

    ByPriority(List<Table.Column> columns, Map<Table.Key, Table.Row> all) {
      List<Table.Key> keys =
          all.keySet().stream()
              .sorted(Comparator.comparingInt(Table.Key::priority).reversed())
              .toList();
      this.columns = columns.toArray(Table.Column[]::new);
      rows = keys.stream().map(all::get).toArray(Table.Row[]::new);
      firsts =
          keys.stream().map(key -> words(columns, key, Table.Match::first)).toArray(long[][]::new);
      seconds =
          keys.stream().map(key -> words(columns, key, Table.Match::second)).toArray(long[][]::new);
    }

    @Override
    public Table.@Nullable Row find(long[] key) {
      for (int i = 0; i < rows.length; i++) {
        if (matches(key, firsts[i], seconds[i])) {
          return rows[i];
        }
      }
      return null;
    }

    private boolean matches(long[] key, long[] first, long[] second) {
      for (Table.Column column : columns) {
        int from = column.shape().slot();
        int to = from + column.shape().words();
        if (column.kind() == Table.Kind.RANGE) {
          if (Arrays.compareUnsigned(key, from, to, first, from, to) < 0
              || Arrays.compareUnsigned(key, from, to, second, from, to) > 0) {
            return false;
          }
          continue;
        }
        for (int i = from; i < to; i++) {
          if (((key[i] ^ first[i]) & second[i]) != 0) {
            return false;
          }
        }
      }
      return true;
    }
  }
}
