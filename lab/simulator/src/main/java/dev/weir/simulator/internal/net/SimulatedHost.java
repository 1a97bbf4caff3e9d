package dev.weir.simulator.internal.net;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.net.InetAddresses;
import dev.weir.policy.Host;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A host: a transmitter, and sockets that take frames by their destination port. */
public final class SimulatedHost {
  private static final int FIRST_PORT = 1024;
  private static final int PORTS = 65_536 - FIRST_PORT;

  /**
   * A released port number is reused only after this many others, so that a late segment does not
   * reach a new flow.
   */
  private static final int RESTING_PORTS = 4096;

  /** One end of a flow. */
  public interface Socket {
    void receive(Headers headers);

    /**
     * Called when a frame for this socket has been dropped. Only the measurements may make use of
     * that.
     */
    default void miss(Headers headers) {}
  }

  public final String name;
  public final EventLoop loop;
  public final Frame.Pool pool;
  public final Nic nic;
  public final long mac;
  public final int ip;

  public long receivedBytes;

  private final Headers headers = new Headers();
  private final Deque<Integer> released = new ArrayDeque<>();

  /** Ports begin at a place that the seed chooses, since ECMP hashes them. */
  private final int portOffset;

  private final List<@Nullable Socket> sockets = new ArrayList<>();

  public SimulatedHost(Host host, EventLoop loop, Frame.Pool pool, SplittableRandom random) {
    this.name = host.name();
    this.loop = loop;
    this.pool = pool;
    this.nic = new Nic(loop, random);
    this.mac = host.macOrDerived();
    this.ip = host.ipv4().map(address -> InetAddresses.coerceToInteger(address.ip())).orElse(0);
    this.portOffset = random.nextInt(PORTS);
  }

  /** A port number that is not in use. */
  public int reservePort() {
    if (released.size() > (sockets.size() < PORTS ? RESTING_PORTS : 0)) {
      return released.remove();
    }
    checkState(
        sockets.size() < PORTS,
        "a host has %s flows open, and no port number for more; the load is above what the network carries",
        PORTS);
    sockets.add(null);
    return FIRST_PORT + (portOffset + sockets.size() - 1) % PORTS;
  }

  public void release(int port) {
    sockets.set(slotOf(port), null);
    released.add(port);
  }

  public void bind(int port, Socket socket) {
    sockets.set(slotOf(port), socket);
  }

  public void receive(Frame frame) {
    receivedBytes += Headers.hostBytes(frame);
    Socket socket = socketFor(frame);
    if (socket != null) {
      socket.receive(headers);
    }
    frame.release();
  }

  /** A switch has dropped a frame for this host. */
  public void miss(Frame frame) {
    Socket socket = socketFor(frame);
    if (socket != null) {
      socket.miss(headers);
    }
  }

  private @Nullable Socket socketFor(Frame frame) {
    int port = headers.wrap(frame, ip);
    int slot = port == Headers.NO_PORT ? sockets.size() : slotOf(port);
    return slot < sockets.size() ? sockets.get(slot) : null;
  }

  private int slotOf(int port) {
    int slot = port - FIRST_PORT - portOffset;
    return slot >= 0 ? slot : Math.floorMod(slot, PORTS);
  }
}
