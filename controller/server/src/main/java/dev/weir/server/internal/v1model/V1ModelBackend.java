package dev.weir.server.internal.v1model;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Switch;
import dev.weir.server.internal.driver.Backend;
import dev.weir.server.internal.driver.Environment;
import dev.weir.server.internal.driver.SwitchDriver;
import dev.weir.southbound.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** BMv2 and the embedded switch, whose control loops are packet-ins and packet-outs. */
public final class V1ModelBackend implements Backend {
  private final Supplier<Schema> schema;
  private final Environment environment;
  private volatile Executor answering = Runnable::run;

  public V1ModelBackend(Program program, Environment environment) {
    schema = Suppliers.memoize(() -> new Schema(program));
    this.environment = environment;
  }

  /** Has the control loops' answers sent by this executor. */
  public void answerThrough(Executor executor) {
    answering = executor;
  }

  /** Reads the program's P4Info now, and throws if it cannot be read. */
  @Override
  public void validate(Switch device) {
    requireNonNull(schema.get());
  }

  @Override
  public SwitchDriver connect(Session session) {
    return new V1ModelDriver(
        session,
        environment.channels().apply(session.device()),
        schema.get(),
        answer -> answering.execute(answer));
  }

  @Override
  public List<String> setup(SwitchPlan plan) {
    List<String> lines = new ArrayList<>(List.of("push the pipeline for v1model"));
    if (!(plan.device().scheduling() instanceof Switch.Scheduling.External)) {
      plan.schedules().forEach(schedule -> lines.add("set " + schedule));
    }
    plan.cloneSessions()
        .forEach((id, port) -> lines.add("set clone session " + id + " to port " + port));
    return lines;
  }
}
