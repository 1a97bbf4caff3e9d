package dev.weir.softswitch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.math.BigInteger;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import p4.v1.P4RuntimeOuterClass.Update;

/** Expected values follow from the P4_16 specification and features.p4. */
class PipelineTest {
  @AutoClose private Rig rig;

  @BeforeEach
  void start() throws Exception {
    rig = new Rig();
  }

  @ParameterizedTest
  @CsvSource({
    "a label is pushed, 0100 02 05 aa, 1:0100aa0205aa",
    "a full stack loses its last, 0100 02 04 07 bb, 1:0100aa0204bb",
    "a stack overflows, 0100 02 04 06 09, 21:010002040609",
    "a packet is cut short, 0200 0102, 20:02000102",
    "crc16 of the check string in a varbit, 0309 313233343536373839 0000, 1:0309313233343536373839bb3d",
    "a varbit is too long, 0315 000000000000000000000000000000000000000000 0000, 22:03150000000000000000000000000000000000000000000000",
    "the first constant entry wins, 0611, 3:0611",
    "the second constant entry, 0621, 4:0621",
    "resubmit keeps its field list, 0906, 6:0906",
    "recirculation parses again, 0c00, 9:0500",
  })
  void packetComesOutAsSpecified(String behaviour, String in, String out) {
    assertThat(rig.send(in)).as(behaviour).containsExactly(out);
  }

  @Test
  void wideRegisterIsSharedWithTheController() throws Exception {
    try (Rig wide = new Rig("language")) {
      String cell =
          "register_entry { register_id: $cells index { index: 1 } data { bitstring: '%s' } }";
      wide.modify(cell.formatted("a".repeat(17)));
      assertThat(wide.send("0401" + "62".repeat(17))).containsExactly("1:0401" + "61".repeat(17));
      assertThat(wide.read(cell.formatted("")))
          .containsExactly(wide.entity(cell.formatted("b".repeat(17))));
    }
  }

  @Test
  void endlessResubmissionIsCutOff() {
    assertThat(rig.send("09ff")).isEmpty();
  }

  @Test
  void arithmeticIsExactAtEveryWidth() {
    Random random = new Random(1);
    for (int i = 0; i < 500; i++) {
      int key = random.nextInt(256);
      short a = (short) random.nextInt();
      short b = (short) random.nextInt();
      long big = random.nextLong();
      BigInteger wide =
          new BigInteger(128, random)
              .or(BigInteger.ONE.shiftLeft(random.nextInt(129)).subtract(BigInteger.ONE));
      String form = "02%02x%04x%04x%016x%032x";
      String expected =
          form.formatted(
              key,
              (short) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, a + b)),
              (short) (a < b ? a >> 2 : -a),
              (big * 3) >>> 1,
              wide.add(BigInteger.valueOf(key).shiftLeft(60)).mod(BigInteger.ONE.shiftLeft(128)));
      assertThat(rig.send(form.formatted(key, a, b, big, wide))).containsExactly("1:" + expected);
    }
  }

  @Test
  void multicastMakesOneCopyForEachReplica() throws IOException {
    rig.write(
        Update.Type.INSERT,
        "packet_replication_engine_entry { multicast_group_entry { multicast_group_id: 1"
            + " replicas { egress_port: 3 instance: 17 } replicas { egress_port: 4 instance: 18 } } }");
    assertThat(rig.send("0700")).containsExactly("3:0711", "4:0712");
  }

  @Test
  void ingressCloneIsTheOriginalPacketWithOnlyTheListedMetadata() throws IOException {
    rig.write(
        Update.Type.INSERT,
        "packet_replication_engine_entry { clone_session_entry { session_id: 5 packet_length_bytes: 3"
            + " replicas { egress_port: 6 instance: 1 } } }");
    assertThat(rig.send("0842aabb")).containsExactly("6:0742aa", "1:08ffaabb");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"extern_instances\":[] | \"extern_instances\":[{\"type\":\"Cipher\"}] | no extern \"Cipher\"",
        "\"algo\":\"crc16\" | \"algo\":\"toeplitz\" | no hash algorithm \"toeplitz\"",
        "\"op\":\"resubmit\" | \"op\":\"teleport\" | no primitive \"teleport\"",
        "\"pipelines\" | \"nothing\" | pipelines",
      })
  void lackingFeatureIsRefusedByNameAndTheOldProgramStays(String from, String to, String message)
      throws IOException {
    String json = Rig.resource("features.json").replace(from, to);
    assertThatThrownBy(() -> rig.push(json))
        .hasMessageContaining("INVALID_ARGUMENT")
        .hasMessageContaining(message);
    assertThat(rig.send("0611")).containsExactly("3:0611");
  }
}
