package dev.weir.softswitch.internal;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.objectweb.asm.Label;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Compiles the primitive calls that make up actions, and that parsers and deparsers may hold. */
final class Primitives {
  private final Code code;
  private final ExprReader reader;
  private final Runnable exit;

  /** {@code exit} writes the jump that the primitive of that name makes. */
  Primitives(Code code, ExprReader reader, Runnable exit) {
    this.code = code;
    this.reader = reader;
    this.exit = exit;
  }

  /** For a parser or a deparser. */
  Primitives(Code code, ExprReader reader) {
    this(
        code,
        reader,
        () -> {
          throw Refusal.unsupported("primitive outside a control, such as", "exit");
        });
  }

  /** Compiles a list of calls, among which there may be jumps. */
  void compileAll(JsonNode calls) {
    List<Label> labels = Stream.generate(Label::new).limit(calls.size() + 1L).toList();
    for (int i = 0; i < calls.size(); i++) {
      code.out.mark(labels.get(i));
      JsonNode call = calls.get(i);
      String op = call.required("op").asText();
      if (op.equals("_jump") || op.equals("_jump_if_zero")) {
        JsonNode args = call.required("parameters");
        int target = Math.min(constant(args.required(args.size() - 1)), calls.size());
        checkArgument(target > i, "an action jumps backwards");
        code.values.branch(
            op.equals("_jump") ? Expr.of(0) : reader.read(args.get(0)), false, labels.get(target));
      } else {
        compile(call);
      }
    }
    code.out.mark(labels.get(calls.size()));
  }

  void compile(JsonNode call) {
    String op = call.required("op").asText();
    JsonNode args = call.required("parameters");
    JsonNode first = args.path(0);
    JsonNode second = args.path(1);
    switch (op) {
      case "assign", "modify_field", "set" ->
          code.values.assign(reader.place(first), reader.read(second));
      case "assign_VL" -> copyVariable(first, second);
      case "assign_header", "copy_header" ->
          copy(
              reader.header(second).slot(),
              reader.header(first).slot(),
              reader.header(first).header().slots());
      case "assign_header_stack" -> copyStack(reader.stack(second), reader.stack(first));
      case "add_header", "remove_header" ->
          setValidity(reader.header(first), op.equals("add_header"));
      case "push", "pop" ->
          shiftStack(reader.stack(first), op.equals("push") ? constant(second) : -constant(second));
      case "mark_to_drop", "drop" -> drop();
      case "exit" -> exit.run();
      case "register_read" -> readRegister(reader.place(first), second, args.required(2));
      case "register_write" -> writeRegister(first, second, args.required(2));
      case "count" -> count(first, second);
      case "modify_field_rng_uniform" -> random(reader.place(first), second, args.required(2));
      case "modify_field_with_hash_based_offset" ->
          hash(reader.place(first), second, args.required(2), args.required(3));
      case "clone_ingress_pkt_to_egress", "clone_egress_pkt_to_egress" -> {
        code.set(
            "cloneSession",
            Expr.of(Operator.BIT_AND, reader.read(first), Expr.of(Short.MAX_VALUE)));
        code.set("cloneFields", reader.read(second));
      }
      case "resubmit" -> code.set("resubmitFields", reader.read(first));
      case "recirculate" -> code.set("recirculateFields", reader.read(first));
      case "truncate" ->
          code.set(
              "truncateTo",
              Expr.of(Operator.LOWER, reader.read(first), Expr.of(Integer.MAX_VALUE)));
      // The switch keeps no packet log, so this is what BMv2 does when it is run without one.
      case "no_op", "log_msg" -> {}
      default -> throw Refusal.unsupported("primitive", op);
    }
  }

  private int constant(JsonNode node) {
    return reader.read(node).range().most().intValueExact();
  }

  private static String name(JsonNode node) {
    return node.required("value").asText();
  }

  private void copy(Expr from, Expr to, int slots) {
    code.fields();
    code.values.asInt(from);
    code.fields();
    code.values.asInt(to);
    code.out.push(slots);
    code.operation("copy");
  }

  private void copyVariable(JsonNode to, JsonNode from) {
    Header.Member target = reader.layout().member(to.required("value"));
    Header.Member source = reader.layout().member(from.required("value"));
    copy(
        Expr.of(source.firstSlot()),
        Expr.of(target.firstSlot()),
        Math.min(source.slots(), target.slots()));
  }

  private void copyStack(Header.Stack from, Header.Stack to) {
    copy(Expr.of(from.slot()), Expr.of(to.slot()), to.stride() * to.elements().size());
    code.values.assign(new Expr.Load(to.next()), new Expr.Load(from.next()));
  }

  private void setValidity(ExprReader.HeaderPlace place, boolean valid) {
    code.packet();
    code.values.asInt(place.slot());
    if (valid) {
      code.out.push(place.header().slots());
    }
    code.out.push(place.header().fixedBytes());
    code.operation(valid ? "addHeader" : "removeHeader");
  }

  private void shiftStack(Header.Stack stack, int by) {
    code.packet();
    code.constant(Header.Stack.class, stack);
    code.out.push(by);
    code.operation("shiftStack");
  }

  private void drop() {
    Layout layout = reader.layout();
    code.values.assign(
        new Expr.Load(layout.standard("egress_spec", "")), Expr.of(code.declared().dropPort));
    code.values.assign(
        new Expr.Load(layout.standard("mcast_grp", "intrinsic_metadata")), Expr.of(0));
  }

  private void readRegister(Expr.Load place, JsonNode register, JsonNode index) {
    code.values.assign(
        place,
        () -> {
          code.state(long[].class, state -> state.externs.register(name(register)).cells);
          code.values.low(reader.read(index));
          code.values.low(place);
          code.operation("readCell");
        });
  }

  private void writeRegister(JsonNode named, JsonNode index, JsonNode value) {
    Externs.Register register = code.declared().register(name(named));
    code.state(long[].class, state -> state.externs.register(name(named)).cells);
    code.values.low(reader.read(index));
    code.values.word(reader.read(value), new Field(0, register.width, false), 0);
    code.operation("writeCell");
  }

  private void count(JsonNode counter, JsonNode index) {
    code.state(long[].class, state -> state.externs.counter(name(counter)));
    code.values.low(reader.read(index));
    code.packet();
    code.operation("count");
  }

  private void random(Expr.Load place, JsonNode least, JsonNode most) {
    code.values.assign(
        place,
        () -> {
          code.state(RandomGenerator.class, state -> state.externs.random);
          code.values.low(reader.read(least));
          code.values.low(reader.read(most));
          code.operation("random");
        });
  }

  private void hash(Expr.Load place, JsonNode base, JsonNode calculation, JsonNode size) {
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
}
