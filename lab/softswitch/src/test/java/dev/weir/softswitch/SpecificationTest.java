package dev.weir.softswitch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.TextFormat;
import com.google.protobuf.UnknownFieldSet;
import com.google.rpc.Code;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest.Action;
import p4.v1.P4RuntimeOuterClass.StreamError;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.Uint128;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/** The corners of the P4Runtime specification, from which each expected value comes. */
class SpecificationTest {
  private static final String PREFIX =
      "table_id: $prefixes match { field_id: 1 lpm { value: '\\x80' prefix_len: 1 } } ";
  private static final String SEND =
      "action { action { action_id: $send params { param_id: 1 value: '\\x03' } } } ";
  private static final String COUNT = SEND.replace("$send", "$count_and_send");

  @AutoClose private Rig rig;

  @BeforeEach
  void start() throws Exception {
    rig = new Rig();
  }

  private static String entry(String fields) {
    return "table_entry { " + fields + " }";
  }

  private static StreamMessageRequest request(String text) throws IOException {
    return TextFormat.parse(text, StreamMessageRequest.class);
  }

  private static List<Code> details(Throwable error) throws IOException {
    assertThat(error).hasMessageStartingWith("UNKNOWN");
    List<Code> codes = new ArrayList<>();
    for (Any detail : StatusProto.fromThrowable(error).getDetailsList()) {
      codes.add(Code.forNumber(detail.unpack(P4RuntimeOuterClass.Error.class).getCanonicalCode()));
    }
    return codes;
  }

  private void configure(Action action, boolean withConfig) throws IOException {
    SetForwardingPipelineConfigRequest.Builder request =
        SetForwardingPipelineConfigRequest.newBuilder()
            .setDeviceId(1)
            .setElectionId(Rig.ELECTION)
            .setAction(action);
    if (withConfig) {
      request
          .getConfigBuilder()
          .setP4Info(rig.info)
          .setP4DeviceConfig(ByteString.copyFromUtf8(Rig.resource("features.json")));
    }
    rig.stub.setForwardingPipelineConfig(request.build());
  }

  @Test
  void readGivesWhatIsValidAndAStatusForEachEntity() throws IOException {
    rig.insert(entry(PREFIX + SEND));
    ReadRequest.Builder request = ReadRequest.newBuilder().setDeviceId(1);
    for (String query :
        List.of(
            entry("table_id: 77"),
            entry("table_id: $prefixes"),
            "",
            "register_entry { register_id: $cells index { index: 4 } }",
            "register_entry { register_id: $cells index { index: 3 } }")) {
      request.addEntities(rig.entity(query));
    }
    List<Entity> found = new ArrayList<>();
    Throwable error =
        catchThrowable(
            () ->
                rig.stub
                    .read(request.build())
                    .forEachRemaining(response -> found.addAll(response.getEntitiesList())));
    assertThat(found)
        .map(Entity::getEntityCase)
        .containsExactly(Entity.EntityCase.TABLE_ENTRY, Entity.EntityCase.REGISTER_ENTRY);
    assertThat(details(error))
        .containsExactly(
            Code.NOT_FOUND, Code.OK, Code.INVALID_ARGUMENT, Code.OUT_OF_RANGE, Code.OK);
  }

