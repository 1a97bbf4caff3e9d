package dev.weir.softswitch.internal.linux;

import java.nio.ByteBuffer;
import java.util.List;

/** Puts the forwarding thread to sleep until a time, a frame, or a call from another thread. */
public final class Poller implements AutoCloseable {
  private static final int NONBLOCKING = 0x800;
  private static final short POLLIN = 1;
  private static final short POLLOUT = 4;
  private static final short POLLERR = 8;

  /** The sizes of timespec and pollfd, and offsets in them. */
  private static final int TIME_BYTES = 16;

  private static final int TIME_NANOS = 8;
  private static final int ENTRY_BYTES = 8;
  private static final int WANTED = 4;
  private static final int RETURNED = 6;

  private final List<PacketSocket> sockets;
  private final int wakeup = Libc.eventfd(0, NONBLOCKING);
  private final byte[] one = Libc.struct(Long.BYTES).putLong(1).array();
  private final byte[] drained = new byte[Long.BYTES];

  /** The timeout, an entry for each socket, and one for the wakeup. */
  private final ByteBuffer memory;

  private final long address;

  public Poller(List<PacketSocket> sockets) {
    this.sockets = sockets;
    memory = Libc.memory(entry(sockets.size() + 1));
    address = Libc.address(memory);
    for (int i = 0; i <= sockets.size(); i++) {
      memory.putInt(entry(i), i < sockets.size() ? sockets.get(i).descriptor : wakeup);
      memory.putShort(entry(i) + WANTED, POLLIN);
    }
  }

  /** Sets whether room to send on a socket ends {@link #await} too. */
  public void wantRoom(int socket, boolean wanted) {
    memory.putShort(entry(socket) + WANTED, wanted ? POLLIN | POLLOUT : POLLIN);
  }

  /** Sleeps for this time, which is less than a second. Frames and wakeups do not end it. */
  public void nap(long nanos) {
    memory.putLong(TIME_NANOS, nanos);
    Libc.ppoll(0, 0, address, 0);
  }

  /** Sleeps, for less than a second, until a frame or {@link #wake} comes. */
  public void await(long nanos) {
    memory.putLong(TIME_NANOS, nanos);
    if (Libc.ppoll(address + entry(0), sockets.size() + 1L, address, 0) <= 0) {
      return;
    }
    for (int i = 0; i < sockets.size(); i++) {
      if ((memory.getShort(entry(i) + RETURNED) & POLLERR) != 0) {
        sockets.get(i).clearError();
      }
    }
    if (memory.getShort(entry(sockets.size()) + RETURNED) != 0) {
      Libc.read(wakeup, drained, drained.length);
    }
  }

  public void wake() {
    Libc.write(wakeup, one, one.length);
  }

  @Override
  public void close() {
    Libc.close(wakeup);
  }

  private static int entry(int index) {
    return TIME_BYTES + index * ENTRY_BYTES;
  }
}
