package dev.weir.softswitch.internal.program;

import java.math.BigInteger;
import java.util.Collections;
import java.util.List;

/** The minimum and maximum values of an expression. */
public record Range(BigInteger least, BigInteger most) {
  static final Range TRUTH = ofWidth(1, false);

  public static Range ofWidth(int width, boolean signed) {
    BigInteger top = BigInteger.ONE.shiftLeft(signed && width > 0 ? width - 1 : width);
    return new Range(signed ? top.negate() : BigInteger.ZERO, top.subtract(BigInteger.ONE));
  }

  static Range spanning(BigInteger... values) {
    return new Range(Collections.min(List.of(values)), Collections.max(List.of(values)));
  }

  public Range union(Range other) {
    return new Range(least.min(other.least), most.max(other.most));
  }

  public boolean isNatural() {
    return least.signum() >= 0;
  }

  /** The bits needed, apart from a sign. */
  public int bits() {
    return Math.max(least.bitLength(), most.bitLength());
  }

  public boolean fitsSigned() {
    return bits() < Long.SIZE;
  }

  public boolean fitsUnsigned() {
    return isNatural() && bits() <= Long.SIZE;
  }
}
