package dev.weir.softswitch;

import com.google.common.base.Throwables;
import dev.weir.softswitch.internal.p4runtime.Arbiter;
import dev.weir.softswitch.internal.p4runtime.P4RuntimeService;
import dev.weir.softswitch.internal.p4runtime.SchedulerService;
import io.grpc.InsecureServerCredentials;
import io.grpc.Server;
import io.grpc.ServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Serves P4Runtime and the scheduler service for one switch. */
public final class SwitchServer implements AutoCloseable {
  private static final int MAX_MESSAGE_BYTES = 256 << 20;
  private static final Duration GRACE = Duration.ofSeconds(5);

  private final Server server;

  /** Listens on the address; port 0 takes any free one. */
  public SwitchServer(SoftSwitch device, InetSocketAddress address) throws IOException {
    this(device, address, InsecureServerCredentials.create());
  }

  /** Likewise, with TLS if the credentials have it. */
  public SwitchServer(SoftSwitch device, InetSocketAddress address, ServerCredentials credentials)
      throws IOException {
    Arbiter arbiter = new Arbiter(device.options().deviceId());
    try {
      server =
          NettyServerBuilder.forAddress(address, credentials)
              .maxInboundMessageSize(MAX_MESSAGE_BYTES)
              .addService(new P4RuntimeService(device, arbiter))
              .addService(new SchedulerService(device, arbiter))
              .build()
              .start();
    } catch (IOException e) {
      throw new IOException(
          "cannot listen on "
              + address.getHostString()
              + ":"
              + address.getPort()
              + ": "
              + Throwables.getRootCause(e).getMessage(),
          e);
    }
  }

  public int port() {
    return server.getPort();
  }

  @Override
  public void close() {
    try {
      server.shutdownNow().awaitTermination(GRACE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
