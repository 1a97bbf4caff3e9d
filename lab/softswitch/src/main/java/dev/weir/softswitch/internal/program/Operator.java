package dev.weir.softswitch.internal.program;

import java.math.BigInteger;
import java.util.Comparator;
import java.util.stream.Stream;

/** The binary operators. The reader expresses unary operators in terms of these. */
public enum Operator {
  ADD("+"),
  SUBTRACT("-"),
  MULTIPLY("*"),
  DIVIDE("/"),
  REMAINDER("%"),
  SHIFT_LEFT("<<"),
  SHIFT_RIGHT(">>"),
  BIT_AND("&"),
  BIT_OR("|"),
  BIT_XOR("^"),
  /** The left operand as a two's complement number with the right operand's count of bits. */
  WRAP_SIGNED("two_comp_mod"),
  LOWER(""),
  HIGHER(""),
  EQUAL("=="),
  NOT_EQUAL("!="),
  LESS("<"),
  AT_MOST("<="),
  MORE(">"),
  AT_LEAST(">="),
  AND("and"),
  OR("or");

  /** A longer shift would only fill memory: the result is cut to a field's width in the end. */
  private static final BigInteger MAX_SHIFT = BigInteger.valueOf(4096);

  private final String symbol;

  Operator(String symbol) {
    this.symbol = symbol;
  }

  public static Operator of(String symbol) {
    return Stream.of(values())
        .filter(operator -> operator.symbol.equals(symbol) && !symbol.isEmpty())
        .findFirst()
        .orElseThrow(() -> Refusal.unsupported("operator", symbol));
  }

  public boolean givesTruth() {
    return compareTo(EQUAL) >= 0;
  }

  public Range range(Range a, Range b) {
    boolean natural = a.isNatural() && b.isNatural();
    Range bitwise = Range.ofWidth(Math.max(a.bits(), b.bits()) + (natural ? 0 : 1), !natural);
    return switch (this) {
      case ADD, SUBTRACT, MULTIPLY, SHIFT_LEFT, SHIFT_RIGHT, LOWER, HIGHER ->
          Range.spanning(
              apply(a.least(), b.least()),
              apply(a.least(), b.most()),
              apply(a.most(), b.least()),
              apply(a.most(), b.most()));
      case DIVIDE, REMAINDER -> Range.ofWidth(a.bits() + (natural ? 0 : 2), !natural);
      case BIT_AND ->
          Stream.of(a, b)
              .filter(Range::isNatural)
              .map(Range::most)
              .min(Comparator.naturalOrder())
              .map(most -> new Range(BigInteger.ZERO, most))
              .orElse(bitwise);
      case BIT_OR, BIT_XOR -> bitwise;
      case WRAP_SIGNED -> Range.ofWidth(count(b.most()), true);
      case EQUAL, NOT_EQUAL, LESS, AT_MOST, MORE, AT_LEAST, AND, OR -> Range.TRUTH;
    };
  }

  /** The exact result, for the values that are too wide for a long. */
  public BigInteger apply(BigInteger a, BigInteger b) {
    return switch (this) {
      case ADD -> a.add(b);
      case SUBTRACT -> a.subtract(b);
      case MULTIPLY -> a.multiply(b);
      case DIVIDE -> b.signum() == 0 ? b : a.divide(b);
      case REMAINDER -> b.signum() == 0 ? b : a.remainder(b);
      case SHIFT_LEFT -> a.shiftLeft(count(b));
      case SHIFT_RIGHT -> a.shiftRight(count(b));
      case BIT_AND -> a.and(b);
      case BIT_OR -> a.or(b);
      case BIT_XOR -> a.xor(b);
      case WRAP_SIGNED -> {
        BigInteger modulus = BigInteger.ONE.shiftLeft(count(b));
        BigInteger half = modulus.shiftRight(1);
        yield a.add(half).mod(modulus).subtract(half);
      }
      case LOWER -> a.min(b);
      case HIGHER -> a.max(b);
      case EQUAL, NOT_EQUAL, LESS, AT_MOST, MORE, AT_LEAST, AND, OR ->
          throw new AssertionError(this + " is compiled as a branch");
    };
  }

  private static int count(BigInteger bits) {
    return bits.max(BigInteger.ZERO).min(MAX_SHIFT).intValue();
  }
}
