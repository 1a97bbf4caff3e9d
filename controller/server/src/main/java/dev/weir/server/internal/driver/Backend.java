package dev.weir.server.internal.driver;

import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Switch;
import dev.weir.southbound.Access;
import java.util.List;

/** All that the controller does differently for the targets that run one of Weir's two programs. */
public interface Backend {
  /** What a driver needs of the session that it works for. */
  interface Session {
    Switch device();

    Access access();

    ControlLoops loops();

    /** Called when the connection's role has changed. It must not block. */
    void wake();
  }

  /** Throws if no driver can be made for the switch. */
  default void validate(Switch device) {}

  /** Begins to connect, in the background. */
  SwitchDriver connect(Session session);

  /** For a dry run: what an empty switch would be sent before its entries, one to a line. */
  List<String> setup(SwitchPlan plan);
}
