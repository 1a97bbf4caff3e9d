package dev.weir.bench;

import static java.util.stream.Collectors.joining;

import dev.weir.pipeline.Program;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Embedded switches in this process, each with its own P4Runtime server. */
final class Farm implements AutoCloseable {
  private final List<SwitchServer> servers = new ArrayList<>();

  Farm(int count) throws IOException {
    while (servers.size() < count) {
      SoftSwitch device =
          new SoftSwitch(
              new EventLoop(),
              new SoftSwitch.Options(1, Program.CPU_PORT, SoftSwitch.Options.USUAL_DROP_PORT, 1),
              (port, frame, done) -> frame.release());
      servers.add(
          new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0)));
    }
  }

  /** Each switch has 64 ports. */
  String topology() {
    return IntStream.range(0, servers.size())
        .mapToObj(
            i ->
                "{name: s"
                    + i
                    + ", target: embedded, device_id: 1, address: '127.0.0.1:"
                    + servers.get(i).port()
                    + "'}")
        .collect(joining(", ", "{version: 1, rate: 100Gbps, rtt: 50us, switches: [", "]}"));
  }

  @Override
  public void close() {
    servers.forEach(SwitchServer::close);
  }
}
