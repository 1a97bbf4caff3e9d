package dev.weir.softswitch.internal.compiler;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.ExprReader;
import dev.weir.softswitch.internal.program.Fault;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Operator;
import dev.weir.softswitch.internal.program.Refusal;
import java.math.BigInteger;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.objectweb.asm.Label;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Compiles the primitive calls that make up actions, and that parsers and deparsers may hold. */
final class Primitives {
  /** Ends an endless loop, which would stop the whole switch. */
  private static final int MAX_TURNS = 1 << 20;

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
    checkArgument(!calls.isObject(), "an action's primitives are not a list");
    int[] targets = calls.valueStream().mapToInt(this::target).toArray();
    Set<Integer> loops =
        IntStream.range(0, targets.length)
            .filter(i -> targets[i] >= 0 && targets[i] <= i)
            .mapToObj(i -> targets[i])
            .collect(Collectors.toSet());
    int turns = loops.isEmpty() ? -1 : code.out.newLocal(Type.INT_TYPE);
    if (!loops.isEmpty()) {
      code.out.push(0);
      code.out.storeLocal(turns);
    }
    for (int i = 0; i < calls.size(); i++) {
      code.out.mark(labels.get(i));
      if (loops.contains(i)) {
        turn(turns);
      }
      JsonNode call = calls.get(i);
      if (targets[i] < 0) {
        compile(call);
      } else {
        boolean always = call.get("op").asText().equals("_jump");
        code.values.branch(
            always ? Expr.of(0) : reader.read(call.get("parameters").get(0)),
            false,
            labels.get(Math.min(targets[i], calls.size())));
      }
    }
    code.out.mark(labels.get(calls.size()));
  }

  void compile(JsonNode call) {
    String op = call.required("op").asText();
    JsonNode args = call.required("parameters");
    JsonNode first = args.path(0);
    JsonNode second = args.path(1);
    HeaderCalls headers = new HeaderCalls(code, reader.layout());
    ExternCalls externs = new ExternCalls(code, reader);
    switch (op) {
      case "assign", "modify_field", "set" ->
          code.values.assign(reader.place(first), reader.read(second));
      case "assign_VL" -> headers.copy(reader.varbit(second), reader.varbit(first));
      case "assign_header", "copy_header" ->
          headers.copy(reader.header(second), reader.header(first));
      case "assign_union" -> headers.copy(reader.union(second), reader.union(first));
      case "assign_header_stack", "assign_union_stack" ->
          headers.copy(reader.stack(second), reader.stack(first));
      case "add_header" -> headers.add(reader.header(first));
      case "remove_header" -> headers.remove(reader.header(first));
      case "push" -> headers.shift(reader.stack(first), constant(second));
      case "pop" -> headers.shift(reader.stack(first), -constant(second));
      case "mark_to_drop", "drop" -> drop();
      case "exit" -> exit.run();
      case "assert", "assume" ->
          code.when(
              Expr.of(Operator.EQUAL, reader.read(first), Expr.of(0)),
              () -> fault("an " + op + " has failed" + where(call)));
      case "register_read" -> externs.readRegister(reader.place(first), second, args.required(2));
      case "register_write" -> externs.writeRegister(first, second, args.required(2));
      case "count" -> externs.count(first, second);
      case "execute_meter" -> externs.meter(first, second, reader.place(args.required(2)));
      case "generate_digest" -> externs.digest(constant(second));
      case "modify_field_rng_uniform" ->
          externs.random(reader.place(first), second, args.required(2));
      case "modify_field_with_hash_based_offset" ->
          externs.hash(reader.place(first), second, args.required(2), args.required(3));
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
    BigInteger value = reader.read(node).range().most();
    checkArgument(
        value.signum() >= 0 && value.bitLength() < Integer.SIZE,
        "%s is not a count or a position",
        node);
    return value.intValue();
  }

  private void drop() {
    Layout layout = reader.layout();
    code.values.assign(
        new Expr.Load(layout.standard("egress_spec", "")), Expr.of(code.declared().dropPort));
    code.values.assign(
        new Expr.Load(layout.standard("mcast_grp", "intrinsic_metadata")), Expr.of(0));
  }

  /** Where a jump goes; -1 for any other call. */
  private int target(JsonNode call) {
    if (!call.required("op").asText().startsWith("_jump")) {
      return -1;
    }
    JsonNode args = call.required("parameters");
    return constant(args.required(args.size() - 1));
  }

  /** Counts a turn of a loop, and abandons the packet after too many. */
  private void turn(int turns) {
    Label inside = new Label();
    code.out.iinc(turns, 1);
    code.out.loadLocal(turns);
    code.out.push(MAX_TURNS);
    code.out.ifICmp(GeneratorAdapter.LE, inside);
    fault("an action has looped " + MAX_TURNS + " times");
    code.out.mark(inside);
  }

  private void fault(String reason) {
    code.constant(Fault.class, new Fault(reason));
    code.out.throwException();
  }

  private static String where(JsonNode call) {
    JsonNode source = call.path("source_info");
    return source.has("line")
        ? " at " + source.path("filename").asText() + ":" + source.get("line").asInt()
        : "";
  }
}
