package dev.weir.bench;

import static java.util.stream.Collectors.joining;

import dev.weir.pipeline.Program;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Embedded switches in this process, each with its own P4Runtime server. */
final class Farm implements AutoCloseable {
  private final List<SwitchServer> servers = new ArrayList<>();

  Farm(int count) throws IOException {
    while (servers.size() < count) {
      servers.add(start(0));
    }
  }

  int size() {
    return servers.size();
  }

  /** Puts an empty switch in the place of one. */
  void restart(int index) throws IOException {
    int port = servers.get(index).port();
    servers.get(index).close();
    servers.set(index, start(port));
  }

  /** A real {@code weir serve} for these switches, with its store on disk. */
  Child serve(Path scratch, String policy, String javaOptions) throws IOException {
    Path folder = Files.createTempDirectory(scratch, "serve");
    return new Child(
        folder,
        Map.of("WEIR_JAVA_OPTS", javaOptions),
        Benchmarks.weir(),
        "serve",
        "--listen",
        "127.0.0.1:0",
        "--data",
        folder,
        "--topology",
        Files.writeString(folder.resolve("topology.yaml"), topology()),
        "--policy",
        Files.writeString(folder.resolve("policy.yaml"), policy));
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

  private static SwitchServer start(int port) throws IOException {
    SoftSwitch device =
        new SoftSwitch(
            new EventLoop(),
            new SoftSwitch.Options(1, Program.CPU_PORT, SoftSwitch.Options.DEFAULT_DROP_PORT, 1),
            (out, frame, done) -> frame.release());
    return new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
  }
}
