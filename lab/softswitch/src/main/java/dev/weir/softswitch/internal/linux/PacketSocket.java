package dev.weir.softswitch.internal.linux;

import com.google.common.math.IntMath;
import com.sun.jna.LastErrorException;
import com.sun.jna.Pointer;
import dev.weir.softswitch.Frame;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A Linux interface, read through a TPACKET_V2 ring as packet(7) describes it. TPACKET_V3 would
 * hold frames back until a block is full or a millisecond has passed.
 *
 * <p>The slots suit the MTU at the start. If that is raised, Linux puts the head of a larger frame
 * in its slot and the whole of it in the socket's own queue.
 */
public final class PacketSocket implements AutoCloseable {
  /** The arrival time of a frame that has not come. */
  public static final long NEVER = Long.MAX_VALUE;

  private static final int SOCK_RAW = 3;
  private static final int SO_ERROR = 4;
  private static final int SO_RCVBUF = 8;
  private static final int SO_RCVBUFFORCE = 33;
  private static final int PACKET_RX_RING = 5;
  private static final int PACKET_COPY_THRESH = 7;
  private static final int PACKET_VERSION = 10;
  private static final int TPACKET_V2 = 1;
  private static final int PACKET_OUTGOING = 4;
  private static final int READ_AND_WRITE = 3;
  private static final int MAP_SHARED = 1;
  private static final int EPERM = 1;

  /**
   * The status bits of a slot, and the offsets in its tpacket2_hdr and the sockaddr_ll after that.
   */
  private static final int USER = 1;

  private static final int COPIED = 2;
  private static final int CHECKSUM_NOT_READY = 8;
  private static final int VLAN_VALID = 16;
  private static final int LENGTH = 4;
  private static final int CAPTURED = 8;
  private static final int START = 12;
  private static final int SECONDS = 16;
  private static final int NANOS = 20;
  private static final int TAG = 24;
  private static final int TAG_TYPE = 26;
  private static final int PACKET_TYPE = 42;

  /** Ethernet's header and a tag, which an MTU does not count. */
  private static final int HEADER_BYTES = 18;

