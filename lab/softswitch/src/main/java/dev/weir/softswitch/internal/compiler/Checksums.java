package dev.weir.softswitch.internal.compiler;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.ExprReader;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Header;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Operator;
import dev.weir.softswitch.internal.state.Calculation;
import java.util.List;
import java.util.function.BiConsumer;
import org.objectweb.asm.Label;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Compiles v1model's checksum controls, which p4c hands over as a list and not as code. */
public record Checksums(JsonNode program, Assembly assembly, Layout layout) {
  public Assembly.Routine verifiedAfter(Assembly.Routine parser) {
    Expr.Load failed = new Expr.Load(layout.standard("checksum_error", ""));
    return assembly.routine(
        "verify",
        code -> {
          code.call(parser, code::position);
          code.values.assign(
              new Expr.Load(layout.standard("parser_error", "")),
              () -> {
                code.get("error");
                code.out.cast(Type.INT_TYPE, Type.LONG_TYPE);
              });
          forEach(
              code,
              "verify",
              (target, compute) -> {
                Label right = new Label();
                compute.run();
                code.out.push(Field.mask(target.field().width()));
                code.out.math(GeneratorAdapter.AND, Type.LONG_TYPE);
                code.values.low(target);
                code.out.ifCmp(Type.LONG_TYPE, GeneratorAdapter.EQ, right);
                code.values.assign(failed, Expr.of(1));
                code.out.mark(right);
              });
          code.out.returnValue();
        });
  }

  public Assembly.Routine updatedBefore(Assembly.Routine deparser) {
    return assembly.routine(
        "update",
        code -> {
          forEach(code, "update", code.values::assign);
          code.call(deparser, code::position);
          code.out.returnValue();
        });
  }

  private void forEach(Code code, String use, BiConsumer<Expr.Load, Runnable> step) {
    for (JsonNode checksum : program.path("checksums")) {
      if (!checksum.path(use).asBoolean(true)) {
        continue;
      }
      JsonNode target = checksum.required("target");
      Header header = layout.header(target.required(0).asText());
      JsonNode given = checksum.path("if_cond");
      Expr condition =
          given.isObject() ? new ExprReader(layout, List.of()).read(given) : Expr.of(1);
      Runnable compute =
          () -> {
            code.state(
                Calculation.class,
                state -> state.externs.calculation(checksum.required("calculation").asText()));
            code.packet();
            code.call(Calculation.class, "compute");
          };
      code.when(
          header.isMetadata()
              ? condition
              : Expr.of(Operator.AND, new Expr.Load(header.valid()), condition),
          () -> step.accept(new Expr.Load(layout.field(target)), compute));
    }
  }
}
