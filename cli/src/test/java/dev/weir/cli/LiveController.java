package dev.weir.cli;

import com.google.common.net.HostAndPort;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.RestServer;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;

/** A controller and its one embedded switch, each on a free port. */
final class LiveController implements AutoCloseable {
  static final String POLICY =
      """
      version: 1
      profiles:
        tenants:
          buffer: 80KB
          queues:
            - {name: search, dscp: 10, weight: 2}
            - {name: backup, default: true}
          admission: dynaq
      """;

  final SwitchServer device;
  final Controller controller;
  final RestServer rest;

  LiveController() throws Exception {
    device =
        new SwitchServer(
            new SoftSwitch(
                new EventLoop(), new SoftSwitch.Options(1, 255, 511, 1), (out, frame, done) -> {}),
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    String topology =
        """
        version: 1
        rate: 50Mbps
        switches: [{name: s1, target: embedded, address: "127.0.0.1:%d", device_id: 1, ports: 1-2}]
        """
            .formatted(device.port());
    controller =
        new Controller(
            Node.parse("p", POLICY).decode(Policy::read),
            Node.parse("t", topology).decode(Topology::readRunning));
    rest = serve(new RestServer.Options(Optional.empty(), Optional.empty(), Optional.empty()));
    controller.start();
    controller.awaitApplied(Duration.ofSeconds(60));
  }

  RestServer serve(RestServer.Options options) throws IOException {
    return new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0), options);
  }

  @Override
  public void close() {
    rest.close();
    controller.close();
    device.close();
  }
}
