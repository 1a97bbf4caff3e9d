package dev.weir.southbound.internal.scheduler;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.pipeline.PortSchedule;
import dev.weir.policy.BitRate;
import dev.weir.policy.Profile;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The text is what iproute2 6.1 prints. */
class HtbStateTest {
  private static final String ROOT =
      """
      qdisc htb 1: root refcnt 3 r2q 10 default 0 direct_packets_stat 1 ver 3.17 direct_qlen 1000
       overhead -18
      qdisc ingress ffff: parent ffff:fff1 ----------------
      \taction order 1: mirred (Egress Mirror to device d) pipe
      class htb 1:2 root rate 12345Kbit ceil 12345Kbit linklayer ethernet burst 3028b/1 mpu 0b cburst 3028b/1 mpu 0b level 7
      """;
  private static final String LEAF =
      """
      class htb 1:%1$x parent 1:2 leaf %1$x: prio 7 quantum 1514 rate 1Kbit ceil 12345Kbit linklayer ethernet burst 1600b/1 mpu 0b cburst 3028b/1 mpu 0b level 0
      qdisc bfifo %1$x: parent 1:%1$x limit 1000000b
      filter parent 1: protocol all pref 1 u32 chain 0 fh 800::800 order 2048 key ht 800 bkt 0 *flowid 1:%1$x not_in_hw
      """;
  private static final HtbState SET =
      new HtbState(
          ROOT + IntStream.range(0x1008, 0x1010).mapToObj(LEAF::formatted).collect(joining()));

  private static PortSchedule port(PortSchedule.Lane... lanes) {
    return new PortSchedule(1, new BitRate(12_345_678), Profile.Scheduler.DWRR, List.of(lanes));
  }

  @Test
  void portThatIsRightNeedsNoCommand() {
    assertThat(SET.foundation("d")).isEmpty();
    assertThat(SET.changes("d", port(new PortSchedule.Lane(1514, false, 1_000_000)))).isEmpty();
  }

  @Test
  void onlyTheClassesThatDifferAreReplaced() {
    List<String> commands =
        SET.changes(
            "d",
            port(
                new PortSchedule.Lane(4542, false, 1_000_000),
                new PortSchedule.Lane(1514, true, 1_000_000)));
    assertThat(commands).hasSize(2);
    assertThat(commands.get(0)).contains("classid 1:1008").endsWith("quantum 4542 prio 7");
    assertThat(commands.get(1)).contains("classid 1:1009").endsWith("prio 0");
  }

  @Test
  void someoneElsesQdiscIsRecognised() {
    assertThat(new HtbState("qdisc fq_codel 0: root refcnt 2 limit 10240p").hasForeignRoot())
        .isTrue();
    assertThat(new HtbState("qdisc noqueue 0: root refcnt 2 ").hasForeignRoot()).isFalse();
    assertThat(SET.hasForeignRoot()).isFalse();
  }

  @Test
  void classWithARateThatWeirCannotHaveSetIsReplaced() {
    assertThat(new HtbState("class htb 1:2 root rate 1Kbit ceil 1Kbit").changes("d", port()).get(0))
        .contains("classid 1:2 htb rate 12345678bit");
  }
}