  @Test
  void largeAnswerComesInPartsThatAClientAccepts() throws IOException {
    String metadata = " metadata: '" + "x".repeat(1_500_000) + "'";
    for (int length = 1; length <= 3; length++) {
      rig.insert(entry(PREFIX.replace("len: 1", "len: " + length) + SEND + metadata));
    }
    assertThat(rig.read(entry("table_id: $prefixes"))).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource({
    "priority: 2, 2",
    "action { action { action_id: $count_and_send } }, 1",
    "metadata: \"b\", 2",
    "controller_metadata: 7, 1"
  })
  void readIsFiltered(String filter, int priority) throws IOException {
    String table = "table_id: $ternaries ";
    rig.insert(entry(table + COUNT + "priority: 1 controller_metadata: 7"));
    rig.insert(
        entry(table + "action { action { action_id: $NoAction } } priority: 2 metadata: 'b'"));
    assertThat(rig.read(entry(table + filter)))
        .map(found -> found.getTableEntry().getPriority())
        .containsExactly(priority);
  }

  @Test
  void cookiesAreReadBackAlsoOfTheDefaultEntry() throws IOException {
    String cookies = "controller_metadata: 7 metadata: 'm' ";
    String byDefault = "table_id: $prefixes is_default_action: true ";
    rig.insert(entry(PREFIX + SEND + cookies));
    rig.modify(entry(byDefault + SEND + cookies));
    assertThat(rig.read(entry(PREFIX))).containsExactly(rig.entity(entry(PREFIX + SEND + cookies)));
    assertThat(rig.read(entry(byDefault)))
        .containsExactly(rig.entity(entry(byDefault + SEND + cookies)));
    rig.modify(entry(byDefault));
    assertThat(rig.read(entry(byDefault)))
        .containsExactly(rig.entity(entry(byDefault + SEND.replace("x03", "x09"))));
  }

  @Test
  void modifyKeepsTheActionAndTheCountThatItLeavesOut() throws IOException {
    String key = "table_id: $ternaries priority: 1 ";
    rig.insert(entry(key + COUNT));
    assertThat(rig.modify(entry(key + "counter_data { packet_count: 5 }"))).isEqualTo(Code.OK);
    assertThat(rig.modify("direct_counter_entry { " + entry(key) + " }")).isEqualTo(Code.OK);
    assertThat(rig.send("0401")).containsExactly("3:0401");
    assertThat(rig.read(entry(key + "counter_data {}")))
        .map(found -> found.getTableEntry().getCounterData().getPacketCount())
        .containsExactly(6L);
  }

  @Test
  void deleteLooksOnlyAtTheKey() throws IOException {
    String group = "packet_replication_engine_entry { multicast_group_entry { %s } }";
    rig.insert(entry(PREFIX + SEND));
    rig.insert(group.formatted("multicast_group_id: 1"));
    assertThat(
            rig.write(
                Update.Type.DELETE,
                entry(PREFIX + "idle_timeout_ns: 5"),
                group.formatted("multicast_group_id: 1 replicas { egress_port: 9999 }")))
        .containsOnly(Code.OK);
  }

  @Test
  void malformedUpdatesAreInvalid() throws IOException {
    assertThat(
            rig.write(
                Update.Type.INSERT,
                "",
                entry(PREFIX + SEND + "idle_timeout_ns: 5"),
                entry(PREFIX + SEND + "time_since_last_hit {}"),
                "packet_replication_engine_entry { multicast_group_entry { multicast_group_id: 1 "
                    + "replicas { egress_port: 1 } replicas { egress_port: 1 } } }"))
        .containsOnly(Code.INVALID_ARGUMENT);
  }

  @Test
  void writeUnderAnotherRoleIsNotFound() {
    WriteRequest request =
        WriteRequest.newBuilder().setDeviceId(1).setElectionId(Rig.ELECTION).setRoleId(3).build();
    assertThatThrownBy(() -> rig.stub.write(request)).hasMessageStartingWith("NOT_FOUND");
  }

  @ParameterizedTest
  @CsvSource({
    "packet { metadata { metadata_id: 7 value: \"a\" } }, PACKET_OUT, INVALID_ARGUMENT",
    "packet { metadata { metadata_id: 1 value: \"abc\" } }, PACKET_OUT, INVALID_ARGUMENT",
    "digest_ack { digest_id: 7 list_id: 1 }, DIGEST_LIST_ACK, INVALID_ARGUMENT",
    "other {}, OTHER, UNIMPLEMENTED",
    "'', OTHER, INVALID_ARGUMENT"
  })
  void streamErrorSaysWhichMessageItIsAbout(String text, StreamError.DetailsCase kind, Code code)
      throws Exception {
    StreamMessageRequest request = request(text);
    rig.primary.out.onNext(request);
    StreamError error = rig.primary.next().getError();
    assertThat(error.getDetailsCase()).isEqualTo(kind);
    assertThat(error.getCanonicalCode()).isEqualTo(code.getNumber());
    assertThat(error.getPacketOut().getPacketOut()).isEqualTo(request.getPacket());
    assertThat(error.getDigestListAck().getDigestListAck()).isEqualTo(request.getDigestAck());
  }

  @ParameterizedTest
  @CsvSource({
    "device_id: 2, FAILED_PRECONDITION",
    "device_id: 1 role { id: 3 }, FAILED_PRECONDITION",
    "device_id: 1 role { config { type_url: \"a\" } }, INVALID_ARGUMENT"
  })
  void streamEndsIfItsDeviceOrRoleChanges(String update, Status.Code code) throws Exception {
    rig.primary.out.onNext(request("arbitration { election_id { low: 5 } " + update + " }"));
    assertThat(rig.primary.end.get(20, TimeUnit.SECONDS).getCode()).isEqualTo(code);
  }

  /** P4Runtime 1.4 names a role, in field 3. */
  @Test
  void namedRoleIsNotTakenForTheDefault() throws Exception {
    StreamMessageRequest.Builder bid =
        request("arbitration { device_id: 1 election_id { low: 9 } }").toBuilder();
    UnknownFieldSet.Field name =
        UnknownFieldSet.Field.newBuilder().addLengthDelimited(ByteString.copyFromUtf8("a")).build();
    bid.getArbitrationBuilder()
        .getRoleBuilder()
        .setUnknownFields(UnknownFieldSet.newBuilder().addField(3, name).build());
    Rig.Client other = rig.new Client(Uint128.newBuilder().setLow(1).build());
    other.out.onNext(bid.build());
    assertThat(other.end.get(20, TimeUnit.SECONDS).getCode())
        .isEqualTo(Status.Code.FAILED_PRECONDITION);
  }

  @ParameterizedTest
  @CsvSource({
    "UNSPECIFIED, true, INVALID_ARGUMENT",
    "VERIFY_AND_SAVE, false, INVALID_ARGUMENT",
    "COMMIT, true, INVALID_ARGUMENT",
    "COMMIT, false, NOT_FOUND",
    "RECONCILE_AND_COMMIT, true, UNIMPLEMENTED"
  })
  void pipelineRequestIsRefused(Action action, boolean withConfig, String code) {
    assertThatThrownBy(() -> configure(action, withConfig)).hasMessageStartingWith(code);
  }

  @Test
  void savedPipelineTakesWritesAndRunsOnceItIsCommitted() throws IOException {
    configure(Action.VERIFY_AND_SAVE, true);
    rig.insert(entry(PREFIX + SEND));
    assertThat(rig.send("05a7")).containsExactly("9:05a7");
    configure(Action.COMMIT, false);
    assertThat(rig.send("05a7")).containsExactly("3:05a7");
    assertThatThrownBy(() -> configure(Action.COMMIT, false)).hasMessageStartingWith("NOT_FOUND");
  }
}
