package dev.weir.softswitch.internal.compiler;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.ExprReader;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Header;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Operator;
import dev.weir.softswitch.internal.program.Refusal;
import dev.weir.softswitch.internal.state.State;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/**
 * Compiles the deparser, which writes the valid headers into {@link State#head}, eight bytes at a
 * time.
 */
public final class DeparserCompiler {
  private final JsonNode deparser;
  private final List<Header> headers;
  private final Assembly assembly;
  private final ExprReader reader;

  public DeparserCompiler(JsonNode program, Assembly assembly, Layout layout) {
    this.assembly = assembly;
    this.reader = new ExprReader(layout, List.of());
    this.deparser = program.required("deparsers").required(0);
    headers = layout.emitted(program);
  }

  /** The routine gives the number of bytes written. */
  public Assembly.Routine compile() {
    List<Assembly.Routine> emits =
        headers.stream()
            .map(header -> assembly.routine("emit_" + header.name(), code -> emit(code, header)))
            .toList();
    return assembly.routine(
        "deparse",
        code -> {
          new Primitives(code, reader).compileAll(deparser.path("primitives"));
          for (int i = 0; i < headers.size(); i++) {
            Assembly.Routine emit = emits.get(i);
            code.when(
                new Expr.Load(headers.get(i).valid()),
                () -> {
                  code.call(emit, code::position);
                  code.out.storeArg(3);
                });
          }
          code.position();
          code.out.returnValue();
        });
  }

  private void emit(Code code, Header header) {
    List<Field> run = new ArrayList<>();
    for (Header.Member member : header.members()) {
      Field field = member.field();
      if (member.isVariable()) {
        write(code, run, header);
        run.clear();
        code.state(byte[].class, state -> state.head);
        code.position();
        code.values.address(new Expr.Load(field), -1);
        code.operation("writeVariable");
        code.out.storeArg(3);
      } else {
        for (int word = 0; word < field.words(); word++) {
          run.add(new Field(field.slot() + word, field.widthOf(word), false));
        }
      }
    }
    write(code, run, header);
    code.position();
    code.out.returnValue();
  }

  /** Writes fields of at most a word each, and moves the position past them. */
  private void write(Code code, List<Field> run, Header header) {
    int bits = run.stream().mapToInt(Field::width).sum();
    if (bits % Byte.SIZE != 0) {
      throw Refusal.unsupported(
          "way to emit a header that is not in whole bytes, such as", header.name());
    }
    for (int start = 0; start < bits; start += Long.SIZE) {
      Expr word = Expr.of(0);
      int end = 0;
      for (Field field : run) {
        end += field.width();
        int shift = start + Long.SIZE - end;
        if (end > start && shift > -field.width()) {
          Operator direction = shift >= 0 ? Operator.SHIFT_LEFT : Operator.SHIFT_RIGHT;
          word =
              Expr.of(
                  Operator.BIT_OR,
                  word,
                  Expr.of(direction, new Expr.Load(field), Expr.of(Math.abs(shift))));
        }
      }
      code.state(byte[].class, state -> state.head);
      offset(code, start / Byte.SIZE);
      code.values.low(word);
      code.operation("writeLong");
    }
    offset(code, bits / Byte.SIZE);
    code.out.storeArg(3);
  }

  private static void offset(Code code, int bytes) {
    code.position();
    code.out.push(bytes);
    code.out.math(GeneratorAdapter.ADD, Type.INT_TYPE);
  }
}
