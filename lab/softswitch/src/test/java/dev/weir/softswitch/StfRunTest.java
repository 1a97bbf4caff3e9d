package dev.weir.softswitch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** language.stf has what the P4_16 specification and v1model.p4 say that language.p4 must do. */
class StfRunTest {
  private static List<String> differences(String script) throws IOException {
    return new StfRun(Rig.resource("language.json").getBytes(UTF_8)).differences(script);
  }

  @TestFactory
  Stream<DynamicTest> eachParagraphOfTheScriptPasses() throws IOException {
    return Splitter.on("\n\n")
        .splitToStream(Rig.resource("language.stf"))
        .map(
            script ->
                DynamicTest.dynamicTest(
                    script.lines().findFirst().orElseThrow(),
                    () -> assertThat(differences(script)).isEmpty()));
  }

  @ParameterizedTest
  @CsvSource({
    "expect 1 0000aabb$, true",
    "expect 1 00 *0 AA, true",
    "expect 1, true",
    "expect 1 0000aabc, false",
    "expect 1 0000aa$, false",
    "expect 1 0000aabb**, false",
    "expect 2 0000aabb, false",
    "expect 1;expect 1, false",
    "wait, false",
  })
  void runnerTellsAWrongPacketFromARightOne(String expectation, boolean right) throws IOException {
    assertThat(differences("packet 1 0000 aabb\n" + expectation.replace(';', '\n')).isEmpty())
        .isEqualTo(right);
  }

  @Test
  void unknownCommandIsNotPassedOver() {
    assertThatThrownBy(() -> differences("teleport 1")).hasMessageContaining("no command teleport");
  }
}
