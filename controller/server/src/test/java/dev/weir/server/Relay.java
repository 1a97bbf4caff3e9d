package dev.weir.server;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;

/** A network that can fail: it carries TCP connections to a port on loopback. */
final class Relay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Set<Pair> pairs = ConcurrentHashMap.newKeySet();
  private final int target;
  private final AtomicLong bytesUntilSilence = new AtomicLong(Long.MAX_VALUE);
  private volatile boolean refusing;

  private final class Pair {
    final Socket near;
    final Socket far = new Socket();
    volatile boolean silent;

    Pair(Socket near) {
      this.near = near;
    }

    void carry(Socket from, Socket to) {
      byte[] buffer = new byte[1 << 16];
      try {
        to.setTcpNoDelay(true);
        for (int count; (count = from.getInputStream().read(buffer)) > 0; ) {
          long left = bytesUntilSilence.getAndAdd(-count);
          if (left >= 0 && left < count) {
            silence();
          }
          if (!silent) {
            to.getOutputStream().write(buffer, 0, count);
          }
        }
      } catch (IOException e) {
        // One end has gone, which is an end like any other.
      }
      if (!silent) {
        cut();
      }
    }

    void cut() {
      pairs.remove(this);
      try (near;
          far) {
        near.setSoLinger(true, 0);
      } catch (IOException e) {
        // It was closed already.
      }
    }
  }

  Relay(int target) throws IOException {
    this.target = target;
    threads.execute(this::accept);
  }

  int port() {
    return listener.getLocalPort();
  }

  /** Resets the present connections. */
  void cut() {
    pairs.forEach(Pair::cut);
  }

  /** The present connections carry nothing more, and neither end hears that the other has gone. */
  void silence() {
    pairs.forEach(pair -> pair.silent = true);
  }

  /** Falls silent once, when it has carried so much more. */
  void silenceAfter(long bytes) {
    bytesUntilSilence.set(bytes);
  }

  boolean hasSilentConnections() {
    return pairs.stream().anyMatch(pair -> pair.silent);
  }

  /** While it refuses, each new connection is reset. */
  void refuse(boolean now) {
    refusing = now;
  }

  @Override
  public void close() throws IOException {
    refusing = true;
    listener.close();
    cut();
    threads.shutdown();
  }

  private void accept() {
    try {
      while (true) {
        Pair pair = new Pair(listener.accept());
        pairs.add(pair);
        if (refusing) {
          pair.cut();
        } else {
          threads.execute(() -> join(pair));
        }
      }
    } catch (IOException e) {
      // The relay is closed.
    }
  }

  private void join(Pair pair) {
    try {
      pair.far.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), target));
      threads.execute(() -> pair.carry(pair.far, pair.near));
      pair.carry(pair.near, pair.far);
    } catch (IOException | RejectedExecutionException e) {
      pair.cut();
    }
  }
}
