package dev.weir.softswitch.internal;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.objectweb.asm.Type;

/** Values that generated code hands over side by side, without allocating. */
final class Tuple {
  final List<Field> shapes = new ArrayList<>();
  final long[] words;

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

  /** Writes the code that puts the values in the running switch's tuple of this shape. */
  void fill(Code code, Function<State, Tuple> own, List<Expr> values) {
    for (int i = 0; i < shapes.size(); i++) {
      Field shape = shapes.get(i);
      for (int word = 0; word < shape.words(); word++) {
        code.state(long[].class, state -> own.apply(state).words);
        code.out.push(shape.slot() + word);
        code.values.word(values.get(i), shape, word);
        code.out.arrayStore(Type.LONG_TYPE);
      }
    }
  }

  List<BigInteger> values() {
    return shapes.stream()
        .map(shape -> Operations.load(words, shape.slot(), shape.width(), shape.signed()))
        .toList();
  }
}
