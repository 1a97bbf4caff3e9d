package dev.weir.softswitch.internal.compiler;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.softswitch.internal.program.Actions;
import dev.weir.softswitch.internal.program.ControlFlow;
import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.ExprReader;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Operator;
import dev.weir.softswitch.internal.state.Calculation;
import dev.weir.softswitch.internal.state.Meters;
import dev.weir.softswitch.internal.state.Table;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.objectweb.asm.Label;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Compiles ingress or egress: a method for each part, with its tables' actions written into it. */
public final class ControlCompiler {
  /** What an action with a method of its own returns if it has run {@code exit}. */
  private static final int EXITED = 1;

  private static final Type ROW = Type.getType(Table.Row.class);

  private final ControlFlow flow;
  private final Assembly assembly;
  private final Layout layout;

  public ControlCompiler(ControlFlow flow, Assembly assembly, Layout layout) {
    this.flow = flow;
    this.assembly = assembly;
    this.layout = layout;
  }

  public Assembly.Routine compile() {
    List<Assembly.Routine> parts =
        flow.parts.stream()
            .map(span -> assembly.routine(flow.name, code -> new Part(code, span).compile()))
            .toList();
    return assembly.routine(
        flow.name,
        code -> {
          for (int i = 0; i < parts.size(); i++) {
            Label passed = new Label();
            code.position();
            code.out.push(flow.parts.get(i).end());
            code.out.ifICmp(GeneratorAdapter.GE, passed);
            code.call(parts.get(i), code::position);
            code.out.storeArg(3);
            code.out.mark(passed);
          }
          code.give(0);
        });
  }

  private void body(Code code, Actions.Action action, Runnable exit) {
    new Primitives(code, new ExprReader(layout, action.parameters()), exit)
        .compileAll(action.primitives());
  }

  /**
   * A run of nodes. It takes the position of the node to begin at, and returns the position of the
   * next.
   */
  private final class Part {
    private final Code code;
    private final ControlFlow.Span span;
    private final NavigableMap<Integer, Label> labels = new TreeMap<>();

    Part(Code code, ControlFlow.Span span) {
      this.code = code;
      this.span = span;
    }

    void compile() {
      Label entry = new Label();
      code.out.goTo(entry);
      for (int position = span.start(); position < span.end(); position++) {
        code.out.mark(label(position));
        JsonNode node = flow.nodes.get(position);
        if (node.has("next_tables")) {
          apply(node);
        } else {
          code.values.branch(
              new ExprReader(layout, List.of()).read(node.required("expression")),
              false,
              label(node.path("false_next")));
          code.out.goTo(label(node.path("true_next")));
        }
      }
      labels
          .tailMap(span.end())
          .forEach(
              (position, label) -> {
                code.out.mark(label);
                code.give(position);
              });
      // The entry is written last, when the local variables are known.
      code.out.mark(entry);
      code.clearLocals();
      for (int position : flow.entries(span)) {
        code.position();
        code.out.push(position);
        code.out.ifICmp(GeneratorAdapter.EQ, label(position));
      }
      code.give(flow.nodes.size());
    }

