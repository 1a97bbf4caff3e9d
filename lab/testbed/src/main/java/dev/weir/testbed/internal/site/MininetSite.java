package dev.weir.testbed.internal.site;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import com.google.common.io.Resources;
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
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/** Has real Mininet wire a topology up, with the switch class that users can import themselves. */
public final class MininetSite {
  private static final ImmutableList<String> SCRIPTS =
      ImmutableList.of("weir_mininet.py", "run_network.py");

  private final CleanupLog cleanup;
  private final Process process;
  private final Site site;

  public MininetSite(Testbed testbed, CleanupLog cleanup, Topology topology)
      throws IOException, InterruptedException {
    this.cleanup = cleanup;
    for (String script : SCRIPTS) {
      Files.write(
          cleanup.folder.resolve(script),
          Resources.toByteArray(Resources.getResource(Testbed.class, script)));
    }
    ObjectMapper mapper = new ObjectMapper();
    ObjectNode plan =
        mapper
            .createObjectNode()
            .put("loop", testbed.needsLoop())
            .put("mtu", topology.mtuOrDefault().bytes())
            .putPOJO("program", testbed.switchProgram());
    plan.putPOJO("hosts", topology.hosts().stream().map(Host::name).toList());
    Map<Endpoint, String> interfaces = new HashMap<>();
    List<Switch> switches = new ArrayList<>();
    ArrayNode listed = plan.putArray("switches");
    for (Switch device : topology.switches()) {
      HostAndPort address = Testbed.freeAddress();
      String stem = cleanup.prefix + switches.size();
      listed
          .addObject()
          .put("name", device.name())
          .put("device_id", device.deviceId())
          .put("address", address.toString())
          .put("stem", stem);
      switches.add(testbed.running(device, Optional.of(address), stem + "-htb", Optional.empty()));
      if (testbed.needsLoop()) {
        interfaces.put(
            new Endpoint(device.name(), Program.LOOP_PORT),
            cleanup.register(CleanupLog.Kind.LINK, stem + "-loop"));
      }
    }
    ArrayNode links = plan.putArray("links");
    for (Link link : topology.links()) {
      ArrayNode ends = links.addArray();
      for (Endpoint end : List.of(link.a(), link.b())) {
        String name =
            cleanup.register(CleanupLog.Kind.LINK, cleanup.prefix + "-" + interfaces.size());
        interfaces.put(end, name);
        ends.addObject().put("node", end.node()).put("port", end.port()).put("interface", name);
      }
    }
    mapper.writeValue(cleanup.folder.resolve("plan.json").toFile(), plan);
    process = start(testbed.prompt());
    Path ready = cleanup.folder.resolve("ready.json");
    Readiness.until(
        () -> Files.exists(ready),
        process,
        "Mininet",
        () -> Files.readString(cleanup.folder.resolve("mininet.log")));
    JsonNode started = mapper.readTree(ready.toFile());
    Map<String, Namespace> places = new HashMap<>();
    for (Map.Entry<String, JsonNode> node : started.required("nodes").properties()) {
      cleanup.adopt(node.getValue().asLong());
      places.put(node.getKey(), Namespace.ofProcess(node.getValue().asLong()));
    }
    for (JsonNode pid : started.required("switches")) {
      cleanup.adopt(pid.asLong());
    }
    site = new Site(switches, places, interfaces);
  }

  /** A Python that has Mininet, which is often the system's and not the first on PATH. */
  public static Optional<String> python() {
    for (String python : List.of("python3", "/usr/bin/python3")) {
      try {
        Shell.run(python, "-c", "import mininet.net");
        return Optional.of(python);
      } catch (IOException e) {
        LoggerFactory.getLogger(MininetSite.class).debug("{}", e.getMessage());
      }
    }
    return Optional.empty();
  }

  public Site site() {
    return site;
  }

  /** Has Mininet show its prompt. The process ends when the user leaves that. */
  public Process prompt() throws IOException {
    Files.createFile(cleanup.folder.resolve("prompt"));
    return process;
  }

  private Process start(boolean prompt) throws IOException {
    List<String> command =
        List.of(
            python().orElseThrow(),
            "-B",
            cleanup.folder.resolve("run_network.py").toString(),
            cleanup.folder.toString());
    File log = Files.createFile(cleanup.folder.resolve("mininet.log")).toFile();
    return prompt
        ? cleanup.adopt(new ProcessBuilder(command).inheritIO().start())
        : cleanup.start(command, ProcessBuilder.Redirect.to(log));
  }
}
