package dev.weir.softswitch;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EventLoopTest {
  @Test
  void timersFireOnceAtTheTimeThatTheyWereLastSetFor() {
    Random random = new Random(1);
    EventLoop loop = new EventLoop();
    Map<Integer, Long> expected = new HashMap<>();
    List<EventLoop.Timer> timers = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      int id = i;
      timers.add(
          loop.timer(
              () -> {
                assertThat(Collections.min(expected.values())).isEqualTo(loop.nowNanos());
                assertThat(expected.remove(id)).isEqualTo(loop.nowNanos());
              }));
    }
    for (int step = 0; step < 20_000; step++) {
      int id = random.nextInt(timers.size());
      if (random.nextInt(5) == 0) {
        timers.get(id).cancel();
        expected.remove(id);
      } else {
        expected.put(id, loop.nowNanos() + random.nextInt(4 << random.nextInt(16)));
        timers.get(id).fireAt(expected.get(id));
      }
      assertThat(loop.nextNanos())
          .isEqualTo(expected.values().stream().min(Long::compare).orElse(Long.MAX_VALUE));
      loop.runUntil(loop.nowNanos() + random.nextInt(2 << random.nextInt(10)));
    }
    loop.runUntil(Long.MAX_VALUE);
    assertThat(expected).isEmpty();
  }
}
