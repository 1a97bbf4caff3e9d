package dev.weir.southbound.internal.p4runtime;

import com.google.common.primitives.Longs;
import com.google.rpc.Code;
import dev.weir.southbound.Access;
import java.math.BigInteger;
import java.util.Optional;
import p4.v1.P4RuntimeOuterClass.MasterArbitrationUpdate;
import p4.v1.P4RuntimeOuterClass.Uint128;

/**
 * One stream's part in P4Runtime's arbitration. It does no I/O, and is for one thread at a time.
 *
 * <p>An id is a rank of 96 bits and a tail of 32. A lone controller bids the rank above the highest
 * that the switch has seen, with its mark for a tail. A member's rank is its tenure, and its tail
 * counts up. So each knows its own ids, and can depose a stream of its own whose end the switch has
 * not heard of. A stream never changes to an id that another has, because BMv2 does not survive
 * that.
 *
 * <p>A stream joins with an entry id that deposes no rival, and never stays primary with that id,
 * since the next stream to join will need it.
 */
public final class Election {
  private static final int TAIL_BITS = Integer.SIZE;
  private static final int ID_BITS = 2 * Long.SIZE;

  /** What to do about a notice from the switch. */
  public enum Step {
    /** Send {@link #id}, which is new. */
    BID,
    LEAD,
    STAND_BY
  }

  private final Access access;
  private final Optional<BigInteger> tenure;
  private final BigInteger mark;
  private final BigInteger entry;
  private BigInteger id;
  private boolean superseded;

  /**
   * {@code lowestId} is the lowest election id that the switch accepts; 0 means that a stream may
   * have none.
   */
  public Election(Access access, int lowestId) {
    this.access = access;
    tenure = access.tenure().map(term -> number(term.epoch(), term.revision()));
    mark = BigInteger.valueOf(Integer.toUnsignedLong(access.mark()));
    entry = tenure.map(rank -> rank.shiftLeft(TAIL_BITS)).orElse(BigInteger.valueOf(lowestId));
    id = entry;
  }

  /** The stream's election id, or the default instance if it has none. */
  public Uint128 id() {
    return Uint128.newBuilder()
        .setHigh(id.shiftRight(Long.SIZE).longValue())
        .setLow(id.longValue())
        .build();
  }

  public Step hear(MasterArbitrationUpdate notice) {
    int code = notice.getStatus().getCode();
    BigInteger highest = number(notice.getElectionId().getHigh(), notice.getElectionId().getLow());
    BigInteger rank = highest.shiftRight(TAIL_BITS);
    // BMv2 forgets an id when its stream ends, and would make a superseded member primary again
    // once its successor has gone.
    superseded |= tenure.filter(own -> rank.compareTo(own) > 0).isPresent();
    boolean vacant = code == Code.OK_VALUE || code == Code.NOT_FOUND_VALUE;
    if (superseded) {
      if (vacant) {
        access.tenure().ifPresent(term -> term.outranked(rank.shiftRight(Long.SIZE).longValue()));
      }
      return Step.STAND_BY;
    }
    boolean hasBid = !id.equals(entry);
    if (code == Code.OK_VALUE && hasBid && highest.equals(id)) {
      return Step.LEAD;
    }
    boolean own = tenure.isPresent() || highest.intValue() == mark.intValue();
    BigInteger bid =
        tenure.isPresent()
            ? highest.max(entry).add(BigInteger.ONE)
            : rank.add(BigInteger.ONE).shiftLeft(TAIL_BITS).or(mark);
    // A stream deposes another of the same controller only when it joins, so that two cannot keep
    // deposing each other.
    if ((vacant || (own && !hasBid)) && bid.compareTo(id) > 0 && bid.bitLength() <= ID_BITS) {
      id = bid;
      return Step.BID;
    }
    return Step.STAND_BY;
  }

  private static BigInteger number(long high, long low) {
    return new BigInteger(1, Longs.toByteArray(high))
        .shiftLeft(Long.SIZE)
        .or(new BigInteger(1, Longs.toByteArray(low)));
  }
}
