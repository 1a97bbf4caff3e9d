package dev.weir.testbed.internal.run;

import com.google.common.collect.ImmutableMap;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Traffic;
import dev.weir.southbound.Shell;
import dev.weir.testbed.Testbed;
import dev.weir.testbed.internal.site.MininetSite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Checks, before anything is started, that the machine has what a run needs. */
public final class Prerequisites {
  private static final ImmutableMap<String, String> PACKAGES =
      ImmutableMap.of(
          "ip",
          "iproute2",
          "tc",
          "iproute2",
          "ss",
          "iproute2",
          "ethtool",
          "ethtool",
          "iperf3",
          "iperf3",
          "ping",
          "iputils-ping",
          "sysctl",
          "procps",
          "nsenter",
          "util-linux",
          "setsid",
          "util-linux");

  private Prerequisites() {}

  public static void check(Testbed testbed, Experiment experiment) throws IOException {
    if (!System.getProperty("os.name", "").equals("Linux")) {
      throw new IOException("this target needs Linux; --target embedded runs anywhere");
    }
    Set<String> lacking = new LinkedHashSet<>();
    if (!Files.getAttribute(Path.of("/proc/self"), "unix:uid").equals(0)) {
      // Without root, the folders of the system's programs are often not on PATH either.
      throw new IOException(
          "this target makes network namespaces, which needs root; run it with sudo");
    }
    PACKAGES.forEach(
        (program, source) -> {
          if (!Shell.has(program)) {
            lacking.add(program + ", from the package " + source);
          }
        });
    if (testbed.kind() == Testbed.Kind.DOCKER) {
      docker(testbed.image()).ifPresent(lacking::add);
    } else if (testbed.needsLoop() && !Shell.has("simple_switch_grpc")) {
      lacking.add("simple_switch_grpc on PATH; or use --target docker, or --switch embedded");
    }
    if (testbed.kind() == Testbed.Kind.MININET && MininetSite.python().isEmpty()) {
      lacking.add("Mininet, from the package mininet");
    }
    String available =
        Files.readString(Path.of("/proc/sys/net/ipv4/tcp_available_congestion_control")).strip();
    for (Traffic traffic : experiment.traffic()) {
      Iperf.congestionControl(traffic)
          .filter(name -> !List.of(available.split(" ")).contains(name))
          .ifPresent(
              name ->
                  lacking.add(
                      "the congestion control "
                          + name
                          + "; this kernel has "
                          + available
                          + ", so try `modprobe tcp_"
                          + name
                          + "`"));
    }
    if (!lacking.isEmpty()) {
      throw new IOException("this run needs:\n  " + String.join("\n  ", lacking));
    }
  }

  private static Optional<String> docker(String image) {
    if (!Shell.has("docker")) {
      return Optional.of("docker");
    }
    try {
      return Shell.run("docker", "image", "ls", "--quiet", "--", image).isBlank()
          ? Optional.of(
              "the image " + image + "; build it with `docker build -t " + image + " bmv2-docker`")
          : Optional.empty();
    } catch (IOException e) {
      return Optional.of("a running Docker engine (" + e.getMessage() + ")");
    }
  }
}
