package dev.weir.softswitch.internal.state;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Iterables;
import com.google.common.collect.MapMaker;
import dev.weir.softswitch.internal.program.Actions;
import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Packet;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A match-action table. Its index, chosen by match kind, is rebuilt at the first look-up after a
 * change.
 */
public final class Table {
  private static final int MAX_DIRECT_BITS = 16;

  /** How a column is matched. An optional one is ternary to BMv2. */
  public enum Kind {
    EXACT,
    LPM,
    TERNARY,
    RANGE
  }

  /** One part of the key; {@code shape} says where it lies in the key's words. */
  public record Column(Kind kind, Expr value, Field shape) {}

  /** A value and a mask; or, in a range column, the minimum and the maximum. */
  public record Match(BigInteger first, BigInteger second) {}

  /** What identifies an entry. Of two that match a packet, the higher priority wins. */
  public record Key(List<Match> matches, int priority) {}

  /** An action with its arguments. */
  public record Call(String action, List<BigInteger> arguments) {}

  /** One of the actions that a selector chooses among. The weight is positive. */
  public record Choice(Call call, int weight) {}

  /** An entry, or the table's default. */
  public static final class Row {
    public final boolean isHit;
    public int action = -1;
    public long[] data = {};
    private Optional<Call> call = Optional.empty();
    public long packets;
    public long bytes;
    public @Nullable Meter meter;
    private @Nullable Group group;

    Row(boolean isHit) {
      this.isHit = isHit;
    }

    public Optional<Call> call() {
      return call;
    }

    /** The row whose action is to run for a packet with this hash. */
    public Row select(long hash) {
      return group == null ? this : group.select(hash);
    }
  }

  /** The actions of an entry that has several, each with the sum of the weights up to its own. */
  private static final class Group {
    private final Row[] members;
    private final long[] sums;

    Group(Row[] members, long[] sums) {
      this.members = members;
      this.sums = sums;
    }

    Row select(long hash) {
      int found = Arrays.binarySearch(sums, Long.remainderUnsigned(hash, sums[sums.length - 1]));
      return members[found >= 0 ? found + 1 : -found - 1];
    }
  }

  public final List<Actions.Action> actions;

  /** Where generated code puts the key before a look-up. */
  public final long[] key;

  private final List<Column> columns;
  private final Map<Key, Row> rows = new LinkedHashMap<>();

  /**
   * If entries have no state of their own, those with the same call share one row, which stays in
   * the CPU's cache.
   */
  private final Map<Call, Row> shared = new MapMaker().weakValues().concurrencyLevel(1).makeMap();

  private final Row miss = new Row(false);
  private final @Nullable Row[] direct;
  private final boolean ordered;
  private final boolean packed;
  private final boolean counts;
  private final boolean sharesRows;
  private final boolean constantDefault;
  private Optional<Call> initialDefault = Optional.empty();
  private @Nullable Index index;
  private @Nullable PackedIndex packedIndex;

  Table(
      List<Column> columns,
      List<Actions.Action> actions,
      boolean counts,
      boolean sharesRows,
      boolean constantDefault) {
    this.sharesRows = sharesRows;
    this.columns = columns;
    this.actions = actions;
    this.counts = counts;
    this.constantDefault = constantDefault;
    this.key = new long[columns.stream().mapToInt(column -> column.shape().words()).sum()];
    int bits = columns.stream().mapToInt(column -> column.shape().width()).sum();
    this.ordered =
        columns.stream().anyMatch(c -> c.kind() == Kind.TERNARY || c.kind() == Kind.RANGE);
    this.packed = bits <= Long.SIZE && !ordered;
    boolean small =
        bits <= MAX_DIRECT_BITS && columns.stream().allMatch(c -> c.kind() == Kind.EXACT);
    this.direct = new Row[small ? 1 << bits : 0];
  }

  public Map<Key, Row> rows() {
    return Collections.unmodifiableMap(rows);
  }

