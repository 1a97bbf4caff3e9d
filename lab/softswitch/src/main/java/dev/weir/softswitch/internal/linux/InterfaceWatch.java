package dev.weir.softswitch.internal.linux;

import dev.weir.protocol.scheduler.Interface;
import dev.weir.protocol.scheduler.LinkState;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * Follows one port's interface, and warns of what happens to it. Only one thread at a time may use
 * it.
 */
public final class InterfaceWatch {
  private static final Duration WINDOW = Duration.ofSeconds(1);

  /**
   * A link is slower than its port if the port waits for it for more than this part of the time.
   */
  private static final double MAX_WAITING = 0.1;

  private final PacketSocket socket;
  private final Consumer<String> warn;
  private volatile Interface seen;
  private long windowBeganNanos = System.nanoTime();
  private long waitedNanos;
  private int warnedOfMtu;

  public InterfaceWatch(int port, PacketSocket socket, Consumer<String> warn) {
    this.socket = socket;
    this.warn = warn;
    seen =
        Interface.newBuilder()
            .setPort(port)
            .setName(socket.binding.name())
            .setState(socket.binding.refresh())
            .build();
  }

  public Interface seen() {
    return seen;
  }

  public void look() {
    Interface before = seen;
    Interface.Builder now = before.toBuilder().setState(socket.binding.refresh());
    long elapsed = System.nanoTime() - windowBeganNanos;
    if (elapsed >= WINDOW.toNanos()) {
      long waited = socket.outgoing.limit.waitedNanos();
      now.setSlow(waited - waitedNanos > MAX_WAITING * elapsed);
      waitedNanos = waited;
      windowBeganNanos += elapsed;
    }
    seen = now.build();
    if (now.getState() == LinkState.LINK_STATE_MISSING && before.getState() != now.getState()) {
      warn.accept(now.getName() + " is gone; port " + now.getPort() + " is down until it is back");
    }
    int mtu = socket.outgoing.refusedLargeFrame.getAndSet(false) ? socket.binding.mtu() : 0;
    if (mtu != 0 && mtu != warnedOfMtu) {
      warnedOfMtu = mtu;
      warn.accept(
          now.getName()
              + ": frames are too large for its MTU of "
              + mtu
              + ", and are lost; raise it at both ends with `ip link set`");
    }
  }
}
