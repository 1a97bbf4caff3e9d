package dev.weir.pipeline;

import com.google.common.math.IntMath;
import dev.weir.policy.Bytes;
import dev.weir.policy.Chip;
import java.math.RoundingMode;

/**
 * A Tofino's unit of length. A policy's bytes become as many cells as full frames of that many
 * bytes would take, so that a threshold holds the same number of them as on any other target.
 */
public record Cells(Chip chip) {
  /** What the buffer holds besides the frame as P4 sees it: its checksum and {@code ticket_h}. */
  private static final int STORED_BESIDES = 21;

  /** The bytes of one cell. */
  public int size() {
    return chip == Chip.TOFINO1 ? 80 : 176;
  }

  /** The cells of a full frame. */
  int frame() {
    return IntMath.divide(Bytes.FRAME + STORED_BESIDES, size(), RoundingMode.CEILING);
  }

  long of(double bytes) {
    return Math.round(exactly(bytes));
  }

  public long toBytes(long cells) {
    return Math.round((double) cells * Bytes.FRAME / frame());
  }

  double exactly(double bytes) {
    return bytes * frame() / Bytes.FRAME;
  }
}
