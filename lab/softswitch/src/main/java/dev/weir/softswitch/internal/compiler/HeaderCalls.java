package dev.weir.softswitch.internal.compiler;

import static com.google.common.base.Preconditions.checkArgument;

import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.ExprReader;
import dev.weir.softswitch.internal.program.Header;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Operator;
import org.objectweb.asm.Label;

/** Compiles the primitives that work on whole headers, unions, stacks and varbits. */
record HeaderCalls(Code code, Layout layout) {
  void copy(ExprReader.MemberPlace from, ExprReader.MemberPlace to) {
    checkArgument(
        from.member().slots() == to.member().slots(), "a varbit is assigned one of another size");
    copy(slot(from), slot(to), to.member().slots());
  }

  /** As in BMv2, an invalid header leaves the other's fields as they were. */
  void copy(ExprReader.HeaderPlace from, ExprReader.HeaderPlace to) {
    checkArgument(
        from.header().slots() == to.header().slots(),
        "%s is assigned a header of another type",
        to.header().name());
    Label invalid = new Label();
    Label end = new Label();
    code.values.branch(from.valid(), false, invalid);
    copy(from.slot(), to.slot(), to.header().slots());
    invalidateSiblings(to);
    code.out.goTo(end);
    code.out.mark(invalid);
    code.values.assign(to.valid(), Expr.of(0));
    code.out.mark(end);
  }

  void copy(ExprReader.UnionPlace from, ExprReader.UnionPlace to) {
    checkArgument(
        from.union().slots() == to.union().slots(), "a union is assigned one of another type");
    copy(from.slot(), to.slot(), to.union().slots());
  }

  void copy(Header.Stack from, Header.Stack to) {
    checkArgument(
        from.size() == to.size() && from.stride() == to.stride(),
        "a stack is assigned one of another type");
    copy(Expr.of(from.slot()), Expr.of(to.slot()), to.stride() * to.size());
    code.values.assign(new Expr.Load(to.next()), new Expr.Load(from.next()));
  }

  private void copy(Expr from, Expr to, int slots) {
    code.fields();
    code.values.asInt(from);
    code.fields();
    code.values.asInt(to);
    code.out.push(slots);
    code.operation("copy");
  }

  void add(ExprReader.HeaderPlace place) {
    code.packet();
    code.values.asInt(place.slot());
    code.out.push(place.header().slots());
    code.out.push(place.header().fixedBytes());
    code.operation("addHeader");
    invalidateSiblings(place);
  }

  void remove(ExprReader.HeaderPlace place) {
    code.packet();
    code.values.asInt(place.slot());
    code.out.push(place.header().fixedBytes());
    code.operation("removeHeader");
  }

  /** Call this after making a header valid, since a union has at most one valid member. */
  void invalidateSiblings(ExprReader.HeaderPlace place) {
    for (Header sibling : layout.siblings(place.header())) {
      code.values.assign(place.load(sibling.valid()), Expr.of(0));
    }
  }

  void shift(Header.Stack stack, int by) {
    code.packet();
    code.constant(Header.Stack.class, stack);
    code.out.push(by);
    code.operation("shiftStack");
    // shiftStack has invalidated the first member of each vacated element. A union's other members
    // are invalidated here.
    int count = stack.first().headers().size() == 1 ? 0 : Math.min(Math.abs(by), stack.size());
    for (int i = 0; i < count; i++) {
      invalidateSiblings(
          ExprReader.element(stack, Expr.of(by > 0 ? i : stack.size() - 1L - i)).member(0));
    }
  }

  private static Expr slot(ExprReader.MemberPlace place) {
    int inside = place.member().firstSlot() - place.header().header().slot();
    return Expr.of(Operator.ADD, place.header().slot(), Expr.of(inside));
  }
}
