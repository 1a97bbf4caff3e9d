package dev.weir.softswitch.internal.compiler;

import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Operator;
import dev.weir.softswitch.internal.program.Packet;
import dev.weir.softswitch.internal.program.Range;
import java.math.BigInteger;
import java.util.function.Consumer;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Compiles expressions: to longs wherever their ranges allow, and to BigInteger only past that. */
public final class ExprCompiler {
  private static final Type LONG = Type.LONG_TYPE;

  private final Code code;

  ExprCompiler(Code code) {
    this.code = code;
  }

  /** Pushes the low 64 bits. For most operators those depend on the operands' low bits alone. */
  void low(Expr expr) {
    GeneratorAdapter out = code.out;
    Range range = expr.range();
    if (range.least().equals(range.most())) {
      out.push(range.least().longValue());
    } else if (expr instanceof Expr.Load load) {
      word(load, load.field().words() - 1);
      extendSign(load.field().signed() ? load.field().width() : Long.SIZE);
    } else if (expr instanceof Expr.Parameter parameter) {
      word(parameter, parameter.field().words() - 1);
    } else if (expr instanceof Expr.Lookahead ahead) {
      int width = Math.min(ahead.width(), Long.SIZE);
      lookahead(ahead.offset() + ahead.width() - width, width, "readBits");
    } else if (expr instanceof Expr.Choice choice) {
      choose(choice, this::low);
    } else if (expr instanceof Expr.Binary binary && binary.operator().givesTruth()) {
      choose(new Expr.Choice(binary, Expr.of(1), Expr.of(0)), this::low);
    } else if (!lowOfBinary((Expr.Binary) expr)) {
      wide(expr);
      code.operation("narrow");
    }
  }

  void asInt(Expr expr) {
    low(expr);
    code.out.cast(LONG, Type.INT_TYPE);
  }

  /** Pushes one word of a value that is laid out as {@code shape}, cut to that word's width. */
  void word(Expr expr, Field shape, int word) {
    int shift = Long.SIZE * (shape.words() - 1 - word);
    Field source =
        expr instanceof Expr.Load load
            ? load.field()
            : expr instanceof Expr.Parameter p ? p.field() : null;
    if (source != null && source.width() == shape.width()) {
      word(expr, word);
      return;
    }
    Expr shifted = shift == 0 ? expr : Expr.of(Operator.SHIFT_RIGHT, expr, Expr.of(shift));
    low(shifted);
    if (!shifted.range().isNatural() || shifted.range().bits() > shape.widthOf(word)) {
      code.out.push(Field.mask(shape.widthOf(word)));
      code.out.math(GeneratorAdapter.AND, LONG);
    }
  }

  public void assign(Expr.Load place, Expr value) {
    Field field = place.field();
    if (field.isLocal()) {
      word(value, field, 0);
      code.out.storeLocal(code.local(field));
      return;
    }
    // Every word is worked out before any is stored, since the value may depend on the field.
    for (int word = 0; word < field.words(); word++) {
      address(place, word);
      word(value, field, word);
    }
    for (int word = 0; word < field.words(); word++) {
      code.out.arrayStore(LONG);
    }
  }

  /** Stores the long that {@code value} pushes. */
  void assign(Expr.Load place, Runnable value) {
    assign(place, Long.SIZE, value);
  }

  /**
   * Likewise, for a value that is known to have no more than {@code bits} bits, or the field's
   * width.
   */
  void assign(Expr.Load place, int bits, Runnable value) {
    Field field = place.field();
    int last = field.words() - 1;
    if (!field.isLocal()) {
      address(place, last);
    }
    value.run();
    if (field.width() < Math.min(bits, Long.SIZE)) {
      code.out.push(Field.mask(field.width()));
      code.out.math(GeneratorAdapter.AND, LONG);
    }
    if (field.isLocal()) {
      code.out.storeLocal(code.local(field));
      return;
    }
    code.out.arrayStore(LONG);
    for (int word = 0; word < last; word++) {
      address(place, word);
      code.out.push(0L);
      code.out.arrayStore(LONG);
    }
  }