  public Row defaultRow() {
    return miss;
  }

  public boolean hasConstantDefault() {
    return constantDefault;
  }

  /** Adds an entry, or changes the action of the one with that key. */
  public void put(Key identity, Call call) {
    Row row = sharesRows ? shared.get(call) : null;
    if (row == null) {
      row = sharesRows ? new Row(true) : rows.getOrDefault(identity, new Row(true));
      fill(row, call);
      row.group = null;
      if (sharesRows) {
        shared.put(call, row);
      }
    }
    add(identity, row);
  }

  /** Likewise, in a table with a selector. With no choices, a hit runs no action. */
  public void put(Key identity, List<Choice> choices) {
    Row[] members = new Row[choices.size()];
    long[] sums = new long[members.length];
    for (int i = 0; i < members.length; i++) {
      members[i] = new Row(true);
      fill(members[i], choices.get(i).call());
      sums[i] = choices.get(i).weight() + (i == 0 ? 0 : sums[i - 1]);
    }
    Row row = rows.getOrDefault(identity, new Row(true));
    row.action = -1;
    row.call = Optional.empty();
    row.group = members.length == 0 ? null : new Group(members, sums);
    add(identity, row);
  }

  public void remove(Key identity) {
    rows.remove(identity);
    reindex(identity, null);
  }

  /** Sets the default action; empty brings back the program's. */
  public void setDefault(Optional<Call> call) {
    miss.action = -1;
    miss.call = Optional.empty();
    call.or(() -> initialDefault).ifPresent(chosen -> fill(miss, chosen));
  }

  public void setInitialDefault(Call call) {
    initialDefault = Optional.of(call);
    fill(miss, call);
  }

  public List<Column> columns() {
    return columns;
  }

  /** Whether every packet gets the same action, whatever the controller does. */
  public boolean isFixed() {
    return columns.isEmpty() && constantDefault && miss.action >= 0;
  }

  /** Whether its entries have priorities. */
  public boolean isOrdered() {
    return ordered;
  }

  public boolean isDirect() {
    return direct.length > 0;
  }

  /** Whether the key is given as one long. */
  public boolean isPacked() {
    return packed;
  }

  public Row lookUpDirect(long packedKey, Packet packet) {
    return found(direct[(int) packedKey], packet);
  }

  public Row lookUpPacked(long packedKey, Packet packet) {
    if (packedIndex == null) {
      packedIndex = PackedIndex.of(columns, rows);
    }
    return found(packedIndex.find(packedKey), packet);
  }

  public Row lookUp(Packet packet) {
    if (index == null) {
      index = ordered ? new Index.ByPriority(columns, rows) : new Index.ByPrefix(columns, rows);
    }
    return found(index.find(key), packet);
  }

  private Row found(@Nullable Row row, Packet packet) {
    if (row == null) {
      return miss;
    } else if (counts) {
      row.packets++;
      row.bytes += packet.ingressLength;
    }
    return row;
  }

  private void add(Key identity, Row row) {
    if (rows.put(identity, row) != row) {
      reindex(identity, row);
    }
  }

  private void reindex(Key identity, @Nullable Row row) {
    index = null;
    packedIndex = null;
    if (isDirect()) {
      direct[(int) PackedIndex.pack(columns, identity, Match::first)] = row;
    }
  }

  private void fill(Row row, Call call) {
    int position = Iterables.indexOf(actions, action -> action.name().equals(call.action()));
    checkArgument(position >= 0, "the table has no action %s", call.action());
    List<Field> parameters = actions.get(position).parameters();
    checkArgument(
        parameters.size() == call.arguments().size(),
        "%s takes %s parameters",
        call.action(),
        parameters.size());
    long[] data = new long[parameters.stream().mapToInt(Field::words).sum()];
    for (int i = 0; i < parameters.size(); i++) {
      parameters.get(i).store(data, call.arguments().get(i));
    }
    row.action = position;
    row.data = data;
    row.call = Optional.of(call);
  }
}