  private static final int ADDRESS_BYTES = 12;
  private static final int TAG_BYTES = 4;
  private static final int SLOT_OVERHEAD = 128;
  private static final int BLOCK_BYTES = 1 << 17;
  private static final int BLOCKS = 32;
  private static final VarHandle STATUS =
      MethodHandles.byteBufferViewVarHandle(int[].class, ByteOrder.nativeOrder());
  private static final VarHandle NETWORK_SHORT =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.BIG_ENDIAN);

  final int descriptor;
  public final SendBatch outgoing;
  final Binding binding;

  private final Consumer<String> warn;
  private final Pointer mapping;
  private final ByteBuffer ring;
  private final int slotBytes;
  private int slot;
  private byte[] large = new byte[0];
  private boolean warned;

  /** The largest MTU that the interface has been seen to have. */
  private int mtu;

  public PacketSocket(String name, Consumer<String> warn) throws IOException {
    this.warn = warn;
    int opened = -1;
    try {
      opened = Libc.socket(Binding.AF_PACKET, SOCK_RAW, 0);
      descriptor = opened;
      outgoing = new SendBatch(descriptor);
      binding = new Binding(descriptor, name);
      slotBytes = Math.min(BLOCK_BYTES, IntMath.ceilingPowerOfTwo(binding.mtu() + SLOT_OVERHEAD));
      int size = BLOCKS * BLOCK_BYTES;
      option(PACKET_VERSION, Libc.struct(4).putInt(TPACKET_V2));
      option(
          PACKET_RX_RING,
          Libc.struct(16)
              .putInt(BLOCK_BYTES)
              .putInt(BLOCKS)
              .putInt(slotBytes)
              .putInt(size / slotBytes));
      option(PACKET_COPY_THRESH, Libc.struct(4).putInt(1));
      reserve(size);
      mapping = Libc.mmap(0, size, READ_AND_WRITE, MAP_SHARED, descriptor, 0);
      ring = mapping.getByteBuffer(0, size).order(ByteOrder.nativeOrder());
      binding.bind();
    } catch (LastErrorException e) {
      Libc.close(opened);
      throw new IOException(
          switch (e.getErrorCode()) {
            case EPERM -> "using " + name + " needs root, or CAP_NET_RAW";
            case Binding.ENODEV -> "there is no interface " + name;
            default -> "cannot use " + name + ": " + e.getMessage();
          },
          e);
    }
  }

  /** When Linux took in the oldest waiting frame, in nanoseconds since 1970; or {@link #NEVER}. */
  public long oldestNanos() {
    if (((int) STATUS.getAcquire(ring, slot) & USER) == 0) {
      return NEVER;
    }
    return TimeUnit.SECONDS.toNanos(Integer.toUnsignedLong(ring.getInt(slot + SECONDS)))
        + ring.getInt(slot + NANOS);
  }

  /** Takes the oldest waiting frame, of which there must be one. Null if it is not for a switch. */
  public @Nullable Frame take(Frame.Pool pool) {
    int at = slot;
    Frame frame = copy(at, ring.getInt(at), pool);
    STATUS.setRelease(ring, at, 0);
    slot = (at + slotBytes) % ring.capacity();
    return frame;
  }

  /** Takes the error that an interface going down leaves, which would otherwise wake every poll. */
  void clearError() {
    Libc.getsockopt(
        descriptor, Libc.SOL_SOCKET, SO_ERROR, new byte[Integer.BYTES], new int[] {Integer.BYTES});
  }

  @Override
  public void close() {
    Libc.munmap(mapping, ring.capacity());
    Libc.close(descriptor);
  }

  private @Nullable Frame copy(int at, int status, Frame.Pool pool) {
    int length = ring.getInt(at + LENGTH);
    boolean whole = ring.getInt(at + CAPTURED) == length;
    // A frame in the socket's queue is read even if it will be dropped, or the queue would fall out
    // of step with the ring.
    boolean copied = (status & COPIED) != 0 && receiveLarge(length);
    if (ring.get(at + PACKET_TYPE) == PACKET_OUTGOING) {
      return null;
    }
    boolean unsegmented = !whole && exceedsMtu(length);
    if (!warned && (unsegmented || (status & CHECKSUM_NOT_READY) != 0)) {
      warned = true;
      warn.accept(
          binding.name()
              + ": the far end has offloads on, which breaks TCP; run `ethtool -K ITS_INTERFACE tx off` there");
    }
    if (unsegmented || !(whole || copied)) {
      return null;
    }
    // Linux takes a VLAN tag out of the frame, and reports it beside it.
    int tag = (status & VLAN_VALID) == 0 ? 0 : TAG_BYTES;
    ByteBuffer source = whole ? ring : ByteBuffer.wrap(large);
    int start = whole ? at + ring.getChar(at + START) : 0;
    int head = Math.min(length, ADDRESS_BYTES);
    Frame frame = pool.take(length + tag, length + tag);
    source
        .get(start, frame.bytes(), 0, head)
        .get(start + head, frame.bytes(), head + tag, length - head);
    if (tag > 0) {
      NETWORK_SHORT.set(frame.bytes(), head, ring.getShort(at + TAG_TYPE));
      NETWORK_SHORT.set(frame.bytes(), head + Short.BYTES, ring.getShort(at + TAG));
    }
    return frame;
  }

  private boolean receiveLarge(int length) {
    if (large.length < length) {
      large = new byte[length];
    }
    long got = Libc.recv(descriptor, large, length, Libc.MSG_DONTWAIT);
    // A first call may give only the error that an interface going down has left.
    return (got < 0 ? Libc.recv(descriptor, large, length, Libc.MSG_DONTWAIT) : got) == length;
  }

  /** Only a frame that its sender left to a NIC to split comes in above the MTU. */
  private boolean exceedsMtu(int length) {
    if (length > mtu + HEADER_BYTES) {
      mtu = Math.max(mtu, binding.mtu());
    }
    return length > mtu + HEADER_BYTES;
  }

  /** Sets the size of the socket's own queue. Without CAP_NET_ADMIN, Linux caps it. */
  private void reserve(int bytes) {
    try {
      Libc.setOption(descriptor, SO_RCVBUFFORCE, bytes);
    } catch (LastErrorException e) {
      Libc.setOption(descriptor, SO_RCVBUF, bytes);
    }
  }

  private void option(int option, ByteBuffer value) {
    Libc.setsockopt(descriptor, Binding.SOL_PACKET, option, value.array(), value.capacity());
  }
}
