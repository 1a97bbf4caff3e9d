package dev.weir.pipeline;

import com.google.common.math.IntMath;
import dev.weir.policy.Chip;
import dev.weir.policy.Internal;
import dev.weir.policy.Mtu;
import java.math.RoundingMode;

/**
 * A Tofino's unit of length. A policy's bytes become as many cells as full frames of that many
 * bytes would take, so that a threshold holds the same number of them as on any other target.
 */
public record Cells(Chip chip, Mtu mtu) {
  /**
   * The bytes that the buffer holds besides the frame as P4 sees it: its checksum and {@code
   * bridged_metadata_h}.
   */
  private static final int STORED_BESIDES = 21;

  /** At the default MTU. */
  public Cells(Chip chip) {
    this(chip, Mtu.DEFAULT);
  }

  /** The bytes of one cell. */
  public int size() {
    return chip == Chip.TOFINO1 ? 80 : 176;
  }

  /** The cells of the traffic manager's whole memory, as the SDE counts them. */
  @Internal
  public int capacity() {
    return (chip == Chip.TOFINO1 ? 280 : 384) * 1024;
  }

  /** The cells of a full frame. */
  @Internal
  public int frame() {
    return IntMath.divide(mtu.frameBytes() + STORED_BESIDES, size(), RoundingMode.CEILING);
  }

  @Internal
  public long of(double bytes) {
    return Math.round(exactly(bytes));
  }

  public long toBytes(long cells) {
    return Math.round((double) cells * mtu.frameBytes() / frame());
  }

  @Internal
  public double exactly(double bytes) {
    return bytes * frame() / mtu.frameBytes();
  }
}
