package dev.weir.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class SoakLoadTest {
  @Test
  void subscriberEndsWithTheLoadThoughNoRevisionComes() throws Exception {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      URI events = URI.create("http://127.0.0.1:" + server.getLocalPort() + "/events");
      Thread subscriber =
          new Thread(
              new FutureTask<Void>(
                  () -> {
                    SoakLoad.subscribe(events);
                    return null;
                  }));
      subscriber.start();
      try (Socket stream = server.accept()) {
        subscriber.interrupt();
        stream.getOutputStream().write("event: revision\n\n: heartbeat\n\n".getBytes(UTF_8));
        subscriber.join(30_000);
        assertThat(subscriber.isAlive()).isFalse();
      }
    }
  }
}
