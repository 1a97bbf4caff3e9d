package dev.weir.southbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Program;
import org.junit.jupiter.api.Test;

class SchemaTest {
  private static final Program WEIR = Program.bundled();

  @Test
  void counterThatOnlyTheP4InfoListsIsNotThere() {
    Schema schema =
        new Schema(new Program(WEIR.p4Info(), WEIR.json().replace("weir_oversize", "other")));
    assertThat(schema.hasCounter("weir_received")).isTrue();
    assertThat(schema.hasCounter("weir_oversize")).isFalse();
  }

  @Test
  void actionOfAnotherTableIsRefused() {
    Entry entry = Entry.in("weir_loop").match("port", 1).with("mac", 1).run("weir_identify");
    assertThatThrownBy(() -> new Schema(WEIR).encode(entry))
        .hasMessageContaining("weir_loop has no action weir_identify");
  }

  @Test
  void programWithoutTheCheckOfNotificationsIsTaken() {
    Program older =
        new Program(
            WEIR.p4Info().replace("weir_trunks", "other"),
            WEIR.json().replace("weir_trunks", "other"));
    assertThatCode(() -> new Schema(older).requireTablesOf(new Schema(WEIR)))
        .doesNotThrowAnyException();
  }
}
