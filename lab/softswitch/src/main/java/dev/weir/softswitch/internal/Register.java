package dev.weir.softswitch.internal;

import java.math.BigInteger;

/** An array of cells. One that is wider than a long takes several, as a {@link Field} does. */
public final class Register {
  public final int width;
  final long[] cells;

  Register(int size, int width) {
    this.width = width;
    this.cells = new long[size * words()];
  }

  public int size() {
    return cells.length / words();
  }

  public BigInteger get(int index) {
    return Operations.load(cells, index * words(), width, false);
  }

  public void set(int index, BigInteger value) {
    Operations.store(value, cells, index * words(), width);
  }

  int words() {
    return Field.wordsFor(width);
  }
}
