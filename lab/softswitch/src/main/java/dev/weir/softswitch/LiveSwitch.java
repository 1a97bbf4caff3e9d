package dev.weir.softswitch;

import com.google.common.primitives.Ints;
import com.google.common.util.concurrent.Uninterruptibles;
import com.sun.jna.Platform;
import dev.weir.protocol.scheduler.GetHealthResponse;
import dev.weir.softswitch.internal.linux.InterfaceWatch;
import dev.weir.softswitch.internal.linux.PacketSocket;
import dev.weir.softswitch.internal.linux.Poller;
import dev.weir.softswitch.internal.linux.SendBatch;
import dev.weir.softswitch.internal.linux.TimerSlack;
import dev.weir.softswitch.internal.linux.WallClock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The embedded switch on Linux interfaces, with its clock in step with the wall clock.
 *
 * <p>A frame joins its queue at the time that Linux stamped on it, in order with other ports'
 * frames and with the departures. So a switch that wakes late, or takes frames in batches, sees no
 * burst that was not on the wire, and its ports lose no time.
 */
public final class LiveSwitch implements AutoCloseable {
  /** How many frames are taken in before the output is sent and a controller may have its turn. */
  private static final int BATCH = 64;

  /** Waking costs more than forwarding a frame, so a busy port's frames leave in ticks. */
  private static final long TICK_NANOS = 100_000;

  /** The longest sleep, which is how soon an interrupt is noticed. */
  private static final long MAX_NANOS = 100_000_000;

  /** The forwarding thread is taken to be stuck once it has been away for this long. */
  private static final Duration STALL_TIME = Duration.ofSeconds(3);

  private static final Duration WATCH_INTERVAL = Duration.ofMillis(250);
  private static final int NONE = -1;

  private final EventLoop loop = new EventLoop();
  private final Frame.Pool pool = new Frame.Pool();
  private final WallClock clock = new WallClock();
  private final @Nullable SendBatch[] byPort = new SendBatch[SoftSwitch.PORTS];
  private final int[] ports;
  private final PacketSocket[] sockets;
  private final Poller poller;
  private final SoftSwitch device;
  private final List<InterfaceWatch> watches = new ArrayList<>();
  private final Consumer<String> warn;

  /** When the forwarding thread last began a turn. */
  private volatile long turnedAtNanos;

  /** The thread that forwards. It sends in batches; any other sends at once. */
  private volatile @Nullable Thread driver;

  /**
   * Whether a paused port is resuming. It then sends frame by frame, so that it can pause again in
   * time.
   */
  private boolean resuming;

  /** When a port is next due to send, as {@link #forward} left it. */
  private long dueNanos;

  /**
   * Opens the interfaces, by port number.
   *
   * @param warn is told of what is wrong with an interface's set-up
   */
  public LiveSwitch(
      SoftSwitch.Options options, Map<Integer, String> interfaces, Consumer<String> warn)
      throws IOException {
    if (!Platform.isLinux() || !Platform.is64Bit()) {
      throw new IOException("the embedded switch can use real interfaces on 64-bit Linux only");
    }
    this.warn = warn;
    device = new SoftSwitch(loop, options, this::transmit);
    ports = Ints.toArray(interfaces.keySet());
    List<PacketSocket> opened = new ArrayList<>();
    try {
      for (Map.Entry<Integer, String> port : interfaces.entrySet()) {
        PacketSocket socket = new PacketSocket(port.getValue(), warn);
        opened.add(socket);
        watches.add(new InterfaceWatch(port.getKey(), socket, warn));
        byPort[port.getKey()] = socket.outgoing;
      }
    } catch (IOException e) {
      opened.forEach(PacketSocket::close);
      throw e;
    }
    sockets = opened.toArray(PacketSocket[]::new);
    poller = new Poller(opened);
    loop.follow(this::reachableNanos, poller::wake);
    device.reportHealth(this::health);
  }

  public SoftSwitch device() {
    return device;
  }

  /** Forwards until the thread is interrupted. */
  public void run() {
    Thread watcher = new Thread(this::watchInterfaces, "interfaces");
    watcher.setDaemon(true);
    watcher.start();
    try {
      drive();
    } finally {
      watcher.interrupt();
      Uninterruptibles.joinUninterruptibly(watcher);
    }
  }

