package dev.weir.server.internal.session;

import dev.weir.pipeline.Program;
import dev.weir.policy.Switch;
import dev.weir.server.TofinoOptions;
import dev.weir.server.internal.driver.Backend;
import dev.weir.server.internal.driver.Environment;
import dev.weir.server.internal.tofino.TofinoBackend;
import dev.weir.server.internal.v1model.V1ModelBackend;

/** One controller's back ends, and which of them has each target. */
public record Backends(V1ModelBackend v1model, TofinoBackend tofino) {
  public Backends(Program program, TofinoOptions tofino, Environment environment) {
    this(
        new V1ModelBackend(program, environment),
        new TofinoBackend(tofino, environment.scheduler()));
  }

  public Backend of(Switch device) {
    return switch (device.target()) {
      case EMBEDDED, BMV2 -> v1model;
      case STRATUM, BFRT -> tofino;
    };
  }
}
