package dev.weir.softswitch.internal.compiler;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Lists;
import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.ExprReader;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Header;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Operator;
import dev.weir.softswitch.internal.program.Packet;
import dev.weir.softswitch.internal.program.Range;
import dev.weir.softswitch.internal.program.Refusal;
import dev.weir.softswitch.internal.state.State;
import dev.weir.softswitch.internal.state.ValueSet;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.objectweb.asm.Label;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Compiles the parser: a method for each state, which gives the number of the next. */
public final class ParserCompiler {
  private static final int DONE = -1;
  private static final int MAX_STEPS = 4096;

  private final Assembly assembly;
  private final ExprReader reader;
  private final Map<String, Integer> errors = new HashMap<>();
  private final Map<String, Integer> states = new HashMap<>();
  private final JsonNode parser;

  public ParserCompiler(JsonNode program, Assembly assembly, Layout layout) {
    this.assembly = assembly;
    this.reader = new ExprReader(layout, List.of());
    this.parser = program.required("parsers").required(0);
    program
        .path("errors")
        .forEach(error -> errors.put(error.required(0).asText(), error.required(1).asInt()));
    parser
        .required("parse_states")
        .forEach(state -> states.put(state.required("name").asText(), states.size()));
  }

  public Assembly.Routine compile() {
    List<Assembly.Routine> routines = new ArrayList<>();
    for (JsonNode state : parser.required("parse_states")) {
      routines.add(
          assembly.routine("parse_" + state.get("name").asText(), code -> state(code, state)));
    }
    return assembly.routine(
        "parse",
        code -> {
          GeneratorAdapter out = code.out;
          int steps = out.newLocal(Type.INT_TYPE);
          out.push(0);
          out.storeLocal(steps);
          code.set("error", Expr.of(errors.getOrDefault("NoError", 0)));
          out.push(next(parser.required("init_state")));
          Label top = out.mark();
          Label done = new Label();
          List<Label> labels = Stream.generate(Label::new).limit(routines.size()).toList();
          code.jump(labels, done);
          for (int i = 0; i < labels.size(); i++) {
            out.mark(labels.get(i));
            code.call(routines.get(i), code::position);
            out.iinc(steps, 1);
            out.loadLocal(steps);
            out.push(MAX_STEPS);
            out.ifICmp(GeneratorAdapter.LT, top);
            fail(code, "ParserTimeout");
          }
          out.mark(done);
          code.give(0);
        });
  }

  private void state(Code code, JsonNode state) {
    state.required("parser_ops").forEach(operation -> operation(code, operation));
    List<Expr> key = reader.readAll(state.required("transition_key"));
    key.forEach(part -> needLookahead(code, part));
    for (JsonNode transition : state.required("transitions")) {
      Runnable follow = () -> code.give(next(transition.path("next_state")));
      if (transition.path("type").asText().equals("parse_vset")) {
        whenInSet(code, key, transition, follow);
      } else {
        code.when(selects(key, transition), follow);
      }
    }
    if (key.isEmpty()) {
      code.give(DONE);
    } else {
      fail(code, "NoMatch");
    }
  }

  private static void whenInSet(Code code, List<Expr> key, JsonNode transition, Runnable body) {
    String name = transition.required("value").asText();
    if (transition.hasNonNull("mask")) {
      throw Refusal.unsupported("mask on a parser value set, such as", name);
    }
    Function<State, ValueSet> set = state -> state.externs.valueSet(name).orElseThrow();
    code.fill(code.declared().valueSet(name).orElseThrow().key, set.andThen(own -> own.key), key);
    Label absent = new Label();
    code.state(ValueSet.class, set);
    code.call(ValueSet.class, "containsKey");
    code.out.ifZCmp(GeneratorAdapter.EQ, absent);
    body.run();
    code.out.mark(absent);
  }

  /** In the value and the mask, each part of the key is padded to whole bytes. */
  private static Expr selects(List<Expr> key, JsonNode transition) {
    Expr condition = Expr.of(1);
    if (transition.path("type").asText().equals("default")
        || transition.path("value").asText().equals("default")) {
      return condition;
    }
    BigInteger value = ExprReader.number(transition.required("value"));
    BigInteger mask =
        transition.path("mask").isTextual()
            ? ExprReader.number(transition.get("mask"))
            : BigInteger.ONE.negate();
    for (Expr part : Lists.reverse(key)) {
      int width = part.range().bits() + (part.range().isNatural() ? 0 : 1);
      BigInteger cared = mask.and(Range.ofWidth(width, false).most());
      Expr seen = Expr.of(Operator.BIT_AND, part, new Expr.Constant(cared));
      Expr equal = Expr.of(Operator.EQUAL, seen, new Expr.Constant(value.and(cared)));
      condition = Expr.of(Operator.AND, equal, condition);
      value = value.shiftRight((width + 7) / 8 * 8);
      mask = mask.shiftRight((width + 7) / 8 * 8);
    }
    return condition;
  }

