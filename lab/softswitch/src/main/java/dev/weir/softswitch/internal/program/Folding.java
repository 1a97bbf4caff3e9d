package dev.weir.softswitch.internal.program;

import java.util.Optional;

/**
 * Leaves out the operations that an operand's range makes needless. p4c masks after every step, and
 * without this a short action would fill a method.
 */
final class Folding {
  private Folding() {}

  /** The operand that the operation equals, if it equals one. */
  static Optional<Expr> operand(Operator operator, Expr left, Expr right) {
    Range a = left.range();
    Range b = right.range();
    boolean rightIsZero = b.least().signum() == 0 && b.most().signum() == 0;
    boolean isLeft =
        switch (operator) {
          case ADD, SUBTRACT, BIT_OR, BIT_XOR, SHIFT_LEFT, SHIFT_RIGHT -> rightIsZero;
          case BIT_AND -> isMask(b) && a.isNatural() && a.most().compareTo(b.most()) <= 0;
          case LOWER -> a.most().compareTo(b.least()) <= 0;
          case HIGHER -> a.least().compareTo(b.most()) >= 0;
          default -> false;
        };
    // A look-ahead in the other operand must stay, since it can fail the parser.
    return isLeft && right instanceof Expr.Constant ? Optional.of(left) : Optional.empty();
  }

  private static boolean isMask(Range range) {
    return range.isNatural() && range.most().bitCount() == range.most().bitLength();
  }
}
