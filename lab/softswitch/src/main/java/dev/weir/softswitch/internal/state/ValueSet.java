package dev.weir.softswitch.internal.state;

import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;

/** A parser value set, with a column for each part of the key that selects on it. */
public final class ValueSet {
  private static final Table.Row MEMBER = new Table.Row(true);

  public final Tuple key;
  private Index index = new Index.ByPriority(List.of(), Map.of());

  ValueSet(List<Expr> key) {
    this.key = new Tuple(key);
  }

  public List<Integer> widths() {
    return key.shapes.stream().map(Field::width).toList();
  }

  /** Replaces the members. A column that is not a range is matched by value and mask. */
  public void set(Collection<List<Table.Match>> members, IntPredicate isRange) {
    List<Table.Column> columns = new ArrayList<>();
    for (Field shape : key.shapes) {
      Table.Kind kind = isRange.test(columns.size()) ? Table.Kind.RANGE : Table.Kind.TERNARY;
      columns.add(new Table.Column(kind, new Expr.Load(shape), shape));
    }
    Map<Table.Key, Table.Row> rows = new HashMap<>();
    members.forEach(member -> rows.put(new Table.Key(member, 0), MEMBER));
    index = new Index.ByPriority(columns, rows);
  }

  public boolean containsKey() {
    return index.find(key.words) != null;
  }
}
