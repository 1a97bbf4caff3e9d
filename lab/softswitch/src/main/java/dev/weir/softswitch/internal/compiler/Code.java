package dev.weir.softswitch.internal.compiler;

import com.google.common.collect.Iterables;
import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Operations;
import dev.weir.softswitch.internal.program.Packet;
import dev.weir.softswitch.internal.state.Externs;
import dev.weir.softswitch.internal.state.State;
import dev.weir.softswitch.internal.state.Tuple;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Writes the body of one {@link Assembly.Routine}: the small steps that all of them share. */
public final class Code {
  private static final Type PACKET = Type.getType(Packet.class);
  private static final Map<List<Object>, Method> METHODS = new ConcurrentHashMap<>();

  public final GeneratorAdapter out;
  public final ExprCompiler values = new ExprCompiler(this);
  private final Assembly assembly;
  private final Map<Integer, Integer> locals = new LinkedHashMap<>();

  Code(Assembly assembly, GeneratorAdapter out) {
    this.assembly = assembly;
    this.out = out;
  }

  void packet() {
    out.loadArg(0);
  }

  public void fields() {
    out.loadArg(1);
  }

  void parameters() {
    out.loadArg(2);
  }

  /** The routine's last argument. */
  void position() {
    out.loadArg(3);
  }

  public <T> void constant(Class<T> type, T value) {
    assembly.pushConstant(out, type, value);
  }

  /** Pushes a part of the state of whichever switch is running the code. */
  <T> void state(Class<T> type, Function<State, T> part) {
    assembly.pushState(out, type, part);
  }

  /** The externs, for reading only what is the same in every switch, such as a register's width. */
  Externs declared() {
    return assembly.sample.externs;
  }

  /** The variable that holds a {@link Field#isLocal local} field. */
  int local(Field field) {
    return locals.computeIfAbsent(field.slot(), slot -> out.newLocal(Type.LONG_TYPE));
  }

  void clearLocals() {
    for (int local : locals.values()) {
      out.push(0L);
      out.storeLocal(local);
    }
  }

  /** Pushes one of the packet's ints. */
  void get(String name) {
    packet();
    out.getField(PACKET, name, Type.INT_TYPE);
  }

  /** Sets one of the packet's ints to the one that {@code value} pushes. */
  void set(String name, Runnable value) {
    packet();
    value.run();
    out.putField(PACKET, name, Type.INT_TYPE);
  }

  void set(String name, Expr value) {
    set(name, () -> values.asInt(value));
  }

  /** Calls the only method of that name that the class declares, private ones aside. */
  void call(Class<?> owner, String name) {
    Method method =
        METHODS.computeIfAbsent(
            List.of(owner, name),
            key ->
                Iterables.getOnlyElement(
                    Stream.of(owner.getDeclaredMethods())
                        .filter(m -> m.getName().equals(name))
                        .filter(m -> !Modifier.isPrivate(m.getModifiers()))
                        .toList()));
    int opcode =
        Modifier.isStatic(method.getModifiers()) ? Opcodes.INVOKESTATIC : Opcodes.INVOKEVIRTUAL;
    out.visitMethodInsn(
        opcode, Type.getInternalName(owner), name, Type.getMethodDescriptor(method), false);
  }

  public void operation(String name) {
    call(Operations.class, name);
  }

  /** Calls a routine with this one's parameters and the int that {@code position} pushes. */
  void call(Assembly.Routine routine, Runnable position) {
    out.loadThis();
    out.loadArgs(0, 3);
    position.run();
    routine.call(this);
  }

  public void give(int result) {
    out.push(result);
    out.returnValue();
  }

  /** Writes {@code body} so that it runs only if the condition holds. */
  void when(Expr condition, Runnable body) {
    Label skip = out.newLabel();
    values.branch(condition, false, skip);
    body.run();
    out.mark(skip);
  }

  /** Jumps on the int on the stack: to the label at that position, or else to {@code otherwise}. */
  void jump(List<Label> labels, Label otherwise) {
    out.visitTableSwitchInsn(0, labels.size() - 1, otherwise, labels.toArray(Label[]::new));
  }

  /** Puts the values in the running switch's tuple of this shape. */
  void fill(Tuple tuple, Function<State, Tuple> own, List<Expr> elements) {
    for (int i = 0; i < tuple.shapes.size(); i++) {
      Field shape = tuple.shapes.get(i);
      for (int word = 0; word < shape.words(); word++) {
        state(long[].class, running -> own.apply(running).words);
        out.push(shape.slot() + word);
        values.word(elements.get(i), shape, word);
        out.arrayStore(Type.LONG_TYPE);
      }
    }
  }
}
