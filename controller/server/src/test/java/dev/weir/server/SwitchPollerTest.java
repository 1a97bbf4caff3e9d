package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.ImmutableMultimap;
import dev.weir.pipeline.PortReading;
import dev.weir.server.internal.control.SwitchPoller;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class SwitchPollerTest {
  @Test
  void scrapesThatOverlapEachGetTheirOwnPorts() throws Exception {
    EventLoop loop = new EventLoop();
    SoftSwitch device =
        new SoftSwitch(loop, new SoftSwitch.Options(1, 255, 511, 1), (port, frame, done) -> {});
    try (SwitchServer server =
            new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        Controller controller = Fixtures.controller("target: embedded", server.port());
        SwitchPoller survey = new SwitchPoller(controller.plane)) {
      controller.awaitApplied(Fixtures.PATIENCE);
      var first = scrape(survey, 1);
      var second = scrape(survey, 2);
      // The switch answers nothing while its loop is held.
      loop.run(
          () -> {
            startAndAwaitWaiting(first);
            startAndAwaitWaiting(second);
          });
      assertThat(first.get()).containsOnlyKeys(1);
      assertThat(second.get()).containsOnlyKeys(2);
    }
  }

  private static FutureTask<Map<Integer, PortReading>> scrape(SwitchPoller survey, int port) {
    return new FutureTask<>(
        () -> survey.readings(ImmutableMultimap.of("s1", port)).read().get("s1"));
  }

  private static void startAndAwaitWaiting(Runnable scrape) {
    Thread thread = new Thread(scrape);
    thread.start();
    await().until(() -> thread.getState() == Thread.State.TIMED_WAITING);
  }
}
