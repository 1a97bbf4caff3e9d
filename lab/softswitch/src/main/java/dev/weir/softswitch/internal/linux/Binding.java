package dev.weir.softswitch.internal.linux;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.LastErrorException;
import dev.weir.protocol.scheduler.LinkState;
import java.nio.ByteBuffer;

/**
 * Ties a packet socket to the interface of a name, and asks about that interface as netdevice(7)
 * describes. Any thread may call it.
 */
record Binding(int socket, String name) {
  static final int AF_PACKET = 17;
  static final int SOL_PACKET = 263;
  static final int ENODEV = 19;

  private static final int PACKET_ADD_MEMBERSHIP = 1;
  private static final short PACKET_MR_PROMISC = 1;
  private static final byte ETH_P_ALL = 3;
  private static final int SIOCGIFNAME = 0x8910;
  private static final int SIOCGIFFLAGS = 0x8913;
  private static final int SIOCGIFMTU = 0x8921;
  private static final int SIOCGIFINDEX = 0x8933;
  private static final int IFF_UP = 1;
  private static final int IFF_RUNNING = 0x40;

  /** The sizes of ifreq and sockaddr_ll, and offsets in them. */
  private static final int REQUEST_BYTES = 40;

  private static final int REQUEST_VALUE = 16;
  private static final int ADDRESS_BYTES = 20;
  private static final int ADDRESS_INDEX = 4;

  /** Binds the socket to whichever interface has the name. */
  void bind() {
    int index = ask(SIOCGIFINDEX, byName()).getInt(REQUEST_VALUE);
    byte[] membership = Libc.struct(16).putInt(index).putShort(PACKET_MR_PROMISC).array();
    Libc.setsockopt(socket, SOL_PACKET, PACKET_ADD_MEMBERSHIP, membership, membership.length);
    ByteBuffer address = Libc.struct(ADDRESS_BYTES).putShort((short) AF_PACKET);
    Libc.bind(socket, address.put((byte) 0).put(ETH_P_ALL).putInt(index).array(), ADDRESS_BYTES);
  }

  /** Linux unbinds a socket whose interface is deleted, so this binds it again if it can. */
  LinkState refresh() {
    try {
      if (boundIndex() <= 0) {
        bind();
      }
      int flags = ask(SIOCGIFFLAGS, present()).getShort(REQUEST_VALUE);
      if ((flags & IFF_UP) == 0) {
        return LinkState.LINK_STATE_SET_DOWN;
      }
      return (flags & IFF_RUNNING) == 0 ? LinkState.LINK_STATE_NO_CARRIER : LinkState.LINK_STATE_UP;
    } catch (LastErrorException e) {
      return e.getErrorCode() == ENODEV
          ? LinkState.LINK_STATE_MISSING
          : LinkState.LINK_STATE_NOT_OPEN;
    }
  }

  /** Zero if there is no such interface. */
  int mtu() {
    try {
      return ask(SIOCGIFMTU, present()).getInt(REQUEST_VALUE);
    } catch (LastErrorException e) {
      return 0;
    }
  }

  private int boundIndex() {
    ByteBuffer address = Libc.struct(ADDRESS_BYTES);
    Libc.getsockname(socket, address.array(), new int[] {ADDRESS_BYTES});
    return address.getInt(ADDRESS_INDEX);
  }

  /** A request about the bound interface, which may have been renamed. */
  private ByteBuffer present() {
    int index = boundIndex();
    return index <= 0
        ? byName()
        : ask(SIOCGIFNAME, Libc.struct(REQUEST_BYTES).putInt(REQUEST_VALUE, index));
  }

  private ByteBuffer byName() {
    byte[] text = name.getBytes(UTF_8);
    if (text.length >= REQUEST_VALUE) {
      throw new LastErrorException(ENODEV);
    }
    return Libc.struct(REQUEST_BYTES).put(text);
  }

  private ByteBuffer ask(int question, ByteBuffer request) {
    Libc.ioctl(socket, question, request.array());
    return request;
  }
}