  private void operation(Code code, JsonNode operation) {
    String op = operation.required("op").asText();
    JsonNode args = operation.required("parameters");
    switch (op) {
      case "extract" -> extract(code, args.required(0), Expr.of(0));
      case "extract_VL" ->
          extract(code, args.required(0), wholeBytes(code, reader.read(args.required(1))));
      case "advance" -> skip(code, wholeBytes(code, reader.read(args.required(0))));
      case "shift" -> skip(code, reader.read(args.required(0)));
      case "verify" ->
          code.when(
              Expr.of(Operator.EQUAL, reader.read(args.required(0)), Expr.of(0)),
              () -> fail(code, reader.read(args.required(1))));
      case "set" -> {
        needLookahead(code, reader.read(args.required(1)));
        new Primitives(code, reader).compile(operation);
      }
      case "primitive" -> new Primitives(code, reader).compile(args.required(0));
      default -> throw Refusal.unsupported("parser operation", op);
    }
  }

  private void extract(Code code, JsonNode target, Expr variableBytes) {
    String type = target.required("type").asText();
    if (!type.equals("stack") && !type.equals("union_stack")) {
      extract(code, reader.header(target), variableBytes);
      return;
    }
    JsonNode value = target.required("value");
    boolean plain = type.equals("stack");
    Header.Stack stack = reader.layout().stack((plain ? value : value.required(0)).asText());
    Expr.Load next = new Expr.Load(stack.next());
    code.when(
        Expr.of(Operator.AT_LEAST, next, Expr.of(stack.size())),
        () -> fail(code, "StackOutOfBounds"));
    ExprReader.UnionPlace element = ExprReader.element(stack, next);
    extract(
        code,
        plain ? element.member(0) : element.member(value.required(1).asText()),
        variableBytes);
    code.values.assign(next, Expr.of(Operator.ADD, next, Expr.of(1)));
  }

  private void extract(Code code, ExprReader.HeaderPlace place, Expr variableBytes) {
    Header header = place.header();
    checkArgument(!header.isMetadata(), "the parser extracts the metadata %s", header.name());
    need(code, Expr.of(Operator.ADD, Expr.of(header.fixedBytes()), variableBytes));
    Expr taken = Expr.of(0);
    if (header.variable().isPresent()) {
      Header.Member variable = header.variable().get();
      Expr most = Expr.of(variable.field().width() / 8);
      code.when(Expr.of(Operator.MORE, variableBytes, most), () -> fail(code, "HeaderTooShort"));
      Expr.Load count = place.load(new Field(variable.firstSlot(), Short.SIZE, false));
      code.values.assign(count, variableBytes);
      taken = count;
    }
    int bit = 0;
    for (Header.Member member : header.members()) {
      Field field = member.field();
      if (member.isVariable()) {
        code.packet();
        code.call(Packet.class, "bytes");
        code.get("offset");
        code.out.push(bit);
        code.values.address(place.load(field), -1);
        code.out.push(field.words());
        code.operation("readVariable");
        advance(code, taken);
        continue;
      }
      for (int word = 0; word < field.words(); word++) {
        Field part = new Field(field.slot() + word, field.widthOf(word), false);
        code.values.assign(place.load(part), new Expr.Lookahead(bit, part.width()));
        bit += part.width();
      }
    }
    code.values.assign(place.valid(), Expr.of(1));
    new HeaderCalls(code, reader.layout()).invalidateSiblings(place);
    advance(code, Expr.of(header.fixedBytes()));
  }

  private Expr wholeBytes(Code code, Expr bits) {
    needLookahead(code, bits);
    code.when(
        Expr.of(Operator.BIT_AND, bits, Expr.of(7)), () -> fail(code, "ParserInvalidArgument"));
    return Expr.of(Operator.SHIFT_RIGHT, bits, Expr.of(3));
  }

  private void skip(Code code, Expr bytes) {
    need(code, bytes);
    advance(code, bytes);
  }

  private static void advance(Code code, Expr bytes) {
    code.set(
        "offset",
        () -> {
          code.get("offset");
          code.values.asInt(bytes);
          code.out.math(GeneratorAdapter.ADD, Type.INT_TYPE);
        });
  }

  private void needLookahead(Code code, Expr expr) {
    if (expr instanceof Expr.Lookahead ahead) {
      need(code, Expr.of((ahead.offset() + ahead.width() + 7) / 8));
    }
    expr.parts().forEach(part -> needLookahead(code, part));
  }

  private void need(Code code, Expr bytes) {
    Label enough = new Label();
    code.packet();
    code.values.low(bytes);
    code.call(Packet.class, "has");
    code.out.ifZCmp(GeneratorAdapter.NE, enough);
    fail(code, "PacketTooShort");
    code.out.mark(enough);
  }

  private void fail(Code code, String error) {
    fail(code, Expr.of(errors.getOrDefault(error, Integer.MAX_VALUE)));
  }

  private static void fail(Code code, Expr error) {
    code.set("error", error);
    code.give(DONE);
  }

  private int next(JsonNode name) {
    return name.isTextual() ? Refusal.named(states, "parser state", name.asText()) : DONE;
  }
}