    private void apply(JsonNode node) {
      String name = node.required("name").asText();
      Table table = assembly.sample.table(name);
      JsonNode next = node.required("next_tables");
      boolean byHit = next.has("__HIT__") || next.has("__MISS__");
      // p4c wraps every run of plain statements in a table like this.
      if (table.isFixed()) {
        Table.Row row = table.defaultRow();
        Actions.Action action = table.actions.get(row.action);
        run(node, action, () -> code.constant(long[].class, row.data));
        code.out.goTo(label(next.path(byHit ? "__MISS__" : action.name())));
        return;
      }
      int row = code.out.newLocal(ROW);
      lookUp(name, table);
      code.out.storeLocal(row);
      code.declared().meterOf(name).ifPresent(meter -> mark(name, meter.color(), row));
      if (node.path("type").asText().equals("indirect_ws")) {
        select(node.required("action_profile").asText(), row);
      }
      checkArgument(!table.actions.isEmpty(), "the table %s has no actions", name);
      List<Label> cases = Stream.generate(Label::new).limit(table.actions.size()).toList();
      code.out.loadLocal(row);
      code.out.getField(ROW, "action", Type.INT_TYPE);
      Label noAction = new Label();
      code.jump(cases, noAction);
      code.out.mark(noAction);
      if (byHit) {
        ifHit(row, GeneratorAdapter.NE, label(next.path("__HIT__")));
      }
      code.out.goTo(label(byHit ? next.path("__MISS__") : node.path("base_default_next")));
      for (int i = 0; i < cases.size(); i++) {
        code.out.mark(cases.get(i));
        Actions.Action action = table.actions.get(i);
        run(
            node,
            action,
            () -> {
              code.out.loadLocal(row);
              code.out.getField(ROW, "data", Type.getType(long[].class));
            });
        if (byHit) {
          ifHit(row, GeneratorAdapter.NE, label(next.path("__HIT__")));
        }
        code.out.goTo(label(next.path(byHit ? "__MISS__" : action.name())));
      }
    }

    /** Compares the row's {@code isHit} with zero, and jumps on the result. */
    private void ifHit(int row, int mode, Label target) {
      code.out.loadLocal(row);
      code.out.getField(ROW, "isHit", Type.BOOLEAN_TYPE);
      code.out.ifZCmp(mode, target);
    }

    /** As in BMv2, a direct meter runs at every hit, before the action, and never at a miss. */
    private void mark(String table, Field color, int row) {
      Label missed = new Label();
      ifHit(row, GeneratorAdapter.EQ, missed);
      code.values.assign(
          new Expr.Load(color),
          () -> {
            code.state(Meters.class, state -> state.externs.meterOf(table).orElseThrow().meters());
            code.out.loadLocal(row);
            code.packet();
            code.call(Meters.class, "markRow");
          });
      code.out.mark(missed);
    }

    private void select(String profile, int row) {
      code.out.loadLocal(row);
      code.state(Calculation.class, state -> state.externs.selector(profile));
      code.packet();
      code.call(Calculation.class, "compute");
      code.call(Table.Row.class, "select");
      code.out.storeLocal(row);
    }

    private void lookUp(String name, Table table) {
      code.state(Table.class, state -> state.table(name));
      if (table.isPacked()) {
        Expr packed = Expr.of(0);
        for (Table.Column column : table.columns()) {
          Expr shifted = Expr.of(Operator.SHIFT_LEFT, packed, Expr.of(column.shape().width()));
          packed = Expr.of(Operator.BIT_OR, shifted, column.value());
        }
        code.values.low(packed);
      } else {
        for (Table.Column column : table.columns()) {
          for (int word = 0; word < column.shape().words(); word++) {
            code.state(long[].class, state -> state.table(name).key);
            code.out.push(column.shape().slot() + word);
            code.values.word(column.value(), column.shape(), word);
            code.out.arrayStore(Type.LONG_TYPE);
          }
        }
      }
      code.packet();
      code.call(
          Table.class,
          table.isDirect() ? "lookUpDirect" : table.isPacked() ? "lookUpPacked" : "lookUp");
    }

    private void run(JsonNode node, Actions.Action action, Runnable data) {
      if (!action.parameters().isEmpty()) {
        data.run();
        code.out.storeArg(2);
      }
      if (flow.callsOut(node)) {
        Assembly.Routine own =
            assembly.routine(
                action.name(),
                inner -> {
                  body(inner, action, () -> inner.give(EXITED));
                  inner.give(0);
                });
        code.call(own, code::position);
        code.out.ifZCmp(GeneratorAdapter.NE, label(flow.nodes.size()));
      } else {
        body(code, action, () -> code.out.goTo(label(flow.nodes.size())));
      }
    }

    private Label label(JsonNode name) {
      return label(flow.position(name));
    }

    private Label label(int position) {
      return labels.computeIfAbsent(position, unused -> new Label());
    }
  }
}
