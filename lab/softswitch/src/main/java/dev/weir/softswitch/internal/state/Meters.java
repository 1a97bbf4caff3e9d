package dev.weir.softswitch.internal.state;

import dev.weir.softswitch.internal.program.Packet;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One {@code meter} or {@code direct_meter} of a program. Where none is set, packets are green. */
public final class Meters {
  /** Empty for a direct meter, whose cells are in its table's rows. */
  public final @Nullable Meter[] cells;

  private final boolean countsBytes;
  private final LongSupplier clockNanos;

  Meters(int size, boolean countsBytes, LongSupplier clockNanos) {
    this.cells = new Meter[size];
    this.countsBytes = countsBytes;
    this.clockNanos = clockNanos;
  }

  public long markAt(long index, Packet packet, long otherwise) {
    return index >= 0 && index < cells.length ? mark(cells[(int) index], packet) : otherwise;
  }

  public long markRow(Table.Row row, Packet packet) {
    return mark(row.meter, packet);
  }

  private long mark(@Nullable Meter meter, Packet packet) {
    return meter == null
        ? Meter.GREEN
        : meter.mark(clockNanos.getAsLong(), countsBytes ? packet.ingressLength : 1);
  }
}
