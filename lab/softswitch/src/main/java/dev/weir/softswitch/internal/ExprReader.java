package dev.weir.softswitch.internal;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;

/** Reads the JSON's "type and value" objects, in the scope of one action or of none. */
record ExprReader(Layout layout, List<Field> parameters) {
  private static final Expr ZERO = Expr.of(0);

  /** A header, {@code displacement} slots further on if a stack's index is not constant. */
  record HeaderPlace(Header header, Optional<Expr> displacement) {
    Expr.Load load(Field field) {
      return new Expr.Load(field, displacement);
    }

    Expr slot() {
      return Expr.of(Operator.ADD, Expr.of(header.slot()), displacement.orElse(ZERO));
    }
  }

  static BigInteger number(JsonNode hex) {
    return new BigInteger(hex.asText().replace("0x", ""), 16);
  }

  Expr read(JsonNode node) {
    if (node.has("op")) {
      return operation(node);
    }
    JsonNode value = node.required("value");
    String type = node.required("type").asText();
    return switch (type) {
      case "expression" -> read(value);
      case "hexstr" -> new Expr.Constant(number(value));
      case "bool" -> Expr.of(value.asBoolean() ? 1 : 0);
      case "field" -> {
        Header.Member member = layout.member(value);
        if (member.isVariable()) {
          throw Refusal.unsupported("arithmetic on the varbit", member.name());
        }
        yield new Expr.Load(member.field());
      }
      case "runtime_data", "local" -> new Expr.Parameter(parameters.get(value.asInt()));
      case "lookahead" -> new Expr.Lookahead(value.required(0).asInt(), value.required(1).asInt());
      case "stack_field" -> {
        Header.Stack stack = layout.stack(value.required(0).asText());
        HeaderPlace last = element(stack, lastIndex(stack));
        yield last.load(last.header().member(value.required(1).asText()).field());
      }
      default -> throw Refusal.unsupported("operand of type", type);
    };
  }

  Expr.Load place(JsonNode node) {
    if (read(node) instanceof Expr.Load load) {
      return load;
    }
    throw new IllegalArgumentException("the program assigns to something that is not a field");
  }

  HeaderPlace header(JsonNode node) {
    if (node.path("op").asText().equals("dereference_header_stack")) {
      return element(stack(node.required("left")), read(node.required("right")));
    }
    JsonNode value = node.required("value");
    return value.isObject()
        ? header(value)
        : new HeaderPlace(layout.header(value.asText()), Optional.empty());
  }

  Header.Stack stack(JsonNode node) {
    return layout.stack(node.required("value").asText());
  }

  /** P4 leaves an index outside the stack undefined; here it means the nearest element. */
  static HeaderPlace element(Header.Stack stack, Expr index) {
    Expr within =
        clamp(index, new Range(BigInteger.ZERO, BigInteger.valueOf(stack.elements().size() - 1)));
    return new HeaderPlace(
        stack.elements().get(0),
        Optional.of(Expr.of(Operator.MULTIPLY, within, Expr.of(stack.stride()))));
  }

  private static Expr lastIndex(Header.Stack stack) {
    return Expr.of(Operator.SUBTRACT, new Expr.Load(stack.next()), Expr.of(1));
  }

  private Expr operation(JsonNode node) {
    String op = node.required("op").asText();
    JsonNode left = node.path("left");
    JsonNode right = node.required("right");
    return switch (op) {
      case "b2d" -> read(right);
      case "d2b" -> Expr.of(Operator.NOT_EQUAL, read(right), ZERO);
      case "not" -> Expr.of(Operator.EQUAL, read(right), ZERO);
      case "~" -> Expr.of(Operator.BIT_XOR, read(right), Expr.of(-1));
      case "?" -> new Expr.Choice(read(node.required("cond")), read(left), read(right));
      case "sat_cast", "usat_cast" ->
          clamp(
              read(left),
              Range.ofWidth(read(right).range().most().shortValue(), op.equals("sat_cast")));
      case "valid" -> header(right).load(header(right).header().valid());
      case "last_stack_index" -> lastIndex(stack(right));
      case "size_stack" -> new Expr.Load(stack(right).next());
      case "access_field" ->
          header(left).load(header(left).header().members().get(right.asInt()).field());
      default -> Expr.of(Operator.of(op), left.isObject() ? read(left) : ZERO, read(right));
    };
  }

  private static Expr clamp(Expr value, Range range) {
    // The difference of two 64-bit values needs 65 bits; asking first which is larger does not.
    if (value instanceof Expr.Binary binary
        && binary.operator() == Operator.SUBTRACT
        && !binary.range().fitsSigned()
        && range.isNatural()
        && binary.range().most().compareTo(range.most()) <= 0) {
      return new Expr.Choice(
          Expr.of(Operator.LESS, binary.left(), binary.right()),
          ZERO,
          Expr.of(Operator.BIT_AND, binary, new Expr.Constant(range.most())));
    }
    Expr raised = Expr.of(Operator.HIGHER, value, new Expr.Constant(range.least()));
    return Expr.of(Operator.LOWER, raised, new Expr.Constant(range.most()));
  }
}
