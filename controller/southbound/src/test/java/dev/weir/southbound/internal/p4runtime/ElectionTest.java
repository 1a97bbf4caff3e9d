package dev.weir.southbound.internal.p4runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.rpc.Code;
import dev.weir.southbound.Access;
import io.grpc.InsecureChannelCredentials;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import p4.v1.P4RuntimeOuterClass.MasterArbitrationUpdate;
import p4.v1.P4RuntimeOuterClass.Uint128;

/** The notices are those of P4Runtime's specification, unless a test names BMv2. */
class ElectionTest {
  private static final int MARK = 0xabcd;

  private record Term(long epoch, long revision, boolean holds) implements Access.Tenure {}

  private static Election lone(int lowestId) {
    return new Election(
        new Access(InsecureChannelCredentials.create(), Optional.empty(), MARK), lowestId);
  }

  private static Election member(long revision) {
    return new Election(
        new Access(InsecureChannelCredentials.create(), Optional.of(new Term(5, revision, true))),
        0);
  }

  private static Uint128 id(long high, long low) {
    return Uint128.newBuilder().setHigh(high).setLow(low).build();
  }

  private static Election.Step tell(Election election, Code code, Uint128 highest) {
    MasterArbitrationUpdate.Builder notice =
        MasterArbitrationUpdate.newBuilder().setElectionId(highest);
    notice.getStatusBuilder().setCode(code.getNumber());
    return election.hear(notice.build());
  }

  @Test
  void loneControllerBidsOnlyWhenTheRivalHasGone() {
    Election election = lone(0);
    assertThat(tell(election, Code.ALREADY_EXISTS, id(1, 0))).isEqualTo(Election.Step.STAND_BY);
    assertThat(election.id()).isEqualTo(id(0, 0));
    assertThat(tell(election, Code.NOT_FOUND, id(1, 0))).isEqualTo(Election.Step.BID);
    assertThat(election.id()).isEqualTo(id(1, 0x1_0000abcdL));
    assertThat(tell(election, Code.OK, election.id())).isEqualTo(Election.Step.LEAD);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void entryIdIsLeftFreeForTheNextToJoin(int lowestId) {
    Election election = lone(lowestId);
    assertThat(election.id()).isEqualTo(id(0, lowestId));
    assertThat(tell(election, Code.OK, id(0, lowestId))).isEqualTo(Election.Step.BID);
    // A notice that crosses the bid says nothing of the new id.
    assertThat(tell(election, Code.OK, id(0, lowestId))).isEqualTo(Election.Step.STAND_BY);
    assertThat(tell(election, Code.OK, id(0, 0x1_0000abcdL))).isEqualTo(Election.Step.LEAD);
  }

  @Test
  void streamDeposesAnEarlierOneOfItsOwnAndNotALaterOne() {
    for (Supplier<Election> same : List.<Supplier<Election>>of(() -> lone(0), () -> member(7))) {
      Election first = same.get();
      tell(first, Code.OK, first.id());
      Election second = same.get();
      assertThat(second.id()).isNotEqualTo(first.id());
      assertThat(tell(second, Code.ALREADY_EXISTS, first.id())).isEqualTo(Election.Step.BID);
      assertThat(second.id().getLow()).isGreaterThan(first.id().getLow());
      assertThat(tell(first, Code.ALREADY_EXISTS, second.id())).isEqualTo(Election.Step.STAND_BY);
    }
  }

  @Test
  void memberStaysDeposedThoughBmv2PromotesItWhenItsSuccessorLeaves() {
    Election old = member(7);
    tell(old, Code.OK, old.id());
    assertThat(tell(old, Code.OK, old.id())).isEqualTo(Election.Step.LEAD);
    assertThat(tell(old, Code.ALREADY_EXISTS, member(8).id())).isEqualTo(Election.Step.STAND_BY);
    assertThat(tell(old, Code.OK, old.id())).isEqualTo(Election.Step.STAND_BY);
  }

  @Test
  void nothingOutbidsTheHighestIdThereIs() {
    assertThat(tell(lone(0), Code.NOT_FOUND, id(-1, -1))).isEqualTo(Election.Step.STAND_BY);
  }
}
