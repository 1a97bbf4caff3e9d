package dev.weir.simulator.internal.transport;

import com.google.common.primitives.Longs;
import dev.weir.simulator.internal.net.LongQueue;

/**
 * Which of a TCP sender's segments are in flight, delivered or lost. As in RFC 6675, a segment is
 * lost once three that were sent after it have arrived; that finds lost retransmissions too.
 */
final class Scoreboard {
  static final long NONE = -1;

  private static final long IN_FLIGHT = 0;
  private static final long LOST = 1;
  private static final long DELIVERED = 2;

  /**
   * Each segment has these cells: its state, the time and the number of its last transmission, and
   * a hint for skipping delivered segments.
   */
  private static final int STATE = 0;

  private static final int SENT_AT = 1;
  private static final int TRANSMISSION = 2;
  private static final int DELIVERED_UP_TO = 3;
  private static final int CELLS = 4;

  private final LongQueue transmissions = new LongQueue();
  private final LongQueue lost = new LongQueue();

  /** The three latest transmissions known to have arrived, the latest first. */
  private final long[] arrived = {NONE, NONE, NONE};

  private long[] cells = new long[16 * CELLS];
  private long oldest;
  private long next;
  private int inFlight;
  private long delivered;
  private long sampleSentAt = NONE;

  /** The first segment that has not been acknowledged in order. */
  long oldest() {
    return oldest;
  }

  /** The first segment that has never been sent. */
  long next() {
    return next;
  }

  int inFlight() {
    return inFlight;
  }

  /** How many segments are known to have arrived. */
  long delivered() {
    return delivered;
  }

  /** The segment to send again; NONE if none is lost. */
  long nextLost() {
    while (!lost.isEmpty() && (lost.peek() < oldest || cells[at(lost.peek(), STATE)] != LOST)) {
      lost.remove();
    }
    return lost.isEmpty() ? NONE : lost.peek();
  }

  /** Records the sending of {@link #next} or of {@link #nextLost}. */
  void sent(long segment, long nowNanos) {
    boolean fresh = segment == next;
    if (fresh && (++next - oldest) * CELLS > cells.length) {
      cells = Longs.concat(cells, cells);
    }
    cells[at(segment, STATE)] = IN_FLIGHT;
    // Karn's rule: the ACK of a segment that went twice says nothing of the round trip.
    cells[at(segment, SENT_AT)] = fresh ? nowNanos : NONE;
    cells[at(segment, TRANSMISSION)] = transmissions.added();
    transmissions.add(segment);
    inFlight++;
  }

  void acknowledge(long end) {
    select(oldest, end);
    oldest = Math.max(oldest, Math.min(end, next));
  }

  /** Takes in one SACK block. */
  void select(long first, long end) {
    long from = Math.max(first, oldest);
    long to = Math.min(end, next);
    for (long segment = from; segment < to; segment = cells[at(segment, DELIVERED_UP_TO)]) {
      if (cells[at(segment, STATE)] != DELIVERED) {
        deliver(segment);
      }
    }
    if (from < to) {
      cells[at(from, DELIVERED_UP_TO)] = Math.max(to, cells[at(from, DELIVERED_UP_TO)]);
    }
  }

  /** When the latest segment to be delivered since the last call was sent; NONE if not known. */
  long takeSample() {
    long sentAt = sampleSentAt;
    sampleSentAt = NONE;
    return sentAt;
  }

  /** Whether the last ACK has shown a new loss. */
  boolean detectLoss() {
    return giveUpBefore(arrived[2]);
  }

  /** Marks everything in flight as lost. */
  void timeOut() {
    giveUpBefore(transmissions.added());
  }

  private boolean giveUpBefore(long transmission) {
    boolean found = false;
    while (transmissions.removed() < transmission) {
      long number = transmissions.removed();
      long segment = transmissions.remove();
      if (segment >= oldest
          && cells[at(segment, STATE)] == IN_FLIGHT
          && cells[at(segment, TRANSMISSION)] == number) {
        cells[at(segment, STATE)] = LOST;
        lost.add(segment);
        inFlight--;
        found = true;
      }
    }
    return found;
  }

  private void deliver(long segment) {
    inFlight -= cells[at(segment, STATE)] == IN_FLIGHT ? 1 : 0;
    delivered++;
    cells[at(segment, STATE)] = DELIVERED;
    cells[at(segment, DELIVERED_UP_TO)] = segment + 1;
    sampleSentAt = Math.max(sampleSentAt, cells[at(segment, SENT_AT)]);
    long number = cells[at(segment, TRANSMISSION)];
    for (int i = 0; i < arrived.length; i++) {
      long other = arrived[i];
      arrived[i] = Math.max(other, number);
      number = Math.min(other, number);
    }
  }

  private int at(long segment, int cell) {
    return ((int) segment * CELLS + cell) & (cells.length - 1);
  }
}
