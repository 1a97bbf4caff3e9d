package dev.weir.softswitch;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.TextFormat;
import com.google.rpc.Code;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import p4.v1.P4DataOuterClass.P4Data;
import p4.v1.P4RuntimeOuterClass.DigestList;
import p4.v1.P4RuntimeOuterClass.DigestListAck;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;

/**
 * Digests, by section 9.8 of P4Runtime. The stream keeps order, so a list that is due comes next.
 */
class DigestTest {
  private static final String ENTRY = "digest_entry { digest_id: $seen_t config { %s } }";

  @AutoClose private Rig rig;

  @BeforeEach
  void start() throws Exception {
    rig = new Rig("externs");
  }

  @Test
  void messageHasTheDeclaredStructureOnceItIsEnabled() throws Exception {
    rig.send("050100");
    assertThat(rig.modify(ENTRY.formatted(""))).isEqualTo(Code.NOT_FOUND);
    rig.insert(ENTRY.formatted("max_list_size: 1"));
    assertThat(rig.read("digest_entry {}"))
        .containsExactly(rig.entity(ENTRY.formatted("max_list_size: 1")));
    rig.send("0502fe");
    assertThat(rig.primary.next().getDigest().getDataList())
        .containsExactly(
            TextFormat.parse(
                "struct { members { bitstring: '\\2' } members { bitstring: '\\376' } members { bitstring: '\\2' }"
                    + " members { error: 'NoError' } members { enum: 'EVEN' } }",
                P4Data.class));
  }

  @Test
  void listLeavesWhenItIsFullOrOld() throws Exception {
    rig.insert(ENTRY.formatted("max_list_size: 2 max_timeout_ns: 1000"));
    send(1, 1, 2, 3);
    assertThat(keys(rig.primary.next().getDigest())).containsExactly(1, 2);
    rig.pass(Duration.ofNanos(1000));
    send(4, 5);
    assertThat(keys(rig.primary.next().getDigest())).containsExactly(3);
  }

  @Test
  void messageIsNotRepeatedUntilItIsAcknowledgedOrHasTimedOut() throws Exception {
    rig.insert(ENTRY.formatted("ack_timeout_ns: 1000"));
    send(1, 1, 2);
    DigestList first = rig.primary.next().getDigest();
    assertThat(keys(rig.primary.next().getDigest())).containsExactly(2);

    acknowledge(first.getDigestId(), first.getListId());
    // The answer to a bad acknowledgement shows that the good one has been taken.
    acknowledge(1, 1);
    assertThat(rig.primary.next().getError().getCanonicalCode())
        .isEqualTo(Code.INVALID_ARGUMENT_VALUE);
    send(2, 1);
    assertThat(keys(rig.primary.next().getDigest())).containsExactly(1);

    rig.pass(Duration.ofNanos(1000));
    send(2);
    assertThat(keys(rig.primary.next().getDigest())).containsExactly(2);
  }

  @Test
  void newPipelineDiscardsWhatWasWaiting() throws Exception {
    rig.insert(ENTRY.formatted("max_timeout_ns: 1000"));
    send(1);
    rig.push(Rig.resource("externs.json"));
    rig.pass(Duration.ofSeconds(1));
    rig.insert(ENTRY.formatted(""));
    send(2);
    assertThat(keys(rig.primary.next().getDigest())).containsExactly(2);
  }

  @Test
  void digestOfATupleIsFoundUnderItsNumber() throws Exception {
    rig.insert("digest_entry { digest_id: $digest_0 config {} }");
    rig.send("060700");
    assertThat(rig.primary.next().getDigest().getData(0).getTuple().getMembersList())
        .containsExactly(TextFormat.parse("bitstring: '\\7'", P4Data.class));
  }

  private void send(int... keys) {
    IntStream.of(keys).forEach(key -> rig.send("05%02x00".formatted(key)));
  }

  private void acknowledge(int digest, long list) {
    rig.primary.out.onNext(
        StreamMessageRequest.newBuilder()
            .setDigestAck(DigestListAck.newBuilder().setDigestId(digest).setListId(list))
            .build());
  }

  private static List<Integer> keys(DigestList list) {
    return list.getDataList().stream()
        .map(data -> (int) data.getStruct().getMembers(0).getBitstring().byteAt(0))
        .toList();
  }
}
