package dev.weir.softswitch.internal.compiler;

import com.google.common.collect.Iterables;
import dev.weir.softswitch.internal.program.Packet;
import dev.weir.softswitch.internal.state.State;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/**
 * The class that a program is compiled to. An instance is one switch's: its tables and registers
 * are final fields. What no switch changes is in static fields, which the JIT treats as constants.
 */
public final class Assembly {
  private static final String NAME = "dev/weir/softswitch/internal/compiler/Compiled";
  private static final Type TYPE = Type.getObjectType(NAME);

  /** The stages that the generated class implements. Each returns the result of its last step. */
  public interface Stages {
    int clear(Packet packet, long[] fields, long[] none);

    int parse(Packet packet, long[] fields, long[] none);

    int ingress(Packet packet, long[] fields, long[] none);

    int egress(Packet packet, long[] fields, long[] none);

    int deparse(Packet packet, long[] fields, long[] none);
  }

  /** A generated method. All take a packet, its fields and an action's parameters. */
  record Routine(String name) {
    static final String DESCRIPTOR = "(" + Type.getDescriptor(Packet.class) + "[J[JI)I";

    /**
     * Calls it on the instance and the four arguments on the stack. The meaning of the last one
     * depends on the routine.
     */
    void call(Code code) {
      code.out.visitMethodInsn(Opcodes.INVOKESPECIAL, NAME, name, DESCRIPTOR, false);
    }
  }

  private record Member(String name, Type type, Function<State, ?> value) {}

  /** A switch's initial state, for the compilers to inspect. */
  final State sample;

  private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
  private final IdentityHashMap<Object, Member> known = new IdentityHashMap<>();
  private final List<Member> constants = new ArrayList<>();
  private final List<Member> fields = new ArrayList<>();
  private int methods;

  public Assembly(State sample) {
    this.sample = sample;
    String[] interfaces = {Type.getInternalName(Stages.class)};
    writer.visit(Opcodes.V17, Opcodes.ACC_FINAL, NAME, null, "java/lang/Object", interfaces);
  }

  /** Adds a method. The hint is for whoever reads a profile. */
  public Routine routine(String hint, Consumer<Code> body) {
    Routine routine = new Routine(hint.replaceAll("\\W", "_") + "$" + methods++);
    GeneratorAdapter out = method(Opcodes.ACC_PRIVATE, routine.name(), Routine.DESCRIPTOR);
    body.accept(new Code(this, out));
    out.endMethod();
    return routine;
  }

  public void implement(String stage, Routine routine) {
    GeneratorAdapter out = method(Opcodes.ACC_PUBLIC, stage, Routine.DESCRIPTOR.replace("I)", ")"));
    out.loadThis();
    out.loadArgs();
    out.push(0);
    routine.call(new Code(this, out));
    out.returnValue();
    out.endMethod();
  }

  <T> void pushConstant(GeneratorAdapter out, Class<T> type, T value) {
    Member member = member(constants, type, state -> value);
    out.getStatic(TYPE, member.name(), member.type());
  }

  <T> void pushState(GeneratorAdapter out, Class<T> type, Function<State, T> value) {
    Member member = member(fields, type, value);
    out.loadThis();
    out.getField(TYPE, member.name(), member.type());
  }

  /** Loads the class, and gives the way to make an instance. */
  public Function<State, Stages> finish() {
    writeInitializers();
    java.lang.reflect.Constructor<? extends Stages> constructor;
    try {
      constructor =
          MethodHandles.lookup()
              .defineHiddenClassWithClassData(writer.toByteArray(), values(constants, sample), true)
              .lookupClass()
              .asSubclass(Stages.class)
              .getDeclaredConstructor(Object[].class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the generated class cannot be loaded", e);
    }
    List<Member> needed = fields;
    return state -> {
      try {
        return constructor.newInstance((Object) values(needed, state).toArray());
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("the generated class cannot be made", e);
      }
    };
  }

  private Member member(List<Member> members, Class<?> type, Function<State, ?> value) {
    return known.computeIfAbsent(
        value.apply(sample),
        any -> {
          members.add(
              new Member("m" + (constants.size() + fields.size()), Type.getType(type), value));
          return Iterables.getLast(members);
        });
  }

  private static List<?> values(List<Member> members, State state) {
    return members.stream().map(member -> member.value().apply(state)).toList();
  }

  private void writeInitializers() {
    GeneratorAdapter init = method(Opcodes.ACC_STATIC, "<clinit>", "()V");
    Code code = new Code(this, init);
    for (int id = 0; id < constants.size(); id++) {
      Member member = constants.get(id);
      writer.visitField(
          Opcodes.ACC_STATIC | Opcodes.ACC_FINAL,
          member.name(),
          member.type().getDescriptor(),
          null,
          null);
      code.call(MethodHandles.class, "lookup");
      init.push("_");
      init.push(Type.getType(Object.class));
      init.push(id);
      code.call(MethodHandles.class, "classDataAt");
      init.checkCast(member.type());
      init.putStatic(TYPE, member.name(), member.type());
    }
    init.returnValue();
    init.endMethod();
    GeneratorAdapter constructor = method(0, "<init>", "([Ljava/lang/Object;)V");
    constructor.loadThis();
    constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
    for (int id = 0; id < fields.size(); id++) {
      Member member = fields.get(id);
      writer.visitField(
          Opcodes.ACC_FINAL, member.name(), member.type().getDescriptor(), null, null);
      constructor.loadThis();
      constructor.loadArg(0);
      constructor.push(id);
      constructor.arrayLoad(Type.getType(Object.class));
      constructor.checkCast(member.type());
      constructor.putField(TYPE, member.name(), member.type());
    }
    constructor.returnValue();
    constructor.endMethod();
  }

  private GeneratorAdapter method(int access, String name, String descriptor) {
    MethodVisitor visitor = writer.visitMethod(access, name, descriptor, null, null);
    return new GeneratorAdapter(visitor, access, name, descriptor);
  }
}
