package dev.weir.softswitch.internal.program;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;

/** Reads the JSON's "type and value" objects, in the scope of one action or of none. */
public record ExprReader(Layout layout, List<Field> parameters) {
  private static final Expr ZERO = Expr.of(0);

  /** Room for the product of two of the widest fields. */
  private static final int MAX_BITS = 1 << 17;

  /** A header, {@code displacement} slots further on if a stack's index is not constant. */
  public record HeaderPlace(Header header, Optional<Expr> displacement) {
    public Expr.Load load(Field field) {
      return new Expr.Load(field, displacement);
    }

    public Expr.Load valid() {
      return load(header.valid());
    }

    public Expr slot() {
      return Expr.of(Operator.ADD, Expr.of(header.slot()), displacement.orElse(ZERO));
    }
  }

  /** A union, or a plain header as a union of one, which may be in a stack likewise. */
  public record UnionPlace(Header.Union union, Optional<Expr> displacement) {
    public HeaderPlace member(int position) {
      return new HeaderPlace(Refusal.at(union.headers(), "union member", position), displacement);
    }

    public HeaderPlace member(String name) {
      return new HeaderPlace(union.member(name), displacement);
    }

    public Expr slot() {
      return member(0).slot();
    }
  }

  /** A field of a header that may be in a stack. */
  public record MemberPlace(HeaderPlace header, Header.Member member) {
    /** The field that holds a varbit's length in bytes. */
    Expr.Load count() {
      return header.load(new Field(member.firstSlot(), Short.SIZE, false));
    }

    /** One word of a varbit's bytes. */
    Expr.Load word(int word) {
      return header.load(new Field(member.field().slot() + word, Long.SIZE, false));
    }
  }

  public static BigInteger number(JsonNode hex) {
    String digits = hex.asText().replace("0x", "");
    checkArgument(digits.length() <= MAX_BITS / 4, "a constant is longer than %s bits", MAX_BITS);
    try {
      return new BigInteger(digits, 16);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(hex + " is not a hexadecimal number", e);
    }
  }

  public Expr read(JsonNode node) {
    Optional<MemberPlace> field = member(node);
    if (field.isPresent()) {
      Header.Member member = field.get().member();
      if (member.isVariable()) {
        throw Refusal.unsupported("arithmetic on the varbit", member.name());
      }
      return field.get().header().load(member.field());
    } else if (node.has("op")) {
      Expr result = operation(node);
      checkArgument(
          result.range().bits() <= MAX_BITS, "an expression is wider than %s bits", MAX_BITS);
      return result;
    }
    JsonNode value = node.required("value");
    String type = node.required("type").asText();
    return switch (type) {
      case "expression" -> read(value);
      case "hexstr" -> new Expr.Constant(number(value));
      case "bool" -> Expr.of(value.asBoolean() ? 1 : 0);
      case "runtime_data", "local" ->
          new Expr.Parameter(Refusal.at(parameters, "action parameter", value.asInt()));
      case "lookahead" ->
          new Expr.Lookahead(
              Layout.checkWidth(value.required(0).asInt()),
              Layout.checkWidth(value.required(1).asInt()));
      default -> throw Refusal.unsupported("operand of type", type);
    };
  }

  public List<Expr> readAll(JsonNode nodes) {
    return nodes.valueStream().map(this::read).toList();
  }

  public MemberPlace varbit(JsonNode node) {
    return member(node)
        .filter(place -> place.member().isVariable())
        .orElseThrow(() -> new IllegalArgumentException("a varbit is paired with something else"));
  }

  public Expr.Load place(JsonNode node) {
    if (read(node) instanceof Expr.Load load) {
      return load;
    }
    throw new IllegalArgumentException("the program assigns to something that is not a field");
  }

  public HeaderPlace header(JsonNode node) {
    JsonNode inner = unwrap(node);
    JsonNode value = inner.path("value");
    return switch (kind(inner)) {
      case "dereference_header_stack" -> union(inner).member(0);
      case "access_union_header" ->
          union(inner.required("left")).member(inner.required("right").asInt());
      case "union_stack_field" -> last(value).member(value.required(1).asText());
      default -> new HeaderPlace(layout.header(inner.required("value").asText()), Optional.empty());
    };
  }

