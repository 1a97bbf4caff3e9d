package dev.weir.softswitch.internal.compiler;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.ExprReader;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Operator;
import dev.weir.softswitch.internal.state.Calculation;
import dev.weir.softswitch.internal.state.Digest;
import dev.weir.softswitch.internal.state.Meters;
import java.util.random.RandomGenerator;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Compiles the primitives that use v1model's externs. An index out of range does nothing. */
record ExternCalls(Code code, ExprReader reader) {
  void readRegister(Expr.Load place, JsonNode register, JsonNode index) {
    int words = code.declared().register(name(register)).words();
    Field field = place.field();
    if (words == 1) {
      readWord(place, register, () -> pushIndex(index));
      return;
    }
    int first = firstWord(index, words);
    for (int word = 0; word < field.words(); word++) {
      Expr.Load part =
          new Expr.Load(
              new Field(field.slot() + word, field.widthOf(word), false), place.displacement());
      int source = words - field.words() + word;
      if (source < 0) {
        code.values.assign(part, Expr.of(0));
      } else {
        readWord(part, register, () -> pushSum(first, source));
      }
    }
  }

  void writeRegister(JsonNode register, JsonNode index, JsonNode value) {
    Field shape = new Field(0, code.declared().register(name(register)).width, false);
    int first = shape.words() == 1 ? -1 : firstWord(index, shape.words());
    for (int word = 0; word < shape.words(); word++) {
      code.state(long[].class, state -> state.externs.register(name(register)).cells);
      if (shape.words() == 1) {
        pushIndex(index);
      } else {
        pushSum(first, word);
      }
      code.values.word(reader.read(value), shape, word);
      code.operation("writeCell");
    }
  }

  void meter(JsonNode meter, JsonNode index, Expr.Load color) {
    code.values.assign(
        color,
        () -> {
          code.state(Meters.class, state -> state.externs.indirectMeters(name(meter)));
          code.values.low(reader.read(index));
          code.packet();
          code.values.low(color);
          code.call(Meters.class, "markAt");
        });
  }

  void digest(int id) {
    Digest declared = code.declared().digest(id);
    code.fill(declared.values, state -> state.externs.digest(id).values, declared.elements);
    code.state(Digest.class, state -> state.externs.digest(id));
    code.call(Digest.class, "emit");
  }

  void count(JsonNode counter, JsonNode index) {
    code.state(long[].class, state -> state.externs.counter(name(counter)));
    code.values.low(reader.read(index));
    code.packet();
    code.operation("count");
  }

  void random(Expr.Load place, JsonNode least, JsonNode most) {
    code.values.assign(
        place,
        () -> {
          code.state(RandomGenerator.class, state -> state.externs.random);
          code.values.low(reader.read(least));
          code.values.low(reader.read(most));
          code.operation("random");
        });
  }

  void hash(Expr.Load place, JsonNode base, JsonNode calculation, JsonNode size) {
    code.values.assign(
        place,
        () -> {
          code.state(Calculation.class, state -> state.externs.calculation(name(calculation)));
          code.packet();
          code.call(Calculation.class, "compute");
          code.values.low(reader.read(size));
          code.operation("remainder");
          code.values.low(reader.read(base));
          code.out.math(GeneratorAdapter.ADD, Type.LONG_TYPE);
        });
  }

  private void readWord(Expr.Load place, JsonNode register, Runnable position) {
    code.values.assign(
        place,
        place.field().signed() ? Long.SIZE : code.declared().register(name(register)).width,
        () -> {
          code.state(long[].class, state -> state.externs.register(name(register)).cells);
          position.run();
          code.values.low(place);
          code.operation("readCell");
        });
  }

  /** Gives a new variable that says where a wide cell begins. */
  private int firstWord(JsonNode index, int words) {
    Expr bounded = Expr.of(Operator.LOWER, reader.read(index), Expr.of(Integer.MAX_VALUE));
    code.values.low(Expr.of(Operator.MULTIPLY, bounded, Expr.of(words)));
    int local = code.out.newLocal(Type.LONG_TYPE);
    code.out.storeLocal(local);
    return local;
  }

  private void pushSum(int local, long offset) {
    code.out.loadLocal(local);
    code.out.push(offset);
    code.out.math(GeneratorAdapter.ADD, Type.LONG_TYPE);
    code.operation("cell");
  }

  /** As an int, which is negative if the index is too large for one. */
  private void pushIndex(JsonNode index) {
    Expr value = reader.read(index);
    if (value.range().isNatural() && value.range().bits() <= Integer.SIZE) {
      code.values.asInt(value);
    } else {
      code.values.low(value);
      code.operation("cell");
    }
  }

  private static String name(JsonNode node) {
    return node.required("value").asText();
  }
}
