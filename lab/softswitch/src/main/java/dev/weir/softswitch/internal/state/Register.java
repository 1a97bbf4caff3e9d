package dev.weir.softswitch.internal.state;

import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Operations;
import java.math.BigInteger;

/** An array of cells. One that is wider than a long takes several, as a {@link Field} does. */
public final class Register {
  public final int width;
  public final long[] cells;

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

  public int words() {
    return Field.wordsFor(width);
  }
}