  public UnionPlace union(JsonNode node) {
    JsonNode inner = unwrap(node);
    return inner.has("op")
        ? element(stack(inner.required("left")), read(inner.required("right")))
        : new UnionPlace(layout.union(inner.required("value").asText()), Optional.empty());
  }

  public Header.Stack stack(JsonNode node) {
    return layout.stack(unwrap(node).required("value").asText());
  }

  /** P4 leaves an index outside the stack undefined; here it means the nearest element. */
  public static UnionPlace element(Header.Stack stack, Expr index) {
    Expr inside = clamp(index, new Range(BigInteger.ZERO, BigInteger.valueOf(stack.size() - 1)));
    return new UnionPlace(
        stack.first(), Optional.of(Expr.of(Operator.MULTIPLY, inside, Expr.of(stack.stride()))));
  }

  /** Empty if the node is not a field. */
  private Optional<MemberPlace> member(JsonNode node) {
    JsonNode inner = unwrap(node);
    JsonNode value = inner.path("value");
    return switch (kind(inner)) {
      case "field" ->
          named(
              new HeaderPlace(layout.header(value.required(0).asText()), Optional.empty()),
              value.required(1));
      case "stack_field" -> named(last(value).member(0), value.required(1));
      case "union_stack_field" -> named(header(inner), value.required(2));
      case "access_field" -> {
        HeaderPlace place = header(inner.required("left"));
        yield Optional.of(
            new MemberPlace(place, place.header().member(inner.required("right").asInt())));
      }
      default -> Optional.empty();
    };
  }

  private static Optional<MemberPlace> named(HeaderPlace place, JsonNode field) {
    return Optional.of(new MemberPlace(place, place.header().member(field.asText())));
  }

  /** The last element filled of the stack whose name a reference begins with. */
  private UnionPlace last(JsonNode reference) {
    Header.Stack stack = layout.stack(reference.required(0).asText());
    return element(stack, lastIndex(stack));
  }

  private static JsonNode unwrap(JsonNode node) {
    return node.path("value").isObject() ? unwrap(node.get("value")) : node;
  }

  private static String kind(JsonNode node) {
    return node.path(node.has("op") ? "op" : "type").asText();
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
              Range.ofWidth(
                  Layout.checkWidth(read(right).range().most().intValue()), op.equals("sat_cast")));
      case "valid" -> header(right).valid();
      case "valid_union" -> anyValid(union(right));
      case "==" -> equality(Operator.EQUAL, left, right);
      case "!=" -> equality(Operator.NOT_EQUAL, left, right);
      case "last_stack_index" -> lastIndex(stack(right));
      case "size_stack" -> new Expr.Load(stack(right).next());
      default -> Expr.of(Operator.of(op), left.isObject() ? read(left) : ZERO, read(right));
    };
  }

  private static Expr anyValid(UnionPlace place) {
    Expr any = ZERO;
    for (int i = 0; i < place.union().headers().size(); i++) {
      any = Expr.of(Operator.BIT_OR, any, place.member(i).valid());
    }
    return any;
  }

  /** Two varbits are equal if they have the same length and the same bits. */
  private Expr equality(Operator operator, JsonNode left, JsonNode right) {
    Optional<MemberPlace> field = member(left);
    if (field.isEmpty()) {
      return Expr.of(operator, read(left), read(right));
    }
    MemberPlace a = field.get();
    if (!a.member().isVariable()) {
      return Expr.of(operator, a.header().load(a.member().field()), read(right));
    }
    MemberPlace b = varbit(right);
    Expr difference = Expr.of(Operator.BIT_XOR, a.count(), b.count());
    for (int i = 0; i < Math.min(a.member().field().words(), b.member().field().words()); i++) {
      difference =
          Expr.of(Operator.BIT_OR, difference, Expr.of(Operator.BIT_XOR, a.word(i), b.word(i)));
    }
    return Expr.of(operator, difference, ZERO);
  }

  private static Expr clamp(Expr value, Range range) {
    Expr raised = Expr.of(Operator.HIGHER, value, new Expr.Constant(range.least()));
    return Expr.of(Operator.LOWER, raised, new Expr.Constant(range.most()));
  }
}
