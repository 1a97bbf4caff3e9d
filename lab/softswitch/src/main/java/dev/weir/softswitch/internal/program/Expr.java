package dev.weir.softswitch.internal.program;

import java.math.BigInteger;
import java.util.List;
import java.util.Optional;

/**
 * An expression of BMv2's, whose arithmetic has no limit on precision. Each knows the range of its
 * values, which tells the compiler when a long will do. A truth value is 0 or 1.
 */
public sealed interface Expr {
  Range range();

  /** The operands. */
  default List<Expr> parts() {
    return List.of();
  }

  static Expr of(long value) {
    return new Constant(BigInteger.valueOf(value));
  }

  static Expr of(Operator operator, Expr left, Expr right) {
    return Folding.operand(operator, left, right)
        .orElseGet(
            () -> new Binary(operator, left, right, operator.range(left.range(), right.range())));
  }

  record Constant(BigInteger value) implements Expr {
    @Override
    public Range range() {
      return new Range(value, value);
    }
  }

  /** A field of the packet, {@code displacement} slots further on if it is in a stack. */
  record Load(Field field, Optional<Expr> displacement) implements Expr {
    public Load(Field field) {
      this(field, Optional.empty());
    }

    @Override
    public Range range() {
      return Range.ofWidth(field.width(), field.signed());
    }
  }

  /** A parameter of the action. */
  record Parameter(Field field) implements Expr {
    @Override
    public Range range() {
      return Range.ofWidth(field.width(), false);
    }
  }

  /** Bits of the frame that the parser has not taken yet. */
  record Lookahead(int offset, int width) implements Expr {
    @Override
    public Range range() {
      return Range.ofWidth(width, false);
    }
  }

  record Binary(Operator operator, Expr left, Expr right, Range range) implements Expr {
    @Override
    public List<Expr> parts() {
      return List.of(left, right);
    }
  }

  record Choice(Expr condition, Expr ifTrue, Expr ifFalse) implements Expr {
    @Override
    public Range range() {
      return ifTrue.range().union(ifFalse.range());
    }

    @Override
    public List<Expr> parts() {
      return List.of(condition, ifTrue, ifFalse);
    }
  }
}
