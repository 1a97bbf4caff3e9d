package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.weir.pipeline.Program;
import dev.weir.server.internal.driver.Backend;
import dev.weir.server.internal.driver.SwitchDriver;
import dev.weir.server.internal.session.SwitchSession;
import dev.weir.server.internal.time.ThreadScheduler;
import dev.weir.server.internal.v1model.V1ModelDriver;
import dev.weir.softswitch.SwitchServer;
import dev.weir.southbound.Access;
import dev.weir.southbound.Schema;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A session outlives an Error, wherever that is thrown. */
class SessionErrorTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final AtomicBoolean failing = new AtomicBoolean(true);

  @ParameterizedTest
  @ValueSource(strings = {"connect", "apply", "warnings", "downPorts"})
  void errorIsShownAndTheSessionGoesOn(String step) throws Exception {
    try (SwitchServer device = Fixtures.embedded(0);
        Controller planner = Fixtures.controller("target: embedded", device.port())) {
      planner.close();
      Intent intent = planner.intent();
      SwitchSession session =
          new SwitchSession(
              intent.device("s1"),
              Access.lone(Optional.empty()),
              intent,
              self -> connect(self, step),
              new ThreadScheduler(),
              () -> {},
              System::nanoTime);
      session.start();
      try {
        await()
            .atMost(PATIENCE)
            .pollInterval(Duration.ofMillis(5))
            .untilAsserted(
                () -> assertThat(session.status().toString()).contains("StackOverflowError"));
        failing.set(false);
        await()
            .atMost(PATIENCE)
            .untilAsserted(
                () -> {
                  assertThat(session.status().appliedRevision()).isOne();
                  assertThat(session.status().toString()).doesNotContain("StackOverflowError");
                });
      } finally {
        session.stop();
        session.awaitStop();
      }
    }
  }

  private SwitchDriver connect(Backend.Session session, String step) {
    failIf(step.equals("connect"));
    SwitchDriver link =
        new V1ModelDriver(session, Optional.empty(), new Schema(Program.bundled()), Runnable::run);
    return (SwitchDriver)
        Proxy.newProxyInstance(
            SwitchDriver.class.getClassLoader(),
            new Class<?>[] {SwitchDriver.class},
            (proxy, method, arguments) -> {
              failIf(method.getName().equals(step));
              try {
                return method.invoke(link, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }

  private void failIf(boolean here) {
    if (here && failing.get()) {
      throw new StackOverflowError();
    }
  }
}