  private void drive() {
    driver = Thread.currentThread();
    TimerSlack.request();
    Supplier<Boolean> forward = this::forward;
    while (!Thread.interrupted()) {
      long began = clock.nowNanos();
      turnedAtNanos = began;
      if (loop.callQuietly(forward)) {
        continue;
      }
      long now = clock.nowNanos();
      if (dueNanos - began > TICK_NANOS) {
        poller.await(Math.max(0, Math.min(MAX_NANOS, dueNanos - now)));
      } else if (now - began < TICK_NANOS) {
        poller.nap(began + TICK_NANOS - now);
      }
    }
  }

  @Override
  public void close() {
    loop.run(
        () -> {
          Arrays.fill(byPort, null);
          loop.follow(clock::nowNanos, () -> {});
          Arrays.stream(sockets).forEach(PacketSocket::close);
          poller.close();
        });
  }

  /** On a thread of its own, since Linux may take milliseconds to bind a socket. */
  private void watchInterfaces() {
    boolean warned = false;
    while (!Thread.currentThread().isInterrupted()) {
      try {
        watches.forEach(InterfaceWatch::look);
      } catch (RuntimeException | Error e) {
        if (!warned) {
          warned = true;
          warn.accept("checking the interfaces failed (" + e + "); trying again");
        }
      }
      LockSupport.parkNanos(WATCH_INTERVAL.toNanos());
    }
  }

  private GetHealthResponse health() {
    return GetHealthResponse.newBuilder()
        .setStalled(clock.nowNanos() - turnedAtNanos > STALL_TIME.toNanos())
        .addAllInterfaces(watches.stream().map(InterfaceWatch::seen).toList())
        .build();
  }

  /** Takes in what has arrived, and sends what is due. True if more frames may be waiting. */
  private boolean forward() {
    long now = clock.nowNanos();
    clock.compareIfDue(now);
    int taken = 0;
    for (int next = oldest(); next != NONE && taken < BATCH; next = oldest(), taken++) {
      long arrived = clock.fromDate(sockets[next].oldestNanos());
      now = arrived > now ? clock.nowNanos() : now;
      loop.runUntil(Math.min(arrived, now));
      Frame frame = sockets[next].take(pool);
      if (frame != null) {
        device.receive(ports[next], frame);
      }
    }
    if (taken < BATCH) {
      loop.runUntil(now);
    }
    for (int i = 0; i < sockets.length; i++) {
      SendBatch batch = sockets[i].outgoing;
      boolean paused = batch.isBlocked();
      flush(ports[i], batch);
      if (paused && !batch.isBlocked()) {
        resuming = true;
        device.port(ports[i]).resume();
        resuming = false;
      }
      poller.wantRoom(i, batch.isBlocked());
    }
    dueNanos = loop.nextNanos();
    return taken == BATCH;
  }

  /** How far a call may move the clock: not past a frame that is waiting. */
  private long reachableNanos() {
    long now = clock.nowNanos();
    int next = oldest();
    return next == NONE ? now : Math.min(now, clock.fromDate(sockets[next].oldestNanos()));
  }

  /** The socket whose frame has waited longest. */
  private int oldest() {
    int found = NONE;
    long earliest = PacketSocket.NEVER;
    for (int i = 0; i < sockets.length; i++) {
      long arrived = sockets[i].oldestNanos();
      if (arrived < earliest) {
        earliest = arrived;
        found = i;
      }
    }
    return found;
  }

  private void transmit(int port, Frame frame, long doneNanos) {
    SendBatch batch = byPort[port];
    if (batch != null) {
      batch.add(frame);
      // Behind a slow link, an unsent batch would act as an extra queue after the scheduler, so
      // each frame is sent at once.
      if (batch.isFull()
          || resuming
          || batch.limit.isBottleneck()
          || Thread.currentThread() != driver) {
        flush(port, batch);
      }
    }
    frame.release();
  }

  /** Behind a link that is slower than its port, the queue must grow where the program sees it. */
  private void flush(int port, SendBatch batch) {
    batch.flush();
    if (batch.isBlocked()) {
      device.port(port).pause();
      if (Thread.currentThread() != driver) {
        poller.wake();
      }
    }
  }
}
