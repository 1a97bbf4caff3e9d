package dev.weir.fuzz;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A program is refused with a reason, or else it runs. Few changed bytes leave JSON whole, so an
 * input is a list of changes to one of p4c's outputs: a line each, with a place and its new value.
 */
class PipelineJsonFuzzTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Path FIXTURES =
      Path.of(System.getProperty("weir.root"), "lab/softswitch/src/test/resources");
  private static final int PLACE_BYTES = 2;
  private static final int MAX_CHANGES = 4;

  private record Fixture(JsonNode program, List<JsonPointer> places) {}

  private static final ImmutableList<Fixture> PROGRAMS =
      Stream.of("features", "language", "externs")
          .map(PipelineJsonFuzzTest::fixture)
          .collect(toImmutableList());

  /** The first byte chooses the program. A value that is not JSON is the place to copy one from. */
  static Stream<byte[]> seeds() {
    return Stream.of("0", "1ab-1", "2cd\"0xff\"\nef[]", "0ghxy", "1ij65536\nklnull")
        .map(text -> text.getBytes(UTF_8));
  }

  @MethodSource("seeds")
  @FuzzTest
  void programIsRefusedOrRuns(byte[] input) throws IOException {
    if (input.length == 0) {
      return;
    }
    Fixture fixture = PROGRAMS.get(Byte.toUnsignedInt(input[0]) % PROGRAMS.size());
    JsonNode program = fixture.program().deepCopy();
    new String(input, 1, input.length - 1, StandardCharsets.ISO_8859_1)
        .lines()
        .filter(line -> line.length() > PLACE_BYTES)
        .limit(MAX_CHANGES)
        .forEach(
            line ->
                set(program, place(fixture, line), value(fixture, line.substring(PLACE_BYTES))));
    SoftSwitch device =
        new SoftSwitch(
            new EventLoop(), new SoftSwitch.Options(1, -1, 511, 1), (port, frame, done) -> {});
    try {
      device.load(JSON.writeValueAsBytes(program));
    } catch (IllegalArgumentException e) {
      assertThat(program).isNotEqualTo(fixture.program());
      assertThat(e.getMessage()).isNotBlank();
      return;
    }
    // The programs choose what to do by the first byte, and may loop as often as the second says.
    for (int first = 0; first < 16; first++) {
      byte[] packet = Arrays.copyOf(input, 40);
      packet[0] = (byte) first;
      packet[1] &= 7;
      device.receive(2, Frame.of(packet));
    }
  }

  private static JsonPointer place(Fixture fixture, String text) {
    int number = text.chars().limit(PLACE_BYTES).reduce(0, (high, low) -> high << Byte.SIZE | low);
    return fixture.places().get(number % fixture.places().size());
  }

  private static JsonNode value(Fixture fixture, String text) {
    try {
      return JSON.readValue(text, JsonNode.class);
    } catch (IOException e) {
      return fixture.program().at(place(fixture, text)).deepCopy();
    }
  }

  private static void set(JsonNode program, JsonPointer place, JsonNode value) {
    JsonNode parent = program.at(place.head());
    if (parent instanceof ArrayNode array && array.has(place.last().getMatchingIndex())) {
      array.set(place.last().getMatchingIndex(), value);
    } else if (parent instanceof ObjectNode object) {
      object.set(place.last().getMatchingProperty(), value);
    }
  }

  private static Fixture fixture(String name) {
    try {
      JsonNode program = JSON.readTree(FIXTURES.resolve(name + ".json").toFile());
      List<JsonPointer> places = new ArrayList<>();
      collect(program, JsonPointer.empty(), places);
      return new Fixture(program, places);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void collect(JsonNode node, JsonPointer at, List<JsonPointer> places) {
    Map<JsonPointer, JsonNode> children = new LinkedHashMap<>();
    node.properties()
        .forEach(child -> children.put(at.appendProperty(child.getKey()), child.getValue()));
    for (int i = 0; node.isArray() && i < node.size(); i++) {
      children.put(at.appendIndex(i), node.get(i));
    }
    children.forEach(
        (place, child) -> {
          places.add(place);
          collect(child, place, places);
        });
  }
}
