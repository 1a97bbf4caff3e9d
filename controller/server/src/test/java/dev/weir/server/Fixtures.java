package dev.weir.server;

import dev.weir.pipeline.Program;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;

final class Fixtures {
  static final Duration PATIENCE = Duration.ofSeconds(60);
  static final String POLICY =
      """
      version: 1
      profiles:
        tenants:
          buffer: 80KB
          queues: [{name: search, dscp: 10, pcp: 2}, {name: backup}]
          admission: dynaq
          marking: {scheme: mq-ecn, threshold: 30KB}
      """;

  private Fixtures() {}

  static SwitchServer embedded(int port) throws IOException {
    SoftSwitch device =
        new SoftSwitch(
            new EventLoop(), new SoftSwitch.Options(1, 255, 511, 1), (out, frame, done) -> {});
    return new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
  }

  static Controller controller(String kind, int port) {
    return controller(kind, port, Program.bundled(), POLICY);
  }

  static Topology topology(String kind, int port) {
    String topology =
        """
        version: 1
        rate: 50Mbps
        switches: [{name: s1, %s, address: "127.0.0.1:%d", device_id: 1, ports: 1-64}]
        hosts: [{name: h1, ip: [10.0.1.1/24, "fd00::1/64"], mac: "02:00:00:00:00:01"}]
        links: [{a: h1, b: "s1:1"}]
        """
            .formatted(kind, port);
    return Node.parse("t", topology).decode(Topology::read);
  }

  static Controller controller(String kind, int port, Program program, String policy) {
    Controller controller =
        new Controller(Node.parse("p", policy).decode(Policy::read), topology(kind, port), program);
    controller.start();
    return controller;
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
