package dev.weir.softswitch.internal.state;

import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Operations;
import dev.weir.softswitch.internal.program.Range;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** Values that generated code hands over side by side, without allocating. */
public final class Tuple {
  public final List<Field> shapes = new ArrayList<>();
  public final long[] words;

  /** Makes room for any value of each expression. */
  Tuple(List<Expr> values) {
    int slot = 0;
    for (Expr value : values) {
      Range range = value.range();
      Field shape = new Field(slot, range.bits() + (range.isNatural() ? 0 : 1), !range.isNatural());
      shapes.add(shape);
      slot += shape.words();
    }
    words = new long[slot];
  }

  List<BigInteger> values() {
    return shapes.stream()
        .map(shape -> Operations.load(words, shape.slot(), shape.width(), shape.signed()))
        .toList();
  }
}
