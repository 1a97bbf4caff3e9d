package dev.weir.softswitch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.TextFormat;
import com.google.rpc.Code;
import io.grpc.Status;
import java.io.IOException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import p4.v1.P4RuntimeOuterClass.PacketIn;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.Uint128;
import p4.v1.P4RuntimeOuterClass.Update;

/** Expected values follow from the P4Runtime 1.3 specification. */
class P4RuntimeTest {
  @AutoClose private Rig rig;

  @BeforeEach
  void start() throws Exception {
    rig = new Rig();
  }

  private static String prefix(String value, int length, String port) {
    return """
        table_entry { table_id: $prefixes match { field_id: 1 lpm { value: "%s" prefix_len: %d } }
          action { action { action_id: $send params { param_id: 1 value: "%s" } } } }"""
        .formatted(value, length, port);
  }

  private static String ternary(String match, int priority, String port) {
    return """
        table_entry { table_id: $ternaries %s priority: %d
          action { action { action_id: $count_and_send params { param_id: 1 value: "%s" } } } }"""
        .formatted(match, priority, port);
  }

  @Test
  void longestPrefixWinsUntilItIsDeleted() throws IOException {
    rig.write(Update.Type.INSERT, prefix("\\x80", 1, "\\x03"), prefix("\\xa0", 4, "\\x04"));
    assertThat(rig.send("05a7")).containsExactly("4:05a7");
    assertThat(rig.send("0500")).containsExactly("9:0500");
    rig.write(Update.Type.DELETE, prefix("\\xa0", 4, "\\x04"));
    assertThat(rig.send("05a7")).containsExactly("3:05a7");
  }

  @Test
  void highestPriorityWinsAndIsCounted() throws IOException {
    String odd = "match { field_id: 1 ternary { value: '\\x01' mask: '\\x01' } }";
    String nearPort = "match { field_id: 2 range { low: '\\x01' high: '\\x02' } }";
    assertThat(rig.send("0401")).containsExactly("8:0401");
    assertThat(
            rig.write(
                Update.Type.INSERT,
                ternary(nearPort, 1, "\\x03"),
                ternary(odd, 2, "\\x04"),
                ternary("", 3, "\\x05")))
        .containsExactly(Code.OK, Code.OK, Code.RESOURCE_EXHAUSTED);
    assertThat(rig.send("0401aa")).containsExactly("4:0401aa");
    assertThat(rig.send("0402")).containsExactly("3:0402");
    assertThat(rig.read("direct_counter_entry { table_entry { table_id: $ternaries } }"))
        .extracting(entity -> entity.getDirectCounterEntry().getData().getByteCount())
        .containsExactly(2L, 3L);
  }

  @Test
  void eachUpdateOfAFailedBatchHasItsOwnStatus() throws IOException {
    assertThat(
            rig.write(
                Update.Type.INSERT,
                prefix("\\x80", 1, "\\x03"),
                prefix("\\x80", 1, "\\x04"),
                prefix("\\x81", 1, "\\x03"),
                prefix("\\x40", 2, "\\x02\\x00"),
                ternary("", 0, "\\x01"),
                "table_entry { table_id: $fixed }",
                "extern_entry {}"))
        .containsExactly(
            Code.OK,
            Code.ALREADY_EXISTS,
            Code.INVALID_ARGUMENT,
            Code.OUT_OF_RANGE,
            Code.INVALID_ARGUMENT,
            Code.PERMISSION_DENIED,
            Code.UNIMPLEMENTED);
    assertThat(rig.write(Update.Type.MODIFY, prefix("\\x40", 2, "\\x01")))
        .containsExactly(Code.NOT_FOUND);
  }

  @Test
  void paddedValuesAreReadBackInShortestForm() throws IOException {
    rig.write(Update.Type.INSERT, prefix("\\x00\\x80", 1, "\\x00\\x00\\x03"));
    assertThat(rig.read("table_entry { table_id: $prefixes }"))
        .containsExactly(rig.entity(prefix("\\x80", 1, "\\x03")));
  }

  @Test
  void registersAreWrittenAndAPushErasesThem() throws IOException {
    rig.write(
        Update.Type.MODIFY,
        "register_entry { register_id: $cells index { index: 2 } data { bitstring: '\\xee' } }");
    assertThat(rig.send("0b02")).containsExactly("1:0bee");
    rig.push(Rig.resource("features.json"));
    assertThat(rig.send("0b02")).containsExactly("1:0b00");
  }

  @Test
  void controllerHeadersTravelAsMetadata() throws Exception {
    rig.send("0a42");
    assertThat(rig.primary.next().getPacket())
        .isEqualTo(
            TextFormat.parse(
                "payload: '\\x0a\\x42' metadata { metadata_id: 1 value: '\\x02' } metadata { metadata_id: 2 value: '\\x00' }",
                PacketIn.class));
    rig.primary.out.onNext(
        TextFormat.parse(
            "packet { payload: '\\xab' metadata { metadata_id: 1 value: '\\x01\\x01' } }",
            StreamMessageRequest.class));
    await().untilAsserted(() -> assertThat(rig.sent).containsExactly("257:ab"));
  }

  @Test
  void onlyTheHighestElectionIdWrites() throws Exception {
    assertThat(rig.new Client(Rig.ELECTION).end.get().getCode())
        .isEqualTo(Status.Code.INVALID_ARGUMENT);
    Rig.Client lower = rig.new Client(Uint128.newBuilder().setLow(1).build());
    assertThat(lower.nextRole()).isEqualTo(Code.ALREADY_EXISTS);
    Rig.Client higher = rig.new Client(Uint128.newBuilder().setHigh(1).build());
    assertThat(higher.nextRole()).isEqualTo(Code.OK);
    assertThat(rig.primary.nextRole()).isEqualTo(Code.ALREADY_EXISTS);
    assertThatThrownBy(() -> rig.push(Rig.resource("features.json")))
        .hasMessageContaining("PERMISSION_DENIED");
    higher.out.onCompleted();
    assertThat(rig.primary.nextRole()).isEqualTo(Code.NOT_FOUND);
  }
}