  /** Pushes the array and the index of one word of a field. */
  void address(Expr.Load place, int word) {
    code.fields();
    code.out.push(place.field().slot() + word);
    place
        .displacement()
        .ifPresent(
            slots -> {
              asInt(slots);
              code.out.math(GeneratorAdapter.ADD, Type.INT_TYPE);
            });
  }

  /** Jumps if the condition's truth is {@code sense}. */
  void branch(Expr condition, boolean sense, Label target) {
    if (!(condition instanceof Expr.Binary test) || !test.operator().givesTruth()) {
      branch(Expr.of(Operator.NOT_EQUAL, condition, Expr.of(0)), sense, target);
    } else if (test.operator() == Operator.AND || test.operator() == Operator.OR) {
      boolean decisive = test.operator() == Operator.OR;
      Label decided = decisive == sense ? target : code.out.newLabel();
      branch(test.left(), decisive, decided);
      branch(test.right(), sense, target);
      if (decisive != sense) {
        code.out.mark(decided);
      }
    } else if (test.left() instanceof Expr.Binary inner
        && inner.operator().givesTruth()
        && test.right().equals(Expr.of(0))
        && (test.operator() == Operator.EQUAL || test.operator() == Operator.NOT_EQUAL)) {
      branch(inner, sense == (test.operator() == Operator.NOT_EQUAL), target);
    } else {
      compare(test.left(), test.right());
      int mode =
          switch (test.operator()) {
            case EQUAL -> sense ? GeneratorAdapter.EQ : GeneratorAdapter.NE;
            case NOT_EQUAL -> sense ? GeneratorAdapter.NE : GeneratorAdapter.EQ;
            case LESS -> sense ? GeneratorAdapter.LT : GeneratorAdapter.GE;
            case AT_MOST -> sense ? GeneratorAdapter.LE : GeneratorAdapter.GT;
            case MORE -> sense ? GeneratorAdapter.GT : GeneratorAdapter.LE;
            default -> sense ? GeneratorAdapter.GE : GeneratorAdapter.LT;
          };
      code.out.ifZCmp(mode, target);
    }
  }

  private void compare(Expr a, Expr b) {
    Range both = a.range().union(b.range());
    Consumer<Expr> push = both.fitsSigned() || both.fitsUnsigned() ? this::low : this::wide;
    push.accept(a);
    push.accept(b);
    if (both.fitsSigned()) {
      code.out.visitInsn(Opcodes.LCMP);
    } else {
      code.operation(both.fitsUnsigned() ? "compareUnsigned" : "compareWide");
    }
  }

  /** Returns false, and writes nothing, if the operands are too wide for this operator. */
  private boolean lowOfBinary(Expr.Binary binary) {
    Range a = binary.left().range();
    Range b = binary.right().range();
    boolean unsigned = a.fitsUnsigned() && b.fitsUnsigned();
    return switch (binary.operator()) {
      case ADD -> math(binary, GeneratorAdapter.ADD);
      case SUBTRACT -> math(binary, GeneratorAdapter.SUB);
      case MULTIPLY -> math(binary, GeneratorAdapter.MUL);
      case BIT_AND -> math(binary, GeneratorAdapter.AND);
      case BIT_OR -> math(binary, GeneratorAdapter.OR);
      case BIT_XOR -> math(binary, GeneratorAdapter.XOR);
      case DIVIDE -> unsigned && call(binary, "divide");
      case REMAINDER -> unsigned && call(binary, "remainder");
      case SHIFT_LEFT -> b.fitsUnsigned() && shift(binary, GeneratorAdapter.SHL, "shiftLeft");
      case SHIFT_RIGHT ->
          unsigned
              ? shift(binary, GeneratorAdapter.USHR, "shiftRightUnsigned")
              : a.fitsSigned()
                  && b.fitsUnsigned()
                  && shift(binary, GeneratorAdapter.SHR, "shiftRightSigned");
      case LOWER ->
          a.union(b).fitsSigned()
              ? call(binary, "lower")
              : saturated(
                  binary, Operator.ADD, Range.ofWidth(Long.SIZE, false).most(), "addSaturating");
      case HIGHER ->
          a.union(b).fitsSigned()
              ? call(binary, "higher")
              : saturated(binary, Operator.SUBTRACT, BigInteger.ZERO, "subtractSaturating");
      default -> {
        boolean constant = b.least().equals(b.most()) && b.least().signum() > 0;
        if (constant) {
          low(binary.left());
          extendSign(b.most().min(BigInteger.valueOf(Long.SIZE)).intValue());
        }
        yield constant;
      }
    };
  }

