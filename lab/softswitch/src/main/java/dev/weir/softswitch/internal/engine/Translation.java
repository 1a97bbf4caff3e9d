package dev.weir.softswitch.internal.engine;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.hash.Hashing;
import dev.weir.softswitch.internal.compiler.Assembly;
import dev.weir.softswitch.internal.compiler.Checksums;
import dev.weir.softswitch.internal.compiler.Code;
import dev.weir.softswitch.internal.compiler.ControlCompiler;
import dev.weir.softswitch.internal.compiler.DeparserCompiler;
import dev.weir.softswitch.internal.compiler.ParserCompiler;
import dev.weir.softswitch.internal.program.Actions;
import dev.weir.softswitch.internal.program.ControlFlow;
import dev.weir.softswitch.internal.program.Expr;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Refusal;
import dev.weir.softswitch.internal.program.Uses;
import dev.weir.softswitch.internal.state.State;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * A program as a JVM class. All the switches in a process that run the program share that, so that
 * a fabric, or a sweep, is compiled and warmed up once.
 */
final class Translation {
  private static final int KEPT = 4;
  private static final Cache<List<Object>, Translation> RECENT =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(KEPT).softValues().build();

  final Layout layout;

  private final JsonNode program;
  private final Actions actions;
  private final int dropPort;
  private final Function<State, Assembly.Stages> stages;

  private Translation(JsonNode program, int dropPort) {
    checkArgument(program.isObject(), "it is not a JSON object");
    if (!program.path("extern_instances").isEmpty()) {
      throw Refusal.unsupported(
          "extern", program.get("extern_instances").path(0).path("type").asText());
    }
    this.program = program;
    this.dropPort = dropPort;
    actions = new Actions(program);
    List<ControlFlow> flows =
        Stream.of("ingress", "egress")
            .map(name -> new ControlFlow(program, name, actions))
            .toList();
    layout = new Layout(program, new Uses(program, flows));
    Assembly assembly = new Assembly(newState(new SplittableRandom(0), () -> 0));
    flows.forEach(
        flow ->
            assembly.implement(flow.name, new ControlCompiler(flow, assembly, layout).compile()));
    assembly.implement("clear", assembly.routine("clear", this::clear));
    Checksums checksums = new Checksums(program, assembly, layout);
    assembly.implement(
        "parse", checksums.verifiedAfter(new ParserCompiler(program, assembly, layout).compile()));
    assembly.implement(
        "deparse",
        checksums.updatedBefore(new DeparserCompiler(program, assembly, layout).compile()));
    stages = assembly.finish();
  }

  static synchronized Translation of(byte[] json, int dropPort) throws IOException {
    List<Object> key = List.of(Hashing.sha256().hashBytes(json), dropPort);
    Translation known = RECENT.getIfPresent(key);
    if (known == null) {
      known = new Translation(new ObjectMapper().readTree(json), dropPort);
      RECENT.put(key, known);
    }
    return known;
  }

  State newState(RandomGenerator random, LongSupplier clockNanos) {
    return new State(program, layout, actions, random, clockNanos, dropPort);
  }

  Assembly.Stages stagesFor(State state) {
    return stages.apply(state);
  }

  /** As in BMv2, an invalid header's fields are whatever an earlier packet left in them. */
  private void clear(Code code) {
    layout.validities().forEach(field -> code.values.assign(new Expr.Load(field), Expr.of(0)));
    int count = layout.slots() - layout.firstMetadataSlot;
    code.constant(long[].class, new long[count]);
    code.out.push(0);
    code.fields();
    code.out.push(layout.firstMetadataSlot);
    code.out.push(count);
    code.operation("copy");
    code.give(0);
  }
}
