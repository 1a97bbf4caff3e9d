package dev.weir.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import com.google.common.net.HostAndPort;
import dev.weir.policy.Node;
import dev.weir.policy.Switch;
import dev.weir.protocol.scheduler.GetPortsRequest;
import dev.weir.protocol.scheduler.SchedulerGrpc;
import io.grpc.ManagedChannel;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.TableEntry;

/** The controller in virtual time, beside the same controller over real gRPC. */
class InProcessControlTest {
  private static final Duration STEP = Duration.ofMillis(1);
  private static final Duration ROUND_TRIP = Duration.ofNanos(400_000);
  private static final Experiment EXPERIMENT =
      Node.parse(
              "e",
              """
              version: 1
              topology: {leaf-spine: {leaves: 2, spines: 2, hosts_per_leaf: 2}, rate: 1Gbps, rtt: 100us}
              policy: {profiles: {p: {buffer: 90KB, queues: [{name: a, dscp: 1}, {name: b}], admission: afd}}}
              control_delay: 400us
              duration: 2ms
              traffic: {from: h1, to: h3, transport: reno}
              steps:
                - at: 1ms
                  policy:
                    profiles:
                      p:
                        buffer: 60KB
                        queues: [{name: a, dscp: 1, weight: 3}, {name: b}]
                        admission: dynaq
                        marking: {scheme: mq-ecn, threshold: 20KB}
                        notification: qcn
              """)
          .decode(node -> Experiment.read(node, VirtualNetwork.TARGET));

  @Test
  void bothWaysGiveEachSwitchTheSameEntriesAndPorts() throws Exception {
    Map<String, Set<Object>> overGrpc = heldAfterRun(new VirtualNetwork(EXPERIMENT));

    assertThat(overGrpc)
        .hasSize(4)
        .allSatisfy((name, held) -> assertThat(held).hasSizeGreaterThan(20));
    assertThat(heldAfterRun(VirtualNetwork.withControlInProcess(EXPERIMENT))).isEqualTo(overGrpc);
  }

  @Test
  void policyReachesTheSwitchesAfterHalfTheRoundTripAndOnNoOtherThread() throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    NavigableMap<Duration, Long> applied = new TreeMap<>();
    try (VirtualNetwork network = VirtualNetwork.withControlInProcess(EXPERIMENT);
        Run run = new Run(EXPERIMENT, network)) {
      run.measure(time -> applied.put(time, run.controller().switches().get(0).appliedRevision()));

      assertThat(Sets.difference(Thread.getAllStackTraces().keySet(), before))
          .extracting(Thread::getName)
          .noneMatch(name -> name.matches("(switch|health)-(leaf|spine).*"));
    }
    Duration arrival = STEP.plus(ROUND_TRIP.dividedBy(2));
    assertThat(applied.subMap(STEP, false, arrival, false).values()).isNotEmpty().containsOnly(1L);
    assertThat(applied.tailMap(arrival).values()).isNotEmpty().containsOnly(2L);
  }

  /** As another client reads them. */
  private static Map<String, Set<Object>> heldAfterRun(VirtualNetwork network) throws Exception {
    Map<String, Set<Object>> held = new TreeMap<>();
    try (network;
        Run run = new Run(EXPERIMENT, network)) {
      run.measure(time -> {});
      for (Switch device : network.topology().switches()) {
        HostAndPort address = device.address().orElseThrow();
        ManagedChannel channel =
            address.getHost().equals("in-process")
                ? network.channelTo(device)
                : NettyChannelBuilder.forAddress(address.getHost(), address.getPort())
                    .usePlaintext()
                    .build();
        ReadRequest.Builder query = ReadRequest.newBuilder().setDeviceId(device.deviceId());
        query.addEntitiesBuilder().setTableEntry(TableEntry.getDefaultInstance());
        query
            .addEntitiesBuilder()
            .getPacketReplicationEngineEntryBuilder()
            .getCloneSessionEntryBuilder();
        Set<Object> all = new HashSet<>();
        P4RuntimeGrpc.newBlockingStub(channel)
            .read(query.build())
            .forEachRemaining(part -> all.addAll(part.getEntitiesList()));
        all.addAll(
            SchedulerGrpc.newBlockingStub(channel)
                .getPorts(GetPortsRequest.newBuilder().setDeviceId(device.deviceId()).build())
                .getPortsList());
        held.put(device.name(), all);
        channel.shutdownNow();
      }
    }
    return held;
  }
}
