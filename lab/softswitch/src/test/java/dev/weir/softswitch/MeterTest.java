package dev.weir.softswitch;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.rpc.Code;
import java.io.IOException;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Colours follow from RFC 2698: 0 is green, 1 yellow and 2 red. Writes, from P4Runtime's 9.4. */
class MeterTest {
  private static final String KEY =
      "table_id: $policed match { field_id: 1 exact { value: '\\7' } }";
  private static final String ENTRY =
      "table_entry { " + KEY + " action { action { action_id: $police } } %s }";
  private static final String CELL = "meter_entry { meter_id: $by_packets index { index: %d } %s }";

  @AutoClose private Rig rig;

  @BeforeEach
  void start() throws Exception {
    rig = new Rig("externs");
  }

  @Test
  void bucketsEmptyAndFillAtTheirRates() throws IOException {
    String cell = CELL.formatted(1, "config { cir: 10 cburst: 2 pir: 20 pburst: 4 }");
    rig.modify(cell);
    assertThat(colours("030100", 6)).isEqualTo("001122");
    assertThat(colours("030000", 6)).isEqualTo("000000");
    rig.pass(Duration.ofMillis(100));
    assertThat(colours("030100", 3)).isEqualTo("012");
    rig.pass(Duration.ofHours(1));
    assertThat(colours("030100", 6)).isEqualTo("001122");
    assertThat(rig.read(CELL.formatted(1, ""))).containsExactly(rig.entity(cell));

    rig.modify("meter_entry { meter_id: $by_packets }");
    assertThat(colours("030100", 2)).isEqualTo("00");
    assertThat(rig.read("meter_entry {}"))
        .containsExactly(rig.entity(CELL.formatted(0, "")), rig.entity(CELL.formatted(1, "")));
  }

  @Test
  void directMeterCountsTheBytesOfItsEntry() throws IOException {
    String limited = ENTRY.formatted("meter_config { cir: 1 cburst: 5 pir: 1 pburst: 10 }");
    rig.insert(limited);
    assertThat(colours("040700", 4)).isEqualTo("0112");
    assertThat(rig.read("table_entry { meter_config {} }")).containsExactly(rig.entity(limited));

    String direct =
        "direct_meter_entry { table_entry { " + KEY + " } config { pir: 1 pburst: 3 } }";
    rig.modify(direct);
    assertThat(colours("040700", 2)).isEqualTo("12");
    assertThat(rig.read("direct_meter_entry {}")).containsExactly(rig.entity(direct));

    rig.modify(ENTRY.formatted(""));
    assertThat(colours("040700", 2)).isEqualTo("00");
  }

  @Test
  void badWritesGetTheSpecifiedCodes() throws IOException {
    assertThat(rig.insert(CELL.formatted(0, ""))).isEqualTo(Code.INVALID_ARGUMENT);
    assertThat(rig.modify(CELL.formatted(2, ""))).isEqualTo(Code.OUT_OF_RANGE);
    assertThat(rig.modify(CELL.formatted(0, "config { cir: 2 pir: 1 }")))
        .isEqualTo(Code.INVALID_ARGUMENT);
    assertThat(rig.modify("direct_meter_entry { table_entry { " + KEY + " } }"))
        .isEqualTo(Code.NOT_FOUND);
    assertThat(rig.insert(ENTRY.formatted("counter_data {}"))).isEqualTo(Code.INVALID_ARGUMENT);
  }

  private String colours(String packet, int count) {
    return Stream.generate(() -> rig.send(packet).get(0))
        .limit(count)
        .map(out -> out.substring(out.length() - 1))
        .collect(Collectors.joining());
  }
}