  /**
   * A sum or a difference of unsigned longs that stops at a bound, as {@code |+|} and {@code |-|}
   * do.
   */
  private boolean saturated(
      Expr.Binary clamp, Operator operator, BigInteger bound, String operation) {
    return clamp.right().equals(new Expr.Constant(bound))
        && clamp.left() instanceof Expr.Binary inner
        && inner.operator() == operator
        && inner.parts().stream().allMatch(part -> part.range().fitsUnsigned())
        && call(inner, operation);
  }

  private boolean math(Expr.Binary binary, int operation) {
    binary.parts().forEach(this::low);
    code.out.math(operation, LONG);
    return true;
  }

  /**
   * The JVM takes a shift count modulo 64, so its own instruction works only for counts below that.
   */
  private boolean shift(Expr.Binary binary, int instruction, String otherwise) {
    if (binary.right().range().most().compareTo(BigInteger.valueOf(Long.SIZE)) >= 0) {
      return call(binary, otherwise);
    }
    low(binary.left());
    asInt(binary.right());
    code.out.math(instruction, LONG);
    return true;
  }

  private boolean call(Expr.Binary binary, String operation) {
    binary.parts().forEach(this::low);
    code.operation(operation);
    return true;
  }

  private void wide(Expr expr) {
    if (expr instanceof Expr.Constant constant) {
      code.constant(BigInteger.class, constant.value());
    } else if (expr instanceof Expr.Choice choice) {
      choose(choice, this::wide);
    } else if (expr instanceof Expr.Binary binary && !binary.operator().givesTruth()) {
      code.constant(Operator.class, binary.operator());
      binary.parts().forEach(this::wide);
      code.call(Operator.class, "apply");
    } else if (expr instanceof Expr.Lookahead ahead) {
      lookahead(ahead.offset(), ahead.width(), "readWideBits");
    } else if (expr instanceof Expr.Load load && load.field().isLocal()) {
      low(expr);
      code.out.push(load.field().signed());
      code.operation("widen");
    } else if (expr instanceof Expr.Load || expr instanceof Expr.Parameter) {
      Field field = locate(expr, 0);
      code.out.push(field.width());
      code.out.push(field.signed());
      code.operation("load");
    } else {
      low(expr);
      code.out.push(false);
      code.operation("widen");
    }
  }

  private void word(Expr stored, int word) {
    if (stored instanceof Expr.Load load && load.field().isLocal()) {
      code.out.loadLocal(code.local(load.field()));
    } else {
      locate(stored, word);
      code.out.arrayLoad(LONG);
    }
  }

  /** As {@link #address}, for a parameter too. */
  private Field locate(Expr stored, int word) {
    if (stored instanceof Expr.Load load) {
      address(load, word);
      return load.field();
    }
    Field field = ((Expr.Parameter) stored).field();
    code.parameters();
    code.out.push(field.slot() + word);
    return field;
  }

  private void lookahead(int bit, int width, String operation) {
    code.packet();
    code.call(Packet.class, "bytes");
    code.get("offset");
    code.out.push(bit);
    code.out.push(width);
    code.operation(operation);
  }

  private void choose(Expr.Choice choice, Consumer<Expr> push) {
    Label end = code.out.newLabel();
    code.when(
        choice.condition(),
        () -> {
          push.accept(choice.ifTrue());
          code.out.goTo(end);
        });
    push.accept(choice.ifFalse());
    code.out.mark(end);
  }

  private void extendSign(int width) {
    if (width < Long.SIZE) {
      code.out.push(Long.SIZE - width);
      code.out.math(GeneratorAdapter.SHL, LONG);
      code.out.push(Long.SIZE - width);
      code.out.math(GeneratorAdapter.SHR, LONG);
    }
  }
}
