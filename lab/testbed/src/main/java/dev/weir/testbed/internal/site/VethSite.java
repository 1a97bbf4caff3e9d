package dev.weir.testbed.internal.site;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.net.HostAndPort;
import dev.weir.pipeline.Program;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Host;
import dev.weir.policy.Link;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.southbound.Shell;
import dev.weir.testbed.Testbed;
import dev.weir.testbed.internal.process.CleanupLog;
import dev.weir.testbed.internal.process.Namespace;
import dev.weir.testbed.internal.process.Readiness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Wires a topology up with veth pairs: hosts in namespaces, and switches here or in containers. */
public final class VethSite {
  private static final int CONTAINER_PORT = 9559;

  private final Testbed testbed;
  private final CleanupLog cleanup;
  private final Topology topology;
  private final Map<String, Namespace> places = new HashMap<>();

  /** What {@code ip link} calls each node's namespace; absent for this one. */
  private final Map<String, String> namespaces = new HashMap<>();

  private final Map<Endpoint, String> interfaces = new LinkedHashMap<>();
  private int made;

  public VethSite(Testbed testbed, CleanupLog cleanup, Topology topology) {
    this.testbed = testbed;
    this.cleanup = cleanup;
    this.topology = topology;
  }

  public Site build() throws IOException, InterruptedException {
    for (Host host : topology.hosts()) {
      String name = cleanup.register(CleanupLog.Kind.NAMESPACE, cleanup.prefix + "-" + host.name());
      Shell.run("ip", "netns", "add", name);
      places.put(host.name(), Namespace.namespace(name));
      namespaces.put(host.name(), name);
    }
    for (Switch device : topology.switches()) {
      places.put(
          device.name(), container(device).isPresent() ? startContainer(device) : Namespace.HERE);
    }
    for (Link link : topology.links()) {
      interfaces.put(link.a(), nextName());
      interfaces.put(link.b(), nextName());
      pair(
          link.a().node(),
          requireNonNull(interfaces.get(link.a())),
          link.b().node(),
          requireNonNull(interfaces.get(link.b())),
          topology.mtuOrDefault().bytes());
    }
    List<Switch> switches = new ArrayList<>();
    Map<Process, Switch> processes = new LinkedHashMap<>();
    for (Switch device : topology.switches()) {
      switches.add(startSwitch(device, processes));
    }
    for (Map.Entry<Process, Switch> started : processes.entrySet()) {
      awaitServer(started.getKey(), started.getValue());
    }
    return new Site(switches, places, interfaces);
  }

  private Optional<String> container(Switch device) {
    return testbed.kind() == Testbed.Kind.DOCKER
        ? Optional.of(cleanup.prefix + "-" + device.name())
        : Optional.empty();
  }

  /** The container idles until its interfaces are in place, since BMv2 opens them as it starts. */
  private Namespace startContainer(Switch device) throws IOException {
    String name = cleanup.register(CleanupLog.Kind.CONTAINER, container(device).orElseThrow());
    Shell.run(
        "docker",
        "run",
        "--detach",
        "--name",
        name,
        "--cap-add",
        "NET_ADMIN",
        "--publish",
        "127.0.0.1::" + CONTAINER_PORT,
        "--entrypoint",
        "sleep",
        "--",
        testbed.image(),
        "infinity");
    String pid = Shell.run("docker", "inspect", "--format", "{{.State.Pid}}", name).strip();
    namespaces.put(device.name(), pid);
    return Namespace.ofProcess(Long.parseLong(pid));
  }

  private Switch startSwitch(Switch device, Map<Process, Switch> processes) throws IOException {
    String shaper = nextName();
    if (testbed.needsLoop()) {
      String loop = nextName();
      interfaces.put(new Endpoint(device.name(), Program.LOOP_PORT), loop);
      pair(device.name(), loop, device.name(), shaper, Program.loopMtu(topology.mtuOrDefault()));
    }
    Optional<String> container = container(device);
    HostAndPort address =
        container.isPresent()
            ? HostAndPort.fromString(
                Shell.run("docker", "port", container.get(), CONTAINER_PORT + "/tcp").strip())
            : Testbed.freeAddress();
    List<String> command =
        new ArrayList<>(container.map(name -> List.of("docker", "exec", name)).orElse(List.of()));
    command.addAll(testbed.switchProgram());
    command.addAll(List.of("--no-p4", "--device-id", Long.toString(device.deviceId())));
    Maps.filterKeys(interfaces, end -> end.node().equals(device.name()))
        .forEach((end, name) -> command.addAll(List.of("-i", end.port() + "@" + name)));
    String listen = container.isPresent() ? "0.0.0.0:" + CONTAINER_PORT : address.toString();
    command.addAll(
        List.of(
            "--", "--cpu-port", Integer.toString(Program.CPU_PORT), "--grpc-server-addr", listen));
    Switch running = testbed.running(device, Optional.of(address), shaper, container);
    processes.put(
        cleanup.start(command, ProcessBuilder.Redirect.to(log(device).toFile())), running);
    return running;
  }

  private void awaitServer(Process process, Switch device)
      throws IOException, InterruptedException {
    int port =
        container(device).isPresent() ? CONTAINER_PORT : device.address().orElseThrow().getPort();
    Readiness.untilListening(
        requireNonNull(places.get(device.name())),
        port,
        process,
        "the switch " + device.name(),
        () -> Files.readString(log(device)));
  }

  private void pair(String nodeA, String a, String nodeB, String b, int mtu) throws IOException {
    Namespace.HERE.run(
        "ip link add name " + end(nodeA, a, mtu) + " type veth peer name " + end(nodeB, b, mtu));
    Interfaces.bringUp(requireNonNull(places.get(nodeA)), a);
    Interfaces.bringUp(requireNonNull(places.get(nodeB)), b);
  }

  private String end(String node, String name, int mtu) throws IOException {
    String namespace = namespaces.get(node);
    return namespace == null
        ? cleanup.register(CleanupLog.Kind.LINK, name) + " mtu " + mtu
        : name + " mtu " + mtu + " netns " + namespace;
  }

  private String nextName() {
    return cleanup.prefix + "-" + made++;
  }

  private Path log(Switch device) {
    return cleanup.folder.resolve(device.name() + ".log");
  }
}
