package dev.weir.southbound.internal.scheduler;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.google.common.collect.Iterables;
import dev.weir.pipeline.PortSchedule;
import dev.weir.policy.BitRate;
import dev.weir.policy.Profile;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever {@code tc} prints, the commands that follow are for the loop's interface alone. */
class HtbStateFuzzTest {
  private static final PortSchedule PORT =
      new PortSchedule(
          1,
          new BitRate(12_345_678),
          Profile.Scheduler.DWRR,
          List.of(new PortSchedule.Lane(1514, false, 1_000_000)));

  static Stream<byte[]> seeds() {
    return Stream.of(
            """
            qdisc htb 1: root refcnt 3 r2q 10 default 0
            class htb 1:2 root rate 12345Kbit ceil 12345Kbit burst 3028b/1 level 7
            class htb 1:1008 parent 1:2 leaf 1008: prio 7 quantum 1514 rate 1Kbit ceil 12345Kbit level 0
            qdisc bfifo 1008: parent 1:1008 limit 1000Kb
            filter parent 1: protocol all pref 1 u32 *flowid 1:1008 not_in_hw
            """,
            "class htb 1:2 root rate 1Kbit ceil 1Kbit")
        .map(text -> text.getBytes(UTF_8));
  }

  @MethodSource("seeds")
  @FuzzTest
  void anyOutputGivesCommands(byte[] input) {
    HtbState state = new HtbState(new String(input, UTF_8));
    if (!state.hasForeignRoot()) {
      assertThat(Iterables.concat(state.foundation("d"), state.changes("d", PORT)))
          .allMatch(command -> command.matches("(qdisc|class|filter) (add|replace) dev d .*"));
    }
  }
}
