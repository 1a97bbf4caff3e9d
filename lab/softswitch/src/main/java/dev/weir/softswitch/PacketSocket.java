package dev.weir.softswitch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.math.IntMath;
import com.sun.jna.LastErrorException;
import com.sun.jna.Pointer;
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
 */
final class PacketSocket implements AutoCloseable {
  /** The arrival time of a frame that has not come. */
  static final long NEVER = Long.MAX_VALUE;

  private static final int AF_PACKET = 17;
  private static final int SOCK_RAW = 3;
  private static final int SOL_PACKET = 263;
  private static final int PACKET_ADD_MEMBERSHIP = 1;
  private static final int PACKET_MR_PROMISC = 1;
  private static final int PACKET_RX_RING = 5;
  private static final int PACKET_VERSION = 10;
  private static final int TPACKET_V2 = 1;
  private static final int PACKET_OUTGOING = 4;
  private static final short ETH_P_ALL = 3;
  private static final int SIOCGIFMTU = 0x8921;
  private static final int SIOCGIFINDEX = 0x8933;
  private static final int READ_AND_WRITE = 3;
  private static final int MAP_SHARED = 1;
  private static final int EPERM = 1;
  private static final int ENODEV = 19;

  /**
   * The status bits of a slot, and the offsets in its tpacket2_hdr and the sockaddr_ll after that.
   */
  private static final int USER = 1;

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

  private static final int NAME_BYTES = 16;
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
  final SendBatch outgoing;

  private final String name;
  private final Consumer<String> warn;
  private final Pointer mapping;
  private final ByteBuffer ring;
  private final int slotBytes;
  private int slot;
  private boolean warned;

  PacketSocket(String name, Consumer<String> warn) throws IOException {
    this.name = name;
    this.warn = warn;
    int opened = -1;
    try {
      opened = Libc.socket(AF_PACKET, SOCK_RAW, 0);
      descriptor = opened;
      outgoing = new SendBatch(descriptor);
      int index = query(SIOCGIFINDEX);
      slotBytes =
          Math.min(BLOCK_BYTES, IntMath.ceilingPowerOfTwo(query(SIOCGIFMTU) + SLOT_OVERHEAD));
      int size = BLOCKS * BLOCK_BYTES;
      option(PACKET_VERSION, Libc.struct(4).putInt(TPACKET_V2));
      option(
          PACKET_RX_RING,
          Libc.struct(16)
              .putInt(BLOCK_BYTES)
              .putInt(BLOCKS)
              .putInt(slotBytes)
              .putInt(size / slotBytes));
      option(
          PACKET_ADD_MEMBERSHIP, Libc.struct(16).putInt(index).putShort((short) PACKET_MR_PROMISC));
      mapping = Libc.mmap(0, size, READ_AND_WRITE, MAP_SHARED, descriptor, 0);
      ring = mapping.getByteBuffer(0, size).order(ByteOrder.nativeOrder());
      byte[] address =
          Libc.struct(20)
              .putShort((short) AF_PACKET)
              .put((byte) 0)
              .put((byte) ETH_P_ALL)
              .putInt(index)
              .array();
      Libc.bind(descriptor, address, address.length);
    } catch (LastErrorException e) {
      Libc.close(opened);
      throw new IOException(
          switch (e.getErrorCode()) {
            case EPERM -> "using " + name + " needs root, or CAP_NET_RAW";
            case ENODEV -> "there is no interface " + name;
            default -> "cannot use " + name + ": " + e.getMessage();
          },
          e);
    }
  }

  /** When Linux took in the oldest waiting frame, in nanoseconds since 1970; or {@link #NEVER}. */
  long oldestNanos() {
    if (((int) STATUS.getAcquire(ring, slot) & USER) == 0) {
      return NEVER;
    }
    return TimeUnit.SECONDS.toNanos(Integer.toUnsignedLong(ring.getInt(slot + SECONDS)))
        + ring.getInt(slot + NANOS);
  }

  /** Takes the oldest waiting frame, of which there must be one. Null if it is not for a switch. */
  @Nullable Frame take(Frame.Pool pool) {
    int at = slot;
    Frame frame =
        ring.get(at + PACKET_TYPE) == PACKET_OUTGOING ? null : copy(at, ring.getInt(at), pool);
    STATUS.setRelease(ring, at, 0);
    slot = (at + slotBytes) % ring.capacity();
    return frame;
  }

  /** Takes the error that an interface going down leaves, which would otherwise wake every poll. */
  void clearError() {
    Libc.recv(descriptor, 0, 0, Libc.MSG_DONTWAIT);
  }

  @Override
  public void close() {
    Libc.munmap(mapping, ring.capacity());
    Libc.close(descriptor);
  }

  private @Nullable Frame copy(int at, int status, Frame.Pool pool) {
    int length = ring.getInt(at + LENGTH);
    boolean whole = ring.getInt(at + CAPTURED) == length;
    if (!warned && (!whole || (status & CHECKSUM_NOT_READY) != 0)) {
      warned = true;
      warn.accept(
          name
              + ": the far end has offloads on, which breaks TCP; run `ethtool -K ITS_INTERFACE tx off` there");
    }
    if (!whole) {
      return null;
    }
    // Linux takes a VLAN tag out of the frame, and reports it beside it.
    int tag = (status & VLAN_VALID) == 0 ? 0 : TAG_BYTES;
    int start = at + ring.getChar(at + START);
    int head = Math.min(length, ADDRESS_BYTES);
    Frame frame = pool.take(length + tag, length + tag);
    ring.get(start, frame.bytes(), 0, head)
        .get(start + head, frame.bytes(), head + tag, length - head);
    if (tag > 0) {
      NETWORK_SHORT.set(frame.bytes(), head, ring.getShort(at + TAG_TYPE));
      NETWORK_SHORT.set(frame.bytes(), head + Short.BYTES, ring.getShort(at + TAG));
    }
    return frame;
  }

  private int query(int request) {
    byte[] text = name.getBytes(UTF_8);
    if (text.length >= NAME_BYTES) {
      throw new LastErrorException(ENODEV);
    }
    ByteBuffer query = Libc.struct(40).put(text);
    Libc.ioctl(descriptor, request, query.array());
    return query.getInt(NAME_BYTES);
  }

  private void option(int option, ByteBuffer value) {
    Libc.setsockopt(descriptor, SOL_PACKET, option, value.array(), value.capacity());
  }
}
