package dev.weir.testbed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.github.dockerjava.api.model.Capability;
import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.QueueCounters;
import dev.weir.server.SwitchStatus;
import dev.weir.southbound.Shell;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.testcontainers.containers.Container;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.images.builder.ImageFromDockerfile;

/** Programs a real BMv2 in the image of bmv2-docker, and sends packets from one port to another. */
class ContainerTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final String BASE =
      System.getenv().getOrDefault("BMV2_IMAGE", "p4lang/behavioral-model:latest");
  private static final int GRPC_PORT = 9559;

  private static GenericContainer<?> bmv2;

  /** Asks the docker command: Testcontainers' own probe pulls images, for minutes when offline. */
  private static boolean hasBaseImage() {
    try {
      return !Shell.run("docker", "image", "ls", "--quiet", BASE).isBlank();
    } catch (IOException noEngine) {
      return false;
    }
  }

  @BeforeAll
  static void start() throws Exception {
    if (!hasBaseImage()) {
      return;
    }
    Path dockerfile = Path.of(System.getProperty("weir.root"), "bmv2-docker", "Dockerfile");
    bmv2 =
        new GenericContainer<>(
                new ImageFromDockerfile().withDockerfile(dockerfile).withBuildArg("BASE", BASE))
            .withExposedPorts(GRPC_PORT)
            .withCreateContainerCmdModifier(
                create ->
                    create
                        .getHostConfig()
                        .withCapAdd(Capability.NET_ADMIN)
                        .withPortBindings(
                            new PortBinding(
                                Ports.Binding.bindIp("127.0.0.1"), ExposedPort.tcp(GRPC_PORT))))
            .waitingFor(Wait.forSuccessfulCommand("ip link show dev host4"));
    bmv2.start();
    shell(
        "ip address add 10.0.0.1/24 dev host1 && ip neigh add 10.0.0.2 lladdr 02:00:00:00:00:02 dev host1");
  }

  @BeforeEach
  void needEngine() {
    assumeTrue(bmv2 != null, "no running Docker engine has the image " + BASE);
  }

  @AfterAll
  static void stop() {
    if (bmv2 != null) {
      bmv2.stop();
    }
  }

  private static String shell(String script) throws Exception {
    Container.ExecResult result = bmv2.execInContainer("bash", "-c", script);
    assertThat(result.getExitCode()).as(result.getStderr()).isZero();
    return result.getStdout().strip();
  }

  private static Controller controller(String profile) throws Exception {
    String topology =
        """
        version: 1
        rate: 100Kbps
        switches: [{name: s1, address: "%s:%d", device_id: 1, scheduler: {container: %s}}]
        hosts: [{name: h1, ip: 10.0.0.1}, {name: h2, ip: 10.0.0.2}]
        links: [{a: h1, b: "s1:1"}, {a: h2, b: "s1:2"}]
        """
            .formatted(bmv2.getHost(), bmv2.getMappedPort(GRPC_PORT), bmv2.getContainerId());
    Controller controller =
        new Controller(
            Node.parse("p", "{version: 1, profiles: {p: {" + profile + "}}}").decode(Policy::read),
            Node.parse("t", topology).decode(Topology::read));
    controller.start();
    controller.awaitApplied(PATIENCE);
    return controller;
  }

  private static long arrivals() throws Exception {
    return Long.parseLong(shell("cat /sys/class/net/host2/statistics/rx_packets"));
  }

  @Test
  void burstIsCutToTheQueuesShareAndTheRestArrives() throws Exception {
    try (Controller controller =
        controller(
            "buffer: 40KB, admission: pql, queues: [{name: a, dscp: 9, weight: 3}, {name: b}]")) {
      long before = arrivals();
      shell(
          "printf -v data %958s; for ((i = 0; i < 60; i++)); do printf %s \"$data\" >/dev/udp/10.0.0.2/9; done");
      Callable<QueueCounters> counted =
          () -> controller.telemetry("s1").counters(List.of(2)).get(2).get(1);
      QueueCounters all =
          await()
              .atMost(PATIENCE)
              .until(counted, count -> count.transmitPackets() + count.droppedPackets() == 60);
      // Ten frames fill the share. The shaper lets a few more through while the burst lasts.
      assertThat(all.transmitPackets()).isBetween(10L, 30L);
      assertThat(all.transmitBytes()).isEqualTo(1000 * all.transmitPackets());
      await().until(() -> arrivals() - before == all.transmitPackets());
    }
  }

  @Test
  void weightsReachHtbAndASecondStartWritesNothing() throws Exception {
    String profile =
        "buffer: 40KB, queues: [{name: a, dscp: 9, strict: true}, {name: b, weight: 5}], depth_source: bridge";
    controller(profile).close();
    assertThat(shell("tc -d class show dev s1-htb"))
        .containsPattern("1:1010 .*prio 0 ")
        .containsPattern("1:1011 .*prio 7 quantum 7570 .*ceil 100Kbit");
    try (Controller second = controller(profile)) {
      assertThat(second.status("s1"))
          .extracting(
              SwitchStatus::pipelinePushes,
              SwitchStatus::entryWrites,
              SwitchStatus::schedulerWrites)
          .containsOnly(0L);
    }
  }
}
