package dev.weir.softswitch.internal.local;

import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.internal.p4runtime.Arbiter;
import dev.weir.softswitch.internal.p4runtime.P4RuntimeService;
import dev.weir.softswitch.internal.p4runtime.SchedulerService;
import io.grpc.ManagedChannel;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import java.io.IOException;

/** Serves one switch to callers in this process. Each call is answered on the caller's thread. */
public final class InProcessServer implements AutoCloseable {
  private final String name = InProcessServerBuilder.generateName();
  private final io.grpc.Server server;

  public InProcessServer(SoftSwitch device) throws IOException {
    Arbiter arbiter = new Arbiter(device.options().deviceId());
    server =
        InProcessServerBuilder.forName(name)
            .directExecutor()
            .addService(new P4RuntimeService(device, arbiter))
            .addService(new SchedulerService(device, arbiter))
            .build()
            .start();
  }

  public ManagedChannel newChannel() {
    return InProcessChannelBuilder.forName(name).directExecutor().build();
  }

  @Override
  public void close() {
    server.shutdownNow();
  }
}
