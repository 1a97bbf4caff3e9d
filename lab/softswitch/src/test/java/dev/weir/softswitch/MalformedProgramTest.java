package dev.weir.softswitch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Throwables;
import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever is wrong with a program, it is refused with a reason, or else it runs. */
@Timeout(value = 10, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class MalformedProgramTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int MUTANTS = Integer.getInteger("weir.mutants", 300);
  private static final ImmutableList<String> ODD_VALUES =
      ImmutableList.of(
          "null",
          "-1",
          "0",
          "1",
          "7",
          "65",
          "2147483647",
          "1e30",
          "true",
          "\"\"",
          "\"x\"",
          "\"*\"",
          "\"-0x1\"",
          "\"0xffffffffffffffffff\"",
          "[]",
          "{}",
          "[[]]");

  @ParameterizedTest
  @ValueSource(strings = {"", "null", "[]", "{}", "{\"actions\":", "\0\1", "7"})
  void textThatIsNoProgramIsRefused(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load(text.getBytes(UTF_8)))
        .withMessageStartingWith("cannot load the program's JSON: ");
  }

  @Test
  void endlessNestingIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load("[".repeat(100_000).getBytes(UTF_8)))
        .withMessageContaining("nesting");
  }

  @ParameterizedTest
  @ValueSource(strings = {"features", "language", "externs"})
  void programWithOneValueChangedIsRefusedOrRuns(String fixture) throws IOException {
    Random random = new Random(1);
    JsonNode original = JSON.readTree(Rig.resource(fixture + ".json"));
    List<JsonPointer> places = new ArrayList<>();
    collect(original, JsonPointer.empty(), places);
    List<String> faults = new ArrayList<>();
    int refused = 0;
    for (int i = 0; i < MUTANTS; i++) {
      JsonPointer place = pick(places, random);
      List<JsonPointer> alike =
          places.stream().filter(other -> other.last().equals(place.last())).toList();
      JsonNode value =
          random.nextBoolean()
              ? JSON.readTree(pick(ODD_VALUES, random))
              : original.at(pick(alike, random));
      SoftSwitch device = null;
      try {
        device = load(JSON.writeValueAsBytes(with(original, place, value)));
        exercise(device, random);
      } catch (RuntimeException e) {
        refused++;
        // A reason is one that a check gave, and not an accident that was caught.
        if (device != null || !(Throwables.getRootCause(e) instanceof IllegalArgumentException)) {
          faults.add(place + " = " + value + ": " + e);
        }
      }
    }
    assertThat(faults).isEmpty();
    assertThat(refused).isBetween(1, MUTANTS - 1);
  }

  private static SoftSwitch load(byte[] json) {
    SoftSwitch device =
        new SoftSwitch(
            new EventLoop(), new SoftSwitch.Options(1, -1, 511, 1), (port, frame, done) -> {});
    device.load(json);
    return device;
  }

  /** The fixtures choose what to do by the first byte. */
  private static void exercise(SoftSwitch device, Random random) {
    for (int i = 0; i < 64; i++) {
      byte[] packet = new byte[2 + random.nextInt(48)];
      random.nextBytes(packet);
      packet[0] = (byte) (i % 16);
      packet[1] &= 7;
      device.receive(2, Frame.of(packet));
    }
  }

  private static JsonNode with(JsonNode original, JsonPointer place, JsonNode value) {
    JsonNode copy = original.deepCopy();
    JsonNode parent = copy.at(place.head());
    if (parent instanceof ArrayNode array) {
      array.set(place.last().getMatchingIndex(), value);
    } else {
      ((ObjectNode) parent).set(place.last().getMatchingProperty(), value);
    }
    return copy;
  }

  private static void collect(JsonNode node, JsonPointer at, List<JsonPointer> places) {
    List<JsonPointer> children =
        node.isArray()
            ? IntStream.range(0, node.size()).mapToObj(JsonPointer.empty()::appendIndex).toList()
            : node.propertyStream()
                .map(child -> JsonPointer.empty().appendProperty(child.getKey()))
                .toList();
    for (JsonPointer child : children) {
      places.add(at.append(child));
      collect(node.at(child), at.append(child), places);
    }
  }

  private static <T> T pick(List<T> from, Random random) {
    return from.get(random.nextInt(from.size()));
  }
}
