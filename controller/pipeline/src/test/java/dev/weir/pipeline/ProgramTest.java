package dev.weir.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProgramTest {
  private static final Program PROGRAM =
      new Program(
          "",
          """
          {"program": "weir_file", "actions": [{"name": "weir_action"}],
           "counter_arrays": [{"name": "weir_counter"}],
           "pipelines": [
             {"name": "weir_control", "tables": [{"key": [{"name": "weir_key"}], "name": "weir_first"}],
              "conditionals": [{"name": "weir_condition"}]},
             {"tables": [{"name": "weir_\\u0073econd"}]}]}
          """);

  @ParameterizedTest
  @ValueSource(strings = {"weir_first", "weir_second"})
  void tableOfEitherPipelineIsFound(String name) {
    assertThat(PROGRAM.has(name)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "action", "counter", "control", "key", "condition"})
  void otherThingOfThatNameIsNoTable(String kind) {
    assertThat(PROGRAM.has("weir_" + kind)).isFalse();
  }

  @Test
  void jsonThatIsCutShortHasNoTables() {
    String json = Program.bundled().json();
    assertThat(new Program("", json.substring(0, json.length() - 100)).has("weir_ports")).isFalse();
  }
}
